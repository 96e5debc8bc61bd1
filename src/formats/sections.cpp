#include "formats/sections.hpp"

#include <algorithm>
#include <cctype>

#include "formats/table.hpp"
#include "formats/text.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

bool is_hec_ras_file(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  return extension.size() == 4 && extension[1] == 'g' && std::isdigit(extension[2]) != 0 &&
         std::isdigit(extension[3]) != 0;
}

bool is_mascaret_file(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  return extension == ".geo" || extension == ".georef";
}

std::vector<CrossSection> read_section_table(const std::filesystem::path& file, bool unit_given) {
  const Table table(file,
                    {{"chainage", "distance", "x"}, {"offset", "y"}, {"elevation", "z", "bed"}});
  std::vector<std::vector<double>> columns;
  for (std::size_t column = 0; column < 3; ++column) {
    if (unit_given && !table.unit(table.expected(column)).empty()) {
      throw InputError(file.string() + " names its units, so the case may not");
    }
    columns.push_back(table.numbers(table.expected(column), Quantity::length));
  }
  std::vector<double> manning(table.rows(), std::nan(""));
  for (const char* heading : {"manning", "manning_n", "n"}) {
    if (const auto column = table.find(heading)) {
      manning = table.numbers(*column, Quantity::plain);
    }
  }
  if (table.filled_columns() > 3 && std::isnan(manning.front())) {
    warn(file.string() +
         ": only chainage, offset and elevation are read; a column of roughness needs the heading "
         "'manning'");
  }
  std::vector<CrossSection> sections;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (sections.empty() || sections.back().chainage != columns[0][row]) {
      sections.push_back({columns[0][row], {}});
    }
    sections.back().vertices.push_back({columns[1][row], columns[2][row], manning[row]});
  }
  return sections;
}

/// A survey may go up the river, or across it from the right.
void put_in_order(std::vector<CrossSection>& sections) {
  if (!sections.empty() && sections.front().chainage > sections.back().chainage) {
    std::reverse(sections.begin(), sections.end());
  }
  for (CrossSection& section : sections) {
    if (!section.vertices.empty() &&
        section.vertices.front().offset > section.vertices.back().offset) {
      for (CrossSection::Vertex& vertex : section.vertices) {
        vertex.offset = -vertex.offset;
      }
    }
  }
}

}  // namespace

bool is_sections_file(const std::filesystem::path& file) {
  return is_hec_ras_file(file) || is_mascaret_file(file);
}

std::vector<CrossSection> read_sections(const std::filesystem::path& file,
                                        std::optional<double> metres_per_unit) {
  std::vector<CrossSection> sections;
  if (is_hec_ras_file(file)) {
    sections = read_hec_ras_sections(file);
    metres_per_unit = metres_per_unit ? metres_per_unit : hec_ras_unit(file);
    if (!metres_per_unit) {
      warn(file.string() +
           " has no project file beside it to give its units. It is read in feet, "
           "HEC-RAS's default; say which with 'unit: ft' or 'unit: m'");
      metres_per_unit = unit_factor(Quantity::length, "ft");
    }
  } else {
    sections = is_mascaret_file(file) ? read_mascaret_sections(file)
                                      : read_section_table(file, metres_per_unit.has_value());
  }
  const double factor = metres_per_unit.value_or(1);
  for (CrossSection& section : sections) {
    section.chainage *= factor;
    for (CrossSection::Vertex& vertex : section.vertices) {
      vertex.offset *= factor;
      vertex.elevation *= factor;
    }
  }
  put_in_order(sections);
  return sections;
}

}  // namespace thalweg
