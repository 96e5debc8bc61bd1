#include "output/profile_table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "case/variables.hpp"
#include "output/folder.hpp"

namespace thalweg {

void write_profile(const std::filesystem::path& folder, const Model& model, Domain& domain) {
  if (!model.channel) {
    return;
  }
  std::string text = "chainage,bed";
  std::vector<std::vector<double>> columns;
  for (const Variable& variable : all_variables(model)) {
    if (variable.field.kind != Field::velocity_y && variable.field.kind != Field::bed) {
      text += "," + variable.name;
      columns.push_back(domain.field(variable.field));
    }
  }
  const std::vector<double> beds =
      model.sediment ? domain.field(Field::bed) : std::vector<double>();
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    text += fmt::format("\n{:.10g},{:.10g}", model.channel->chainage(cell),
                        beds.empty() ? model.bed(cell) : beds[cell]);
    for (const std::vector<double>& column : columns) {
      text += std::isnan(column[cell]) ? "," : fmt::format(",{:.10g}", column[cell]);
    }
  }
  TextFile(folder / "profile.csv").write(text + "\n");
}

}  // namespace thalweg
