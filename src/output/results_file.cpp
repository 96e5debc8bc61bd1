#include "output/results_file.hpp"

#include <hdf5.h>

#include <thread>

#include "output/hdf5_locks.hpp"

namespace thalweg {

ResultsFile::ResultsFile(const std::filesystem::path& folder, const Simulation& simulation,
                         Domain& domain)
    : continued_(std::filesystem::exists(folder / "results.nc")),
      file_(folder / "results.nc",
            continued_ ? NetcdfFile::Access::append : NetcdfFile::Access::create),
      layout_(file_, simulation.model),
      xdmf_(folder, simulation) {
  const Model& model = simulation.model;
  file_.annotate(NetcdfFile::global, {{"Conventions", model.raster ? "CF-1.8" : "CF-1.8 UGRID-1.0"},
                                      {"title", simulation.title},
                                      {"source", "Thalweg " THALWEG_VERSION},
                                      {"thalweg_version", THALWEG_VERSION},
                                      {"case", simulation.case_text}});
  file_.annotate(NetcdfFile::global, "format_version", results_format);
  if (continued_) {
    layout_.find_geometry();
  } else {
    define(simulation, domain);
  }
  layout_.write_for_clients();
  time_ = file_.find_variable("time");
  // CF asks for a date, and without one QGIS takes the times for hours.
  file_.annotate(time_, {{"units", "seconds since " + simulation.start_date}});
  for (const Variable& variable : chosen(frame_variables(model), simulation)) {
    frame_fields_.emplace_back(file_.find_variable(variable.name), variable.field);
  }
  for (const Variable& variable : chosen(peak_variables(model), simulation)) {
    // A file that an earlier version began lacks some.
    peak_fields_.emplace_back(
        file_.has_variable(variable.name)
            ? file_.find_variable(variable.name)
            : layout_.add_variable(variable.name, variable.description, variable.units, {}, true),
        variable.field);
  }
  frame_bytes_ = frame_fields_.size() * sizeof(double) * model.cell_count();
  for (const double time : continued_ ? file_.read(time_) : std::vector<double>()) {
    xdmf_.add_frame(frames_++, time);
  }
  file_.flush();
  admit_readers(folder / "results.nc");
}

void ResultsFile::define(const Simulation& simulation, Domain& domain) {
  const Model& model = simulation.model;
  layout_.write_geometry();
  if (!bed_in_frames(simulation)) {
    const int variable = layout_.add_variable("bed", "mean bed elevation", "m", {}, false);
    if (model.raster && model.raster->bed.empty()) {
      write(variable, std::nullopt, domain, Field::bed);  // Each rank has a part of it.
    } else {
      std::vector<double> bed(model.cell_count());
      for (Index cell = 0; cell < model.cell_count(); ++cell) {
        bed[cell] = model.bed(cell);
      }
      layout_.write(variable, std::nullopt, [&](const PieceUser& use) { use(bed); });
    }
  }
  const int times = file_.add_dimension("time", NetcdfFile::unlimited);
  file_.add_variable(
      "time", NetcdfFile::Type::double_real, {times},
      {{"long_name", "time since the start"}, {"standard_name", "time"}, {"axis", "T"}});
  for (const Variable& variable : chosen(frame_variables(model), simulation)) {
    layout_.add_variable(variable.name, variable.description, variable.units, {times}, false);
  }
}

void ResultsFile::write(int variable, std::optional<std::size_t> frame, Domain& domain,
                        Field field) {
  layout_.write(variable, frame, [&](const PieceUser& use) { domain.field_in_pieces(field, use); });
}

void ResultsFile::add_frame(Domain& domain) {
  constexpr std::size_t most_copied_bytes = 1U << 28U;
  wait();
  const double time = domain.progress().time;
  const Device device = domain.device();
  const bool free_core = device.backend != "cpu" ||
                         device.threads < static_cast<int>(std::thread::hardware_concurrency());
  if (!free_core || device.ranks > 1 || frame_bytes_ > most_copied_bytes) {
    for (const auto& [variable, field] : frame_fields_) {
      write(variable, frames_, domain, field);
    }
    close_frame(time);
    return;
  }
  std::vector<std::pair<int, std::vector<double>>> copies;
  copies.reserve(frame_fields_.size());
  for (const auto& [variable, field] : frame_fields_) {
    copies.emplace_back(variable, domain.field(field));
  }
  writing_ = std::async(std::launch::async, [this, time, copies = std::move(copies)]() mutable {
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);  // On a new thread it would print its call stack.
    for (auto& copy : copies) {
      layout_.write(copy.first, frames_,
                    [&](const PieceUser& use) { use(std::exchange(copy.second, {})); });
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

void ResultsFile::finish(Domain& domain) {
  wait();
  for (const auto& [variable, field] : peak_fields_) {
    write(variable, std::nullopt, domain, field);
  }
  file_.close();
}

}  // namespace thalweg
