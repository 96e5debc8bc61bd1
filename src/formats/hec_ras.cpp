// HEC-RAS's geometry text: lines of "key=values", some followed by numbers in fields 8 wide.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <sstream>

#include "formats/sections.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"

namespace thalweg {
namespace {

/// A main channel whose n varies is not divided if a side of it is steeper than 1 in 5. The side
/// runs from a bank to the next change of n (HEC-RAS Hydraulic Reference Manual, "Composite
/// Manning's n for the Main Channel").
void mark_composite_channel(CrossSection& section) {
  auto& vertices = section.vertices;
  const auto is_bank = [](const CrossSection::Vertex& vertex) { return vertex.bank; };
  const auto left = std::find_if(vertices.begin(), vertices.end(), is_bank);
  if (left == vertices.end()) {
    return;
  }
  const auto right = std::find_if(left + 1, vertices.end(), is_bank);
  std::vector<const CrossSection::Vertex*> changes;
  for (auto vertex = left + 1; right != vertices.end() && vertex < right; ++vertex) {
    if (vertex->manning != vertex[-1].manning && !std::isnan(vertex->manning)) {
      changes.push_back(&*vertex);
    }
  }
  const auto is_steep = [&](const CrossSection::Vertex& bank, const CrossSection::Vertex& change) {
    double top = bank.elevation;  // A bank's station may be that of a wall.
    for (const CrossSection::Vertex& vertex : vertices) {
      top = vertex.offset == bank.offset ? std::max(top, vertex.elevation) : top;
    }
    return std::abs(change.offset - bank.offset) < 5 * std::abs(top - change.elevation);
  };
  if (!changes.empty() &&
      (is_steep(*left, *changes.front()) || is_steep(*right, *changes.back()))) {
    std::for_each(left + 1, right, [](CrossSection::Vertex& vertex) { vertex.composite = true; });
  }
}

class HecRasReader {
public:
  explicit HecRasReader(const std::filesystem::path& file) : file_(file), lines_(read_text(file)) {}

  std::vector<CrossSection> read() {
    while (next_line()) {
      const std::size_t sign = line_.find('=');
      if (line_.starts_with("BEGIN ")) {
        while (next_line() && !line_.starts_with("END ")) {
        }
      } else if (sign != std::string::npos) {
        values_.clear();
        for (const std::string& part : split_at(line_.substr(sign + 1), ',')) {
          values_.emplace_back(trim(part));
        }
        take(std::string(trim(std::string_view(line_).substr(0, sign))));
      }
    }
    if (sections_.empty()) {
      fail("there is no cross section in this file");
    }
    std::for_each(sections_.begin(), sections_.end(), mark_composite_channel);
    std::string list;
    for (const auto& [kind, places] : left_out_) {
      list += fmt::format("\n  {}: {}", kind, fmt::join(places, ", "));
    }
    if (!list.empty()) {
      warn(file_.string() + ": these are not modelled" + list);
    }
    return std::move(sections_);
  }

private:
  void take(const std::string& key) {
    static const std::map<std::string, std::string> features{
        {"#XS Ineff", "ineffective flow areas"},
        {"#Block Obstruct", "obstructions"},
        {"Levee", "levees"},
        {"#XS Lid", "lids"},
        {"Skew Angle", "skew"},
        {"Vertical n Elevations", "roughness that varies with level"}};
    if (key == "River Reach" && !sections_.empty()) {
      fail("a second reach starts here, and a channel is one reach");
    } else if (key == "Type RM Length L Ch R") {
      start_node();
    } else if (key == "Storage Area" || key == "Connection" || key == "Pump Station") {
      in_section_ = false;
      left_out_[lower_case(key) + "s"].push_back(values_.empty() ? "" : values_[0]);
    } else if (in_section_ && key == "#Sta/Elev") {
      const std::vector<double> numbers = fields(2);
      for (std::size_t first = 0; first < numbers.size(); first += 2) {
        sections_.back().vertices.push_back({numbers[first], numbers[first + 1]});
      }
    } else if (in_section_ && key == "#Mann") {
      read_roughness();
    } else if (in_section_ && key == "Bank Sta") {
      vertex_at(value(0))->bank = true;
      vertex_at(value(1))->bank = true;
    } else if (in_section_ && features.contains(key)) {
      left_out_[features.at(key)].push_back(station_);
    }
  }

  /// River stations are names, and fall downstream. The chainage is the sum of the main channel's
  /// lengths, from the first section.
  void start_node() {
    static constexpr std::array kinds{"culverts", "bridges", "multiple openings",
                                      "inline structures", "lateral structures"};
    const double kind = value(0);
    station_ = values_.size() > 1 ? values_[1] : "";
    in_section_ = kind == 1;
    if (!in_section_) {
      left_out_[kind >= 2 && kind <= 6 ? kinds.at(static_cast<std::size_t>(kind) - 2)
                                       : "other nodes"]
          .push_back(station_);
      return;
    }
    if (!sections_.empty() && !(length_ > 0)) {
      fail("the section before this one has no length of main channel to it");
    }
    sections_.push_back({sections_.empty() ? 0 : sections_.back().chainage + length_, {}});
    length_ = values_.size() > 3 && !values_[3].empty() ? value(3) : 0;
  }

  void read_roughness() {
    const std::vector<double> numbers = fields(3);
    auto& vertices = sections_.back().vertices;
    for (std::size_t first = 0; first < numbers.size(); first += 3) {
      const auto from = vertex_at(numbers[first]);
      std::for_each(first == 0 ? vertices.begin() : from, vertices.end(),
                    [&](CrossSection::Vertex& vertex) { vertex.manning = numbers[first + 1]; });
    }
  }

  /// Adds one if there is none at that offset.
  std::vector<CrossSection::Vertex>::iterator vertex_at(double offset) {
    auto& vertices = sections_.back().vertices;
    if (vertices.empty()) {
      fail("this comes before the section's points");
    }
    const auto next = std::find_if(vertices.begin(), vertices.end() - 1,
                                   [&](const auto& vertex) { return vertex.offset >= offset; });
    if (next == vertices.begin() || next->offset <= offset) {
      return next;
    }
    const CrossSection::Vertex before = next[-1];
    const double share = (offset - before.offset) / (next->offset - before.offset);
    return vertices.insert(
        next, {offset, std::lerp(before.elevation, next->elevation, share), before.manning});
  }

  double value(std::size_t number) const {
    const auto parsed = number < values_.size() ? parse_number(values_[number]) : std::nullopt;
    if (!parsed) {
      fail(fmt::format("expected a number as value {} of {}", number + 1, excerpt(line_)));
    }
    return *parsed;
  }

  /// The numbers on the lines that follow: `each` for every item that this line counts.
  std::vector<double> fields(std::size_t each) {
    constexpr std::size_t width = 8;
    const double count = value(0) * static_cast<double>(each);
    std::vector<double> numbers;
    for (std::size_t column = line_.size();
         static_cast<double>(numbers.size()) < count || numbers.size() % each != 0;
         column += width) {
      if (line_.find_first_not_of(' ', column) == std::string::npos) {
        column = 0;
        if (!next_line()) {
          fail("the file ends within a list of numbers");
        }
      }
      const auto number = parse_number(trim(std::string_view(line_).substr(column, width)));
      if (!number) {
        fail(fmt::format("expected a number in columns {} to {} of {}", column + 1, column + width,
                         excerpt(line_)));
      }
      numbers.push_back(*number);
    }
    return numbers;
  }

  bool next_line() {
    ++line_number_;
    return static_cast<bool>(std::getline(lines_, line_));
  }

  [[noreturn]] void fail(const std::string& cause) const {
    refuse_line(file_, line_number_, cause);
  }

  std::filesystem::path file_;
  std::istringstream lines_;
  std::string line_;
  int line_number_ = 0;
  std::vector<std::string> values_;
  std::string station_;
  bool in_section_ = false;
  double length_ = 0;  ///< From the latest section to the next.
  std::vector<CrossSection> sections_;
  std::map<std::string, std::vector<std::string>> left_out_;
};

}  // namespace

std::vector<CrossSection> read_hec_ras_sections(const std::filesystem::path& file) {
  return HecRasReader(file).read();
}

std::optional<double> hec_ras_unit(const std::filesystem::path& file) {
  const auto project = std::filesystem::path(file).replace_extension(".prj");
  const std::string text = std::filesystem::exists(project) ? read_text(project) : "";
  if (text.find("\nSI Units") != std::string::npos) {
    return 1;
  }
  return text.find("\nEnglish Units") != std::string::npos ? unit_factor(Quantity::length, "ft")
                                                           : std::nullopt;
}

}  // namespace thalweg
