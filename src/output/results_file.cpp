#include "output/results_file.hpp"

#include <thread>

namespace thalweg {

ResultsFile::ResultsFile(const std::filesystem::path& folder, const Simulation& simulation)
    : file_(folder / "results.nc", NetcdfFile::Access::create),
      layout_(file_, simulation.model),
      xdmf_(folder, simulation) {
  const Model& model = simulation.model;
  file_.annotate(NetcdfFile::global, {{"Conventions", model.raster ? "CF-1.8" : "CF-1.8 UGRID-1.0"},
                                      {"title", simulation.title},
                                      {"source", "Thalweg " THALWEG_VERSION}});
  file_.annotate(NetcdfFile::global, "format_version", 1);
  if (!bed_in_frames(simulation)) {
    std::vector<double> bed(model.cell_count());
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      bed[cell] = model.bed(cell);
    }
    layout_.write(layout_.add_variable("bed", "mean bed elevation", "m", {}, false), std::nullopt,
                  bed);
  }

  const int times = file_.add_dimension("time", NetcdfFile::unlimited);
  time_ =
      file_.add_variable("time", NetcdfFile::Type::double_real, {times},
                         {{"long_name", "time since the start"}, {"units", "s"}, {"axis", "T"}});
  for (const Variable& variable : chosen(frame_variables(model), simulation)) {
    frame_fields_.emplace_back(
        layout_.add_variable(variable.name, variable.description, variable.units, {times}, false),
        variable.field);
  }
  for (const Variable& variable : chosen(peak_variables(simulation.model), simulation)) {
    peak_fields_.emplace_back(
        layout_.add_variable(variable.name, variable.description, variable.units, {}, true),
        variable.field);
  }
  frame_bytes_ = frame_fields_.size() * sizeof(double) * model.cell_count();
}

void ResultsFile::add_frame(Engine& engine) {
  constexpr std::size_t most_copied_bytes = 1U << 28U;
  wait();
  const double time = engine.progress().time;
  const Device device = engine.device();
  const bool free_core = device.backend != "cpu" ||
                         device.threads < static_cast<int>(std::thread::hardware_concurrency());
  if (!free_core || frame_bytes_ > most_copied_bytes) {
    for (const auto& [variable, field] : frame_fields_) {
      layout_.write(variable, frames_, engine.field(field));
    }
    close_frame(time);
    return;
  }
  std::vector<std::pair<int, std::vector<double>>> copies;
  copies.reserve(frame_fields_.size());
  for (const auto& [variable, field] : frame_fields_) {
    copies.emplace_back(variable, engine.field(field));
  }
  writing_ = std::async(std::launch::async, [this, time, copies = std::move(copies)]() mutable {
    for (auto& [variable, values] : copies) {
      layout_.write(variable, frames_, std::exchange(values, {}));
    }
    close_frame(time);
  });
}

/// Both files are whole again after it.
void ResultsFile::close_frame(double time) {
  file_.write(time_, {frames_}, {1}, {&time, 1});
  file_.flush();
  xdmf_.add_frame(frames_++, time);
}

void ResultsFile::wait() {
  if (writing_.valid()) {
    writing_.get();
  }
}

void ResultsFile::finish(Engine& engine) {
  wait();
  for (const auto& [variable, field] : peak_fields_) {
    layout_.write(variable, std::nullopt, engine.field(field));
  }
  file_.close();
}

}  // namespace thalweg
