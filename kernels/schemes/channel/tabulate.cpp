#include "schemes/channel/tabulate.hpp"

#include <algorithm>
#include <cmath>

#include "schemes/channel/subsections.hpp"
#include "storage/placement.hpp"

namespace thalweg::kernels {
namespace {

/// One section's layers, of which only the upstream halves are used.
class SectionLayers {
public:
  SectionLayers(const Model& model, const CrossSection& section, double coefficient)
      : section_(model, section, coefficient) {
    std::vector<double> depths = section_.depths();
    depths.push_back(3 * depths.back() + 10);
    for (std::size_t number = 1; number < depths.size(); ++number) {
      add_layers(depths[number - 1], depths[number]);
      most_conveyance_ = std::max(most_conveyance_, section_.at(depths[number]).conveyance);
    }
    const LayerPair last = shape_.back();
    Layer top = last.upstream.raised(depths.back() - last.depth);
    top.alpha_rate = top.beta_rate = 0;
    top.perimeter_rate = std::max(top.perimeter_rate, 0.0);
    shape_.push_back({depths.back(), top, {}});
  }

  std::vector<LayerPair> layers() const {
    std::vector<LayerPair> table;
    double low = 0;
    for (std::size_t number = 1; number < shape_.size(); ++number) {
      const double high = passage_at(shape_[number].depth);
      add_passages(shape_[number - 1], {shape_[number].depth, low, high}, table);
      low = high;
    }
    if (const Layer last = table.back().upstream; last.alpha_rate != 0) {
      table.push_back(shape_.back());
      table.back().upstream.passage = low;
      table.back().upstream.passage_rate = last.passage_rate;
    }
    return table;
  }

private:
  /// Halves the span until the lines between its ends are true in its middle.
  void add_layers(double low, double high) {
    // Level ground makes the width jump, so each end is looked at from within.
    const double inset = 1e-9 * (high - low) + 1e-12 * high;
    const Layer bottom = sample(low + inset);
    const Layer top = sample(high - inset);
    const auto rate = [&](double Layer::*value) {
      const double change = top.*value - bottom.*value;
      return std::abs(change) < 1e-13 * top.*value ? 0 : change / (high - low - 2 * inset);
    };
    Layer layer = bottom;
    layer.widening = rate(&Layer::width);
    layer.perimeter_rate = rate(&Layer::perimeter);
    layer.alpha_rate = rate(&Layer::alpha);
    layer.beta_rate = rate(&Layer::beta);
    layer = layer.raised(-inset);
    const auto is_true_at = [&](double share) {
      const Layer exact = sample(low + share * (high - low));
      const Layer guess = layer.raised(share * (high - low));
      return std::abs(guess.perimeter / exact.perimeter - 1) < 1e-4 &&
             std::abs(guess.alpha / exact.alpha - 1) < 2e-3;
    };
    if (high - low > 0.002 && !(is_true_at(0.5) && is_true_at(0.1))) {
      add_layers(low, (low + high) / 2);
      add_layers((low + high) / 2, high);
      return;
    }
    const Layer below =
        shape_.empty() ? Layer{} : shape_.back().upstream.raised(low - shape_.back().depth);
    layer.area = below.area;
    layer.moment = below.moment;
    layer.width = std::max(layer.width, 0.0);
    shape_.push_back({low, layer, {}});
  }

  /// The width, the perimeter and the coefficients. Over a ledge the conveyance is held at what it
  /// was below, or one discharge would have two normal depths.
  Layer sample(double depth) const {
    const Subsections::Sample water = section_.at(depth);
    const double radius =
        std::pow(std::max(water.conveyance, most_conveyance_) / water.area, 1 / section_.power());
    return {0, 0, water.width, 0, water.area / radius, 0, water.alpha, 0, water.beta, 0, 0, 0};
  }

  double passage_at(double head) const {
    double most = 0;
    for (auto pair = shape_.begin(); pair + 1 != shape_.end() && pair->depth < head; ++pair) {
      const double rise =
          pair->upstream.critical_rise(head - pair->depth, pair[1].depth - pair->depth);
      most = std::max(most, pair->upstream.raised(rise).load(head - pair->depth - rise));
    }
    return std::cbrt(most);
  }

  /// The top of a layer, and the passages at its floor and there.
  struct Span {
    double top;
    double low;
    double high;
  };

  void add_passages(LayerPair pair, const Span& span, std::vector<LayerPair>& table) const {
    const double half = (span.top - pair.depth) / 2;
    const double middle = passage_at(pair.depth + half);
    if (half > 0.002 && std::abs(span.low + span.high - 2 * middle) > 4e-3 * middle) {
      add_passages(pair, {pair.depth + half, span.low, middle}, table);
      add_passages({pair.depth + half, pair.upstream.raised(half), {}},
                   {span.top, middle, span.high}, table);
      return;
    }
    pair.upstream.passage = span.low;
    pair.upstream.passage_rate = (span.high - span.low) / (2 * half);
    table.push_back(pair);
  }

  Subsections section_;
  std::vector<LayerPair> shape_;  ///< Without the passages.
  double most_conveyance_ = 0;    ///< Below the layers that are being added.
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

SectionTables::SectionTables(const Model& model)
    : gravity(model.physics.gravity), manning(model.friction.law != FrictionLaw::drag) {
  const Channel& channel = *model.channel;
  const auto coefficient = [&](Index cell) {
    return channel.has_roughness() ? 1 : value_in(model.friction.coefficient, cell);
  };
  const auto survey = [&](Index section, Index cell) {
    return SectionLayers(model, channel.sections[section], coefficient(cell)).layers();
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
    const Station& after = cells.back();
    const Station& before = cells[std::max(cell - 1, 0)];
    const double straight =
        (before.bed * after.length + after.bed * before.length) / (before.length + after.length);
    const bool uniform =
        after_uniform && uniform_reach && std::abs(face.bed - straight) < 1e-9 * before.length;
    const double roughness = (before.roughness * before.length + after.roughness * after.length) /
                             (before.length + after.length);
    faces.push_back({begin, after.end, face.share, face.bed, roughness, 0, uniform});
  }
  faces.push_back(
      {begin, cells.back().end, 1, channel.faces.back().bed, cells.back().roughness, 0, false});
}

Sections SectionTables::allocate(DeviceMemory& memory) const {
  return {memory.allocate<LayerPair>("sections::layers", layers.size()),
          memory.allocate<Station>("sections::cells", cells.size()),
          memory.allocate<Station>("sections::faces", faces.size()), gravity, manning};
}

void SectionTables::fill(const Sections& sections) const {
  upload(sections.layers, layers);
  upload(sections.cells, cells);
  upload(sections.faces, faces);
}

}  // namespace thalweg::kernels
