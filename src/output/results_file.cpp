#include "output/results_file.hpp"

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
}

void ResultsFile::add_frame(Engine& engine) {
  const double time = engine.progress().time;
  for (const auto& [variable, field] : frame_fields_) {
    layout_.write(variable, frames_, engine.field(field));
  }
  file_.write(time_, {frames_}, {1}, {&time, 1});
  file_.flush();
  xdmf_.add_frame(frames_++, time);
}

void ResultsFile::finish(Engine& engine) {
  for (const auto& [variable, field] : peak_fields_) {
    layout_.write(variable, std::nullopt, engine.field(field));
  }
  file_.close();
}

}  // namespace thalweg
