// Models and systems from the text of cases, for a Solver.
#pragma once

#include <fmt/format.h>

#include <ostream>

#include "support/files.hpp"
#include "thalweg/solver.hpp"

namespace thalweg::testing {

/// A scheme on some kind of grid: a strip along x, 1 m wide.
struct Strip {
  std::string name;
  std::string shape;  ///< `channel`, or that of a rectangle's cells.
  std::string scheme = "{}";

  /// Its boundaries that are named `upper` or `lower` become ports.
  Model model(double from, double to, int cells, const std::string& rest) const {
    const std::string mesh =
        shape == "channel"
            ? fmt::format("channel: {{x: [{}, {}], cells: {}}}", from, to, cells)
            : fmt::format("rectangle: {{x: [{}, {}], y: [0, 1], cells: [{}, 1], shape: {}}}", from,
                          to, cells, shape);
    Model made = Scratch()
                     .read(fmt::format("mesh: {{{}}}\nscheme: {}\ntime: {{end: 1000}}\n{}", mesh,
                                       scheme, rest))
                     .model;
    for (Boundary& boundary : made.boundaries) {
      boundary.type =
          boundary.name == "upper" || boundary.name == "lower" ? BoundaryType::port : boundary.type;
    }
    return made;
  }
};

// NOLINTNEXTLINE(readability-identifier-naming): GoogleTest asks for this name.
inline void PrintTo(const Strip& strip, std::ostream* out) { *out << strip.name; }

/// From 0 to 20 m in cells of 0.2 m, with a link at `cut`. `west` and `east` are boundaries, or
/// empty.
inline System cut_strip(const Strip& first, const Strip& second, double cut,
                        const std::string& rest, const std::string& west = "",
                        const std::string& east = "") {
  const int cells = static_cast<int>(std::lround(5 * cut));
  return {
      {first.model(0, cut, cells,
                   rest + "\nboundaries: [{at: east, type: free, name: upper}, " + west + "]"),
       second.model(cut, 20, 100 - cells,
                    rest + "\nboundaries: [{at: west, type: free, name: lower}, " + east + "]")},
      {{"upper", "lower"}}};
}

/// `value(x)` at the middle of each cell.
template <class Value>
PerCell along(const Model& model, const Value& value) {
  PerCell values;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    values.push_back(value((model.origin() + model.centroid(cell)).x));
  }
  return values;
}

inline const Strip on_triangles{"triangles", "triangles"};
inline const Strip on_quads{"quads", "quads"};
inline const Strip on_raster{"raster", "raster"};
inline const Strip by_catella{"catella", "channel"};
inline const Strip by_upwind{"upwind", "quads", "{method: roe-upwind}"};

}  // namespace thalweg::testing
