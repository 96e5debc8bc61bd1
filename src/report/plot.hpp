// Line plots as SVG, of a bounded size however many points they are given.
#pragma once

#include <optional>

#include "report/markup.hpp"
#include "thalweg/model.hpp"

namespace thalweg {

struct Curve {
  std::string name;   ///< For the key; none if empty.
  std::string style;  ///< A class in page.css.
  Series series;
  std::optional<std::size_t> frame{};  ///< Shown only while the slider is there.
};

struct Plot {
  struct Axis {
    std::string label;
    double unit = 1;  ///< In SI units.
    bool from_zero = false;
  };

  static Axis time_axis(double duration);
  static Axis discharge_axis() { return {"Discharge, m³/s", 1, true}; }

  std::string caption;  ///< HTML.
  Axis x;
  Axis y;
  std::vector<Curve> curves;
  bool wide = false;  ///< As the page, and not as half of it.

  std::string html() const;
};

/// The lowest and the highest knot in each of a few hundred stretches, so that no peak is lost.
/// Those that are not finite are dropped.
Series thinned(const Series& series);

}  // namespace thalweg
