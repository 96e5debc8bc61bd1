#include "report/legend.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace thalweg {
namespace {

using Ramp = std::vector<std::uint32_t>;
const Ramp water_ramp{0xC9F0EA, 0x6CC8D8, 0x2E8FCC, 0x1F51AC, 0x1C1458};
const Ramp arrival_ramp{0x5C0F4E, 0xB81F45, 0xEE6A2C, 0xF9B93E, 0xFBF3A4};
const Ramp rise_ramp{0xFCDFC4, 0xEF8A55, 0x9C1020};
const Ramp fall_ramp{0xCFE5F5, 0x62A6D8, 0x143C8C};

/// The `number`th of `count`, evenly along the ramp. A little of the relief shows through.
Colour colour_on(const Ramp& ramp, std::size_t number, std::size_t count) {
  const double place =
      count > 1 ? static_cast<double>(number * (ramp.size() - 1)) / static_cast<double>(count - 1)
                : 1;
  const std::size_t stop = std::min(static_cast<std::size_t>(place), ramp.size() - 2);
  const auto part = [&](unsigned shift) {
    return static_cast<std::uint8_t>(std::lerp(ramp[stop] >> shift & 0xFFU,
                                               ramp[stop + 1] >> shift & 0xFFU,
                                               place - static_cast<double>(stop)));
  };
  return {part(16), part(8), part(0), 225};
}

/// The value below which this `share` of those above `floor` lie; 0 if there are none.
double quantile(PixelValues values, double floor, double share) {
  std::erase_if(values, [&](float value) { return !(value > floor && std::isfinite(value)); });
  if (values.empty()) {
    return 0;
  }
  const auto place =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// `first`, and then the multiples of a round step that are below `top`: at most 13 in all.
std::vector<double> even_edges(double first, double top) {
  const double step = round_up(top / 13);
  std::vector<double> edges{first};
  for (int number = 1; number * step < top; ++number) {
    if (number * step > 1.01 * first) {
      edges.push_back(number * step);
    }
  }
  return edges;
}

/// `first`, and then each of 1, 2 and 5 times a power of ten up to `top`.
std::vector<double> growing_edges(double first, double top) {
  std::vector<double> edges{first};
  while (round_up(1.01 * edges.back()) < top && edges.size() < 13) {
    edges.push_back(round_up(1.01 * edges.back()));
  }
  return edges;
}

std::string range_label(const std::vector<double>& edges, std::size_t number) {
  return number + 1 < edges.size() ? as_figure(edges[number]) + " – " + as_figure(edges[number + 1])
                                   : "≥ " + as_figure(edges[number]);
}

}  // namespace

void Legend::add(double from, Colour colour, std::string label) {
  if (!labels_.empty()) {
    edges_.push_back(static_cast<float>(from));
  }
  palette_.push_back(colour);
  labels_.push_back(std::move(label));
}

Legend Legend::of_depth(const PixelValues& greatest, double arrival_depth) {
  const double deepest = std::max(quantile(greatest, 0, 0.999), 1e-6);
  const double first = std::clamp(arrival_depth, round_up(deepest / 1e4), round_down(deepest / 20));
  // A flood is mostly shallow, with a few deep places. A tank or a lake is not.
  const bool even = 3 * quantile(greatest, first, 0.5) > deepest;
  const std::vector<double> edges =
      even ? even_edges(first, deepest) : growing_edges(first, deepest);
  Legend legend;
  legend.title_ = "Depth, m";
  legend.add(0, {}, "");
  for (std::size_t number = 0; number < edges.size(); ++number) {
    legend.add(edges[number], colour_on(water_ramp, number, edges.size()),
               range_label(edges, number));
  }
  return legend;
}

Legend Legend::of_arrival(const PixelValues& times, TimeUnit unit) {
  Legend legend;
  legend.title_ = fmt::format("Arrival time, {}", unit.name);
  const bool wet_at_start = std::count(times.begin(), times.end(), 0.0F) > 0;
  legend.add(0, {150, 190, 220, 225}, wet_at_start ? "wet at the start" : "");
  const double latest = quantile(times, 0, 0.98) / unit.seconds;
  const std::vector<double> edges = latest > 0 ? even_edges(0, latest) : std::vector<double>();
  for (std::size_t number = 0; number < edges.size(); ++number) {
    legend.add(std::max<double>(edges[number] * unit.seconds, std::numeric_limits<float>::min()),
               colour_on(arrival_ramp, number, edges.size()), range_label(edges, number));
  }
  return legend;
}

Legend Legend::of_change(const PixelValues& rises) {
  const double top = std::max(quantile(rises, 0, 0.99), 1e-4);
  const std::vector<double> edges = growing_edges(round_down(top / 20), top);
  const std::size_t count = edges.size();
  Legend legend;
  legend.title_ = "Change of depth, m";
  for (std::size_t number = count; number-- > 0;) {
    legend.add(number + 1 < count ? -edges[number + 1] : 0, colour_on(fall_ramp, number, count),
               "fall " + range_label(edges, number));
  }
  legend.add(-edges[0], {255, 255, 255, 160}, "less than " + as_figure(edges[0]));
  for (std::size_t number = 0; number < count; ++number) {
    legend.add(edges[number], colour_on(rise_ramp, number, count),
               "rise " + range_label(edges, number));
  }
  return legend;
}

Picture Legend::paint(const PixelValues& values, int width) const {
  Picture picture{width, palette_, std::vector<std::uint8_t>(values.size())};
  float previous = NAN;  // Neighbours are often of one cell, or dry.
  std::uint8_t colour = 0;
  std::transform(values.begin(), values.end(), picture.pixels.begin(), [&](float value) {
    if (value != previous) {
      previous = value;
      colour = std::isnan(value)
                   ? 0
                   : 1 + (std::upper_bound(edges_.begin(), edges_.end(), value) - edges_.begin());
    }
    return colour;
  });
  return picture;
}

std::string Legend::html() const {
  std::string items;
  for (std::size_t number = 0; number < labels_.size(); ++number) {
    if (const Colour colour = palette_[number + 1]; !labels_[number].empty()) {
      items += fmt::format(R"(<li><i style="background:#{:02x}{:02x}{:02x}{:02x}"></i>{}</li>)",
                           colour.red, colour.green, colour.blue, colour.opacity, labels_[number]);
    }
  }
  return fmt::format("<div class=\"legend\"><b>{}</b><ul>{}</ul></div>", title_, items);
}

}  // namespace thalweg
