// MASCARET's geometry: "PROFIL reach name chainage", then a line "offset elevation B|T" per point.
#include <fmt/format.h>

#include <iterator>
#include <sstream>

#include "formats/sections.hpp"
#include "formats/text.hpp"

namespace thalweg {

std::vector<CrossSection> read_mascaret_sections(const std::filesystem::path& file) {
  std::vector<CrossSection> sections;
  std::string reach;
  std::string bed;
  int number = 0;
  for (const std::string& line : split_at(read_text(file), '\n')) {
    ++number;
    std::istringstream stream{std::string(trim(line))};
    const std::vector<std::string> words{std::istream_iterator<std::string>(stream), {}};
    const auto fail = [&](const std::string& cause) { refuse_line(file, number, cause); };
    const auto real = [&](std::size_t word, const char* what) {
      const auto value = word < words.size() ? parse_number(words[word]) : std::nullopt;
      if (!value) {
        fail(fmt::format("expected {}, found {}", what, excerpt(line)));
      }
      return value.value_or(0);
    };
    if (words.empty() || words[0].starts_with('#')) {
      continue;
    }
    if (lower_case(words[0]) == "profil") {
      sections.push_back({real(3, "PROFIL, a reach, a name and a chainage"), {}});
      if (sections.size() > 1 && words[1] != reach) {
        fail("a second reach starts here, and a channel is one reach");
      }
      reach = words[1];
      continue;
    }
    if (sections.empty()) {
      fail("expected PROFIL, found " + excerpt(line));
    }
    auto& vertices = sections.back().vertices;
    vertices.push_back({real(0, "an offset"), real(1, "an elevation after the offset")});
    const std::string kind = words.size() > 2 ? lower_case(words[2]) : "b";
    if (kind != "b" && kind != "t") {
      fail("expected B or T after the elevation, found " + excerpt(words[2]));
    }
    // The banks are the first and the last point of the main channel.
    if (vertices.size() > 1 && kind != bed) {
      vertices[vertices.size() - (kind == "b" ? 1 : 2)].bank = true;
    }
    bed = kind;
  }
  return sections;
}

}  // namespace thalweg
