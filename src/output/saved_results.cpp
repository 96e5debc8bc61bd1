#include "output/saved_results.hpp"

#include <algorithm>
#include <fstream>

#include "formats/text.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// A quoted name may go on over several lines.
bool read_csv_row(std::istream& stream, std::string& row) {
  std::getline(stream, row);
  for (std::string more;
       std::count(row.begin(), row.end(), '"') % 2 == 1 && std::getline(stream, more);) {
    row += more;
  }
  return static_cast<bool>(stream);
}

}  // namespace

std::vector<double> SavedFields::times() const {
  std::vector<double> all = file_.read(file_.find_variable("time"));
  if (all.empty()) {
    throw RunError("results.nc has no frame for the report");
  }
  return all;
}

GridLayout::Source SavedFields::source(const std::string& name, std::size_t frame) const {
  return [this, frame, variable = file_.find_variable(name)](const PieceUser& use) {
    if (model_.raster) {
      read_raster(variable, frame, use);
    } else {
      use(file_.read(variable, frame, {0}, {static_cast<std::size_t>(model_.cell_count())}));
    }
  };
}

// In the bands of rows that the file is stored in.
void SavedFields::read_raster(int variable, std::size_t frame, const PieceUser& use) const {
  const Raster& raster = *model_.raster;
  const auto columns = static_cast<std::size_t>(raster.columns);
  const auto rows = static_cast<std::size_t>(raster.rows);
  const std::size_t band_rows = NetcdfFile::piece_of({rows, columns}).front();
  std::vector<double> inside;
  for (auto run = raster.runs.begin(); run != raster.runs.end();) {
    const std::size_t first = run->row / band_rows * band_rows;
    const std::vector<double> band =
        file_.read(variable, frame, {first, 0}, {std::min(band_rows, rows - first), columns});
    inside.clear();
    for (; run != raster.runs.end() && static_cast<std::size_t>(run->row) < first + band_rows;
         ++run) {
      const double* start = &band[(run->row - first) * columns + run->column];
      inside.insert(inside.end(), start, start + run->count);
    }
    use(inside);
  }
}

std::map<std::size_t, std::map<std::string, Series>> read_saved_series(
    const std::filesystem::path& file, std::size_t names, const std::vector<std::size_t>& wanted) {
  std::map<std::size_t, std::map<std::string, Series>> all;
  for (const std::size_t item : wanted) {
    all.try_emplace(item);
  }
  if (all.empty()) {
    return all;
  }
  std::ifstream stream(file);
  std::string row;
  read_csv_row(stream, row);
  const std::vector<std::string> headings = split_at(row, ',');
  for (std::size_t number = 0; read_csv_row(stream, row); ++number) {
    const auto item = all.find(number % names);
    if (item == all.end()) {
      continue;
    }
    // From the right, since the name in the second column may hold commas.
    std::string_view rest = row;
    const double time = parse_number(rest.substr(0, rest.find(','))).value_or(NAN);
    for (std::size_t column = headings.size(); column-- > 2;) {
      const std::size_t comma = rest.rfind(',');
      item->second[headings[column]].knots.push_back(
          {time, parse_number(rest.substr(comma + 1)).value_or(NAN)});
      rest = rest.substr(0, comma);
    }
  }
  if (all.rbegin()->second.empty()) {
    throw RunError(file.string() + " has no rows for the report");
  }
  return all;
}

}  // namespace thalweg
