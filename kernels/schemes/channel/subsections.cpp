#include "schemes/channel/subsections.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "portable/value.hpp"

namespace thalweg::kernels {
namespace {

/// The wet part of the ground between two vertices.
struct Strip {
  double width;  ///< Negative under an overhang.
  double length;
  double shallow;  ///< The depth at one end.
  double deep;
};

Strip wet_strip(const CrossSection::Vertex& from, const CrossSection::Vertex& to, double depth) {
  const auto [low, high] = std::minmax(from.elevation, to.elevation);
  if (depth <= low) {
    return {};
  }
  const double wet = depth >= high ? 1 : (depth - low) / (high - low);
  return {wet * (to.offset - from.offset),
          wet * std::sqrt(square(to.offset - from.offset) + square(high - low)),
          std::max(depth - high, 0.0), depth - low};
}

/// Sums over parts of a section, each with its own speed, towards alpha and beta.
struct Spread {
  double area = 0;
  double discharge = 0;
  double momentum = 0;
  double energy = 0;

  /// `variance` and `skew` are the central moments of the speed within the part, over its mean.
  void add(double part, double speed, double variance = 0, double skew = 0) {
    area += part;
    discharge += part * speed;
    momentum += part * square(speed) * (1 + variance);
    energy += part * speed * square(speed) * (1 + 3 * variance + skew);
  }
  double alpha() const { return std::max(1.0, energy * square(area / discharge) / discharge); }
  double beta() const { return std::max(1.0, momentum * area / square(discharge)); }
};

/// Catella, Paris and Solari (2008), Eq. 8 and 16. Each vertical has the logarithmic profile whose
/// mean speed is that of the friction law, but no rougher than a Chezy coefficient of 5.
void add_verticals(const Model& model, const Strip& strip, double coefficient, Spread& spread) {
  if (!model.scheme.logarithmic_profile || strip.width <= 0 || coefficient == 0) {
    return;
  }
  constexpr int pieces = 8;
  constexpr double inverse_karman = 2.5;
  for (int piece = 0; piece < pieces; ++piece) {
    const double depth = strip.shallow + (strip.deep - strip.shallow) * (piece + 0.5) / pieces;
    const double chezy =
        model.friction.law == FrictionLaw::drag
            ? 1 / std::sqrt(coefficient)
            : std::pow(depth, 1.0 / 6) / (coefficient * std::sqrt(model.physics.gravity));
    const double shear = inverse_karman / std::max(chezy, 5.0);
    spread.add(depth * strip.width / pieces, chezy * std::sqrt(depth), square(shear),
               -2 * shear * square(shear));
  }
}

}  // namespace

Subsections::Subsections(const Model& model, const CrossSection& section, double coefficient)
    : model_(model), vertices_(section.vertices), depths_{0}, coefficient_(coefficient) {
  const double thalweg = section.thalweg();
  for (std::size_t number = 0; number < vertices_.size(); ++number) {
    Vertex& vertex = vertices_[number];
    vertex.elevation = std::max(vertex.elevation - thalweg, 0.0);
    depths_.push_back(vertex.elevation);
    vertex.bank = vertex.bank || (number > 0 && !vertex.composite && !std::isnan(vertex.manning) &&
                                  vertex.manning != vertices_[number - 1].manning);
  }
  std::sort(depths_.begin(), depths_.end());
  depths_.erase(
      std::unique(depths_.begin(), depths_.end(), [](double a, double b) { return b - a < 1e-7; }),
      depths_.end());
  give_walls_to_their_feet();
  divide_at_banks();
}

Subsections::Sample Subsections::at(double depth) const {
  const auto wall = [&](const Vertex& end) {
    return model_.channel->wide ? 0 : std::max(depth - end.elevation, 0.0);
  };
  Spread subsections;
  Spread verticals;
  double width = 0;
  double area = 0;
  double perimeter = 0;
  double roughness = 0;
  for (std::size_t number = 1; number < vertices_.size(); ++number) {
    const Vertex& from = vertices_[number - 1];
    const Vertex& to = vertices_[number];
    const Strip strip = wet_strip(from, to, depth);
    const bool last = number + 1 == vertices_.size();
    const bool rough = !std::isnan(from.manning);
    const double length = strip.length + (number == 1 ? wall(from) : 0) + (last ? wall(to) : 0);
    width += strip.width;
    area += strip.width * (strip.shallow + strip.deep) / 2;
    perimeter += length;
    roughness += length * (rough ? from.manning * std::sqrt(from.manning) : 1);
    add_verticals(model_, strip, rough ? from.manning : coefficient_, verticals);
    // A subsection that is only an overhang joins the next.
    if (area > 0 && (last || to.bank)) {
      // The composite n of Horton (1933) and Einstein (1934), as in HEC-RAS.
      const double manning = std::cbrt(square(roughness / perimeter));
      subsections.add(area, std::pow(area / perimeter, power()) / manning);
      area = perimeter = roughness = 0;
    }
  }
  const Spread& spread = verticals.area > 0 ? verticals : subsections;
  return {width, subsections.area, subsections.discharge, spread.alpha(), spread.beta()};
}

/// A wall brakes the water that wets it, so a division at its foot moves to its top. It also takes
/// the roughness of the ground at its foot, unless it has one that neither side has.
void Subsections::give_walls_to_their_feet() {
  const auto count = static_cast<std::ptrdiff_t>(vertices_.size());
  for (std::ptrdiff_t first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && vertices_[last + 1].offset == vertices_[first].offset) {
      ++last;
    }
    const bool rises = vertices_[last].elevation > vertices_[first].elevation;
    const double before = first > 0 ? vertices_[first - 1].manning : std::nan("");
    const double after = last + 1 < count ? vertices_[last].manning : std::nan("");
    const double foot = rises ? before : after;
    bool divided = false;
    for (std::ptrdiff_t number = first; number <= last; ++number) {
      Vertex& vertex = vertices_[number];
      divided = std::exchange(vertex.bank, false) || divided;
      if (number < last && vertex.manning == (rises ? after : before) && !std::isnan(foot)) {
        vertex.manning = foot;
      }
    }
    vertices_[rises ? last : first].bank = divided;
  }
}

/// Where water spreads over a plain, the perimeter grows before the area does, and the conveyance
/// of one subsection falls. The plain is parted from the channel if it falls by over a tenth. A
/// ledge is not: every division raises the conveyance of deep water.
void Subsections::divide_at_banks() {
  for (bool divided = true; divided;) {
    divided = false;
    double most = 0;
    double peak = 0;
    for (std::size_t layer = 1; layer < depths_.size() && !divided; ++layer) {
      const double low = depths_[layer];
      if (const double full = at(low).conveyance; full > most) {
        most = full;
        peak = low;
      }
      const double thickness = layer + 1 < depths_.size() ? depths_[layer + 1] - low : low;
      for (const double share : {1e-6, 0.03, 0.3, 1.0}) {
        const double depth = low + share * thickness;
        divided = divided || (at(depth).conveyance < 0.9 * most && divide_between(peak, depth));
      }
    }
  }
}

/// Puts a bank between the widest ground that water covers in rising from `peak` to `trough`, and
/// the lowest ground of its subsection. False if there is one already.
bool Subsections::divide_between(double peak, double trough) {
  const auto covered = [&](std::size_t number) {
    return wet_strip(vertices_[number], vertices_[number + 1], trough).width -
           wet_strip(vertices_[number], vertices_[number + 1], peak).width;
  };
  std::size_t plain = 0;
  for (std::size_t number = 1; number + 1 < vertices_.size(); ++number) {
    plain = covered(number) > covered(plain) ? number : plain;
  }
  std::size_t first = plain;
  std::size_t last = plain + 1;
  while (first > 0 && !vertices_[first].bank) {
    --first;
  }
  while (last + 1 < vertices_.size() && !vertices_[last].bank) {
    ++last;
  }
  std::size_t bank = first;
  for (std::size_t number = first; number <= last; ++number) {
    bank = vertices_[number].elevation < vertices_[bank].elevation ? number : bank;
  }
  while (vertices_[bank].elevation < peak - 1e-6 && bank != plain && bank != plain + 1) {
    bank = bank < plain ? bank + 1 : bank - 1;
  }
  return bank != first && bank != last && !std::exchange(vertices_[bank].bank, true);
}

}  // namespace thalweg::kernels
