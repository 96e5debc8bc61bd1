#include "report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thalweg {
namespace {

/// From an axis's values to the SVG's coordinates.
class Scale {
public:
  Scale(const Plot::Axis& axis, double from, double to)
      : unit_(axis.unit), from_(from), to_(to), low_(axis.from_zero ? 0 : HUGE_VAL), high_(-low_) {}

  void include(double value) {
    low_ = std::min(low_, value / unit_);
    high_ = std::max(high_, value / unit_);
  }

  /// Comes after all values are included. The `margin` is a share of their range.
  void settle(int most_ticks, double margin) {
    if (low_ > high_) {
      low_ = high_ = 0;
    }
    // Round-off on a constant is not worth an axis.
    const double size = std::max(std::abs(low_), std::abs(high_));
    const double least = size > 1e-100 ? 1e-4 * size : 1;
    const double extra = std::max(margin * (high_ - low_), least - (high_ - low_));
    low_ -= low_ == 0 ? 0 : extra;
    high_ += extra;
    step_ = round_up((high_ - low_) / most_ticks);
  }

  double operator()(double value) const {
    return std::lerp(from_, to_, (value / unit_ - low_) / (high_ - low_));
  }

  /// Their places and labels.
  std::vector<std::pair<double, std::string>> ticks() const {
    std::vector<std::pair<double, std::string>> all;
    const double first = std::ceil(low_ / step_);
    for (int number = 0; (first + number) * step_ <= high_ + 1e-6 * step_; ++number) {
      const double value = (first + number) * step_;
      all.emplace_back((*this)(value * unit_), as_figure(value, 8));
    }
    return all;
  }

private:
  double unit_;
  double from_;
  double to_;
  double low_;
  double high_;
  double step_ = 1;
};

std::string svg_curve(const Curve& curve, const Scale& x, const Scale& y) {
  const bool dots = curve.style == "marks";
  std::string path;
  for (const Series::Knot knot : curve.series.knots) {
    path += fmt::format("{}{:.1f},{:.1f}{}", dots || path.empty() ? "M" : " ", x(knot.argument),
                        y(knot.value), dots ? "h0" : "");
  }
  return fmt::format(
      "<path class=\"{}\" d=\"{}\"{}/>\n", curve.style, path,
      curve.frame ? fmt::format(R"( data-frame="{}" hidden)", *curve.frame) : std::string());
}

std::string html_key(const std::vector<Curve>& curves) {
  std::string items;
  for (const Curve& curve : curves) {
    if (!curve.name.empty()) {
      items += fmt::format(R"(<li><i class="{}"></i>{}</li>)", curve.style, curve.name);
    }
  }
  return items.empty() ? "" : "<ul class=\"key\">" + items + "</ul>";
}

}  // namespace

Series thinned(const Series& series) {
  constexpr std::ptrdiff_t stretches = 400;
  std::vector<Series::Knot> knots = series.knots;
  std::erase_if(knots,
                [](Series::Knot knot) { return !(std::abs(knot.argument + knot.value) < 1e100); });
  if (std::ssize(knots) <= 2 * stretches + 2) {
    return {knots};
  }
  Series kept{{knots.front()}};
  for (std::ptrdiff_t stretch = 0; stretch < stretches; ++stretch) {
    const auto [low, high] =
        std::minmax_element(knots.begin() + std::ssize(knots) * stretch / stretches,
                            knots.begin() + std::ssize(knots) * (stretch + 1) / stretches,
                            [](Series::Knot a, Series::Knot b) { return a.value < b.value; });
    kept.knots.insert(kept.knots.end(), {*std::min(low, high), *std::max(low, high)});
  }
  kept.knots.push_back(knots.back());
  return kept;
}

Plot::Axis Plot::time_axis(double duration) {
  const TimeUnit unit = TimeUnit::for_run(duration);
  return {fmt::format("Time, {}", unit.name), unit.seconds};
}

std::string Plot::html() const {
  const double width = wide ? 1060 : 520;
  const double height = wide ? 380 : 240;
  const double left = 76;
  const double right = width - 18;
  const double top = 8;
  const double bottom = height - 42;
  Scale across(x, left, right);
  Scale up(y, bottom, top);
  std::vector<Curve> drawn;
  for (const Curve& curve : curves) {
    drawn.push_back({curve.name, curve.style, thinned(curve.series), curve.frame});
    for (const Series::Knot knot : drawn.back().series.knots) {
      across.include(knot.argument);
      up.include(knot.value);
    }
  }
  across.settle(wide ? 14 : 8, 0);
  up.settle(wide ? 9 : 7, 0.04);

  std::string svg;
  for (const auto& [place, label] : across.ticks()) {
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f},{1}V{2}"/><text x="{0:.1f}" y="{3}">{4}</text>)", place,
        top, bottom, bottom + 16, label);
  }
  for (const auto& [place, label] : up.ticks()) {
    svg += fmt::format(
        R"(<path class="grid" d="M{1},{0:.1f}H{2}"/><text class="end" x="{3}" y="{4:.1f}">{5}</text>)",
        place, left, right, left - 5, place + 4, label);
  }
  svg += fmt::format(
      R"svg(<text x="{}" y="{}">{}</text><text transform="translate(12,{}) rotate(-90)">{}</text>)svg",
      (left + right) / 2, height - 7, x.label, (top + bottom) / 2, y.label);
  for (const Curve& curve : drawn) {
    svg += svg_curve(curve, across, up);
  }
  svg += fmt::format(R"(<path class="axes" d="M{},{}V{}H{}"/>)", left, top, bottom, right);
  return fmt::format(
      "<figure class=\"plot{}\"><figcaption>{}</figcaption>"
      "<svg role=\"img\" aria-label=\"{}\" viewBox=\"0 0 {} {}\">\n{}</svg>{}</figure>\n",
      wide ? " wide" : "", caption, y.label, width, height, svg, html_key(curves));
}

}  // namespace thalweg
