// Gives bytes to one of the parsers. Anything but success or an InputError is a fault.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "case/sections.hpp"
#include "formats/mesh_file.hpp"
#include "formats/sections.hpp"
#include "mesh/inspect.hpp"

namespace thalweg::testing {

/// The first line of the `input` is the extension that chooses the parser. Returns whether the rest
/// was accepted.
inline bool parse_input(std::string_view input, const std::filesystem::path& folder) {
  const std::string kind(input.substr(0, input.find('\n')));
  const std::string_view content = input.substr(std::min(kind.size() + 1, input.size()));
  const auto write = [&](const std::string& extension, std::string_view bytes) {
    std::filesystem::path file = folder / ("input." + extension);
    std::ofstream(file, std::ios::binary) << bytes;
    return file;
  };
  const std::string small = "{rectangle: {x: [0, 2], y: [0, 1], cells: [2, 1]}}";
  try {
    if (kind == "msh" || kind == "slf" || kind == "2dm" || kind == "14" || kind == "nc") {
      inspect(read_mesh_file(write(kind, content)));
    } else if (kind == "ele") {
      // Its files follow one another, with @ between them.
      std::string_view rest = content;
      for (const char* extension : {"node", "ele", "poly"}) {
        write(extension, rest.substr(0, rest.find('@')));
        rest.remove_prefix(std::min(rest.find('@'), rest.size() - 1) + 1);
      }
      inspect(read_mesh_file(folder / "input.ele"));
    } else if (kind == "geo" || kind == "g01" || kind == "txt") {
      Channel channel;
      channel.sections = read_sections(write(kind, content), 1);
      divide(channel);
    } else if (kind == "csv") {
      write(kind, content);
      read_case(write("yaml", "time: {end: 1}\nrain: {file: input.csv}"), {{"mesh=" + small}, {}});
    } else if (kind == "yaml") {
      read_case(write(kind, content), {{"mesh=" + small, "time.end=0.01"}, {}});
    } else {
      return false;
    }
  } catch (const InputError&) {
    return false;
  }
  return true;
}

}  // namespace thalweg::testing
