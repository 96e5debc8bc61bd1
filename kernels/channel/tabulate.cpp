#include "channel/tabulate.hpp"

#include <algorithm>
#include <cmath>

#include "common/placement.hpp"

namespace thalweg::kernels {
namespace {

/// The wet part of the ground between two vertices.
struct Strip {
  double width;  ///< Negative under an overhang.
  double length;
  double shallow;  ///< The depth at one end.
  double deep;
};

Strip wet_strip(const CrossSection::Vertex& from, const CrossSection::Vertex& to, double thalweg,
                double depth) {
  const double low = std::max(std::min(from.elevation, to.elevation) - thalweg, 0.0);
  const double high = std::max(std::max(from.elevation, to.elevation) - thalweg, 0.0);
  const double wet = depth >= high ? 1 : (depth > low ? (depth - low) / (high - low) : 0);
  return {wet * (to.offset - from.offset), wet * std::hypot(to.offset - from.offset, high - low),
          std::max(depth - high, 0.0), std::max(depth - low, 0.0)};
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

class Surveyor {
public:
  /// `coefficient` is that of friction near the section, for one that has none of its own.
  Surveyor(const Model& model, const CrossSection& section, double coefficient)
      : model_(model),
        vertices_(section.vertices),
        thalweg_(section.thalweg()),
        coefficient_(coefficient) {}

  /// Only a layer's upstream half is used.
  std::vector<LayerPair> layers() const {
    std::vector<double> depths{0};
    for (const CrossSection::Vertex& vertex : vertices_) {
      depths.push_back(std::max(vertex.elevation - thalweg_, 0.0));
    }
    std::sort(depths.begin(), depths.end());
    depths.erase(
        std::unique(depths.begin(), depths.end(), [](double a, double b) { return b - a < 1e-7; }),
        depths.end());
    depths.push_back(3 * depths.back() + 10);
    std::vector<LayerPair> table;
    for (std::size_t number = 1; number < depths.size(); ++number) {
      add_layers(depths[number - 1], depths[number], table);
    }
    if (const LayerPair last = table.back(); last.upstream.alpha_rate != 0) {
      Layer top = last.upstream.raised(depths.back() - last.depth);
      top.alpha_rate = top.beta_rate = 0;
      top.perimeter_rate = std::max(top.perimeter_rate, 0.0);
      table.push_back({depths.back(), top, {}});
    }
    return table;
  }

private:
  /// Halves the span until the lines between its ends are true in its middle.
  void add_layers(double low, double high, std::vector<LayerPair>& table) const {
    // Level ground makes the width jump, so each end is looked at from within.
    const double inset = 1e-9 * (high - low) + 1e-12 * high;
    const Layer bottom = sample(low + inset);
    const Layer top = sample(high - inset);
    const auto rate = [&](double Layer::*value) {
      const double change = top.*value - bottom.*value;
      return std::abs(change) < 1e-13 * top.*value ? 0 : change / (high - low - 2 * inset);
    };
    Layer layer = Layer{0,
                        0,
                        bottom.width,
                        rate(&Layer::width),
                        bottom.perimeter,
                        rate(&Layer::perimeter),
                        bottom.alpha,
                        rate(&Layer::alpha),
                        bottom.beta,
                        rate(&Layer::beta)}
                      .raised(-inset);
    const Layer middle = sample((low + high) / 2);
    const Layer guess = layer.raised((high - low) / 2);
    if (high - low > 0.002 && (std::abs(guess.perimeter / middle.perimeter - 1) > 1e-4 ||
                               std::abs(guess.alpha / middle.alpha - 1) > 2e-3)) {
      add_layers(low, (low + high) / 2, table);
      add_layers((low + high) / 2, high, table);
      return;
    }
    const Layer below =
        table.empty() ? Layer{} : table.back().upstream.raised(low - table.back().depth);
    layer.area = below.area;
    layer.moment = below.moment;
    layer.width = std::max(layer.width, 0.0);
    table.push_back({low, layer, {}});
  }

  /// The width, the perimeter and the coefficients. Subsections are parted by vertical lines that
  /// have no friction.
  Layer sample(double depth) const {
    const bool manning = model_.friction.law != FrictionLaw::drag;
    const double power = manning ? 2.0 / 3 : 0.5;
    const auto wall = [&](const CrossSection::Vertex& end) {
      return model_.channel->wide ? 0
                                  : std::max(depth - std::max(end.elevation - thalweg_, 0.0), 0.0);
    };
    Spread subsections;
    Spread verticals;
    double width = 0;
    double area = 0;
    double perimeter = wall(vertices_.front());
    for (std::size_t number = 1; number < vertices_.size(); ++number) {
      const CrossSection::Vertex& from = vertices_[number - 1];
      const CrossSection::Vertex& to = vertices_[number];
      const Strip strip = wet_strip(from, to, thalweg_, depth);
      const bool last = number + 1 == vertices_.size();
      const bool rough = !std::isnan(from.manning);
      width += strip.width;
      area += strip.width * (strip.shallow + strip.deep) / 2;
      perimeter += strip.length + (last ? wall(to) : 0);
      add_verticals(strip, rough ? from.manning : coefficient_, verticals);
      // A subsection that is only a wall, or an overhang, joins the next.
      const bool parted = to.bank || (rough && to.manning != from.manning);
      if (area > 0 && (last || parted)) {
        subsections.add(area, std::pow(area / perimeter, power) / (rough ? from.manning : 1));
        area = perimeter = 0;
      }
    }
    const Spread& spread = verticals.area > 0 ? verticals : subsections;
    const double radius = std::pow(subsections.discharge / subsections.area, 1 / power);
    return {0, 0, width, 0, subsections.area / radius, 0, spread.alpha(), 0, spread.beta(), 0};
  }

  /// Catella, Paris and Solari (2008), Eq. 8 and 16. Each vertical has the logarithmic profile
  /// whose mean speed is that of the friction law, but no rougher than a Chezy coefficient of 5.
  void add_verticals(const Strip& strip, double coefficient, Spread& spread) const {
    if (!model_.scheme.logarithmic_profile || strip.width <= 0 || coefficient == 0) {
      return;
    }
    constexpr int pieces = 8;
    constexpr double inverse_karman = 2.5;
    for (int piece = 0; piece < pieces; ++piece) {
      const double depth = strip.shallow + (strip.deep - strip.shallow) * (piece + 0.5) / pieces;
      const double chezy =
          model_.friction.law == FrictionLaw::drag
              ? 1 / std::sqrt(coefficient)
              : std::pow(depth, 1.0 / 6) / (coefficient * std::sqrt(model_.physics.gravity));
      const double shear = inverse_karman / std::max(chezy, 5.0);
      spread.add(depth * strip.width / pieces, chezy * std::sqrt(depth), square(shear),
                 -2 * shear * square(shear));
    }
  }

  const Model& model_;
  const std::vector<CrossSection::Vertex>& vertices_;
  double thalweg_;
  double coefficient_;
};

void merge(const std::vector<LayerPair>& upstream, const std::vector<LayerPair>& downstream,
           std::vector<LayerPair>& pairs) {
  auto first = upstream.begin();
  auto second = downstream.begin();
  for (double depth = 0; depth < HUGE_VAL;) {
    pairs.push_back({depth, first->upstream.raised(depth - first->depth),
                     second->upstream.raised(depth - second->depth)});
    const double next_first = first + 1 == upstream.end() ? HUGE_VAL : first[1].depth;
    const double next_second = second + 1 == downstream.end() ? HUGE_VAL : second[1].depth;
    depth = std::min(next_first, next_second);
    first += next_first == depth ? 1 : 0;
    second += next_second == depth ? 1 : 0;
  }
}

bool is_prismatic(const std::vector<LayerPair>& layers, const Station& cell) {
  return std::all_of(&layers[cell.begin], &layers[cell.end - 1] + 1, [](const LayerPair& pair) {
    return std::abs(pair.upstream.area - pair.downstream.area) <= 1e-9 * pair.upstream.area &&
           std::abs(pair.upstream.width - pair.downstream.width) <=
               1e-9 * pair.upstream.width + 1e-12;
  });
}

}  // namespace

SectionTables::SectionTables(const Model& model) {
  const Channel& channel = *model.channel;
  const auto coefficient = [&](Index cell) {
    return channel.has_roughness() ? 1 : value_in(model.friction.coefficient, cell);
  };
  const auto survey = [&](Index section, Index cell) {
    return Surveyor(model, channel.sections[section], coefficient(cell)).layers();
  };
  std::vector<LayerPair> upstream = survey(0, 0);
  Index begin = 0;
  bool uniform_reach = false;
  for (Index cell = 0; cell < channel.cell_count(); ++cell) {
    const Channel::Face& face = channel.faces[cell];
    const bool after_uniform = uniform_reach;
    if (face.share == 0) {
      std::vector<LayerPair> downstream = survey(face.section + 1, cell);
      begin = static_cast<Index>(layers.size());
      merge(upstream, downstream, layers);
      upstream = std::move(downstream);
    }
    const double next_share =
        channel.faces[cell + 1].share == 0 ? 1 : channel.faces[cell + 1].share;
    cells.push_back({begin, static_cast<Index>(layers.size()), (face.share + next_share) / 2,
                     channel.bed(cell), roughness_of(model, coefficient(cell)),
                     channel.length(cell), false});
    uniform_reach = face.share == 0 ? is_prismatic(layers, cells.back()) : uniform_reach;
    faces.push_back(
        {begin, cells.back().end, face.share, face.bed, 0, 0, after_uniform && uniform_reach});
  }
  faces.push_back({begin, cells.back().end, 1, channel.faces.back().bed, 0, 0, false});
}

Sections SectionTables::allocate(DeviceMemory& memory, const Model& model) const {
  return {memory.allocate<LayerPair>("sections::layers", layers.size()),
          memory.allocate<Station>("sections::cells", cells.size()),
          memory.allocate<Station>("sections::faces", faces.size()), model.physics.gravity,
          model.friction.law == FrictionLaw::manning};
}

void SectionTables::fill(const Sections& sections) const {
  upload(sections.layers, layers);
  upload(sections.cells, cells);
  upload(sections.faces, faces);
}

}  // namespace thalweg::kernels
