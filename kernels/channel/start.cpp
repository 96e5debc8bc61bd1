#include "channel/start.hpp"

#include <algorithm>
#include <sstream>

namespace thalweg::kernels {
namespace {

Layer layer_at(const SectionTables& tables, Index cell, double depth) {
  const Station& station = tables.cells[cell];
  const LayerPair& pair =
      *(std::partition_point(tables.layers.begin() + station.begin + 1,
                             tables.layers.begin() + station.end,
                             [&](const LayerPair& one) { return one.depth <= depth; }) -
        1);
  return pair.blend(station.share).raised(depth - pair.depth);
}

ChannelStart given_start(const Model& model, const SectionTables& tables) {
  const InitialState& initial = model.initial;
  ChannelStart start;
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    const double depth = initial_depth(model, cell);
    start.depths.push_back(depth);
    start.discharges.push_back(value_in(initial.discharge, cell) +
                               value_in(initial.velocity_x, cell) *
                                   layer_at(tables, cell, depth).area);
  }
  return start;
}

void hold_at_start(Series& series) {
  if (series.empty()) {
    return;
  }
  const auto next = std::find_if(series.knots.begin(), series.knots.end(),
                                 [](const Series::Knot& knot) { return knot.argument > 0; });
  const Series::Knot after = next == series.knots.end() ? series.knots.back() : *next;
  const Series::Knot before = next == series.knots.begin() ? after : next[-1];
  const double span = after.argument - before.argument;
  series = Series::constant(before.value -
                            (span > 0 ? (after.value - before.value) * before.argument / span : 0));
}

Model held_at_start(Model model) {
  for (Boundary& boundary : model.boundaries) {
    if (boundary.type != BoundaryType::rating) {
      hold_at_start(boundary.value);
    }
    hold_at_start(boundary.depth);
  }
  for (Inflow& inflow : model.inflows) {
    hold_at_start(inflow.discharge);
  }
  std::for_each(model.rain.series.begin(), model.rain.series.end(), hold_at_start);
  model.scheme.fixed_step.reset();
  model.gauges.clear();
  model.transects.clear();
  return model;
}

/// A rough backwater from the outlet, from which the flow settles sooner than from a dry bed.
ChannelStart first_guess(const Model& held, const SectionTables& tables) {
  const Index count = held.cell_count();
  double inflow = 0;
  double level = -HUGE_VAL;
  for (const Boundary& boundary : held.boundaries) {
    const double sign = boundary.sides.front().number == Channel::upstream_side ? 1 : -1;
    if (boundary.type == BoundaryType::discharge) {
      inflow = sign * boundary.value.knots.front().value;
    } else if (boundary.type == BoundaryType::level) {
      level = level > -HUGE_VAL ? std::min(level, boundary.value.knots.front().value)
                                : boundary.value.knots.front().value;
    }
  }
  ChannelStart start{std::vector<double>(count), std::vector<double>(count, inflow)};
  const double gravity = held.physics.gravity;
  for (Index number = 0; number < count; ++number) {
    const Index cell = inflow < 0 ? number : count - 1 - number;
    const Station& station = tables.cells[cell];
    const auto too_shallow = [&](double depth) {
      const Layer layer = layer_at(tables, cell, depth);
      const double head = square(inflow / layer.area) / gravity;
      const double slope = head * resistance_of(held.friction.law == FrictionLaw::manning,
                                                station.roughness, layer.area / layer.perimeter);
      return head * layer.width > layer.area ||
             station.bed + depth < level + slope * station.length;
    };
    double low = 0;
    double high = 1e4;
    for (int step = 0; step < 45; ++step) {
      (too_shallow((low + high) / 2) ? low : high) = (low + high) / 2;
    }
    start.depths[cell] = low;
    level = low > 0 ? station.bed + low : level;
  }
  return start;
}

}  // namespace

ChannelStart find_start(const Model& model, const SectionTables& tables,
                        const ChannelEngineMaker& make) {
  if (!model.initial.steady) {
    return given_start(model, tables);
  }
  const Model held = held_at_start(model);
  ChannelStart start = first_guess(held, tables);
  const std::unique_ptr<Engine> engine = make(held, start);

  // Looked at after a wave has had time to cross the channel a few times, and given up on when it
  // has long stopped getting steadier.
  const std::int64_t steps = 200 + 4 * std::int64_t{model.cell_count()};
  double change = HUGE_VAL;
  double least = HUGE_VAL;
  for (int idle = 0; idle < 8 && change > 1e-8; ++idle) {
    engine->advance_towards(engine->progress().time + 1e9, steps);
    const ChannelStart next{engine->field(Field::depth), engine->field(Field::discharge)};
    const double deepest = *std::max_element(next.depths.begin(), next.depths.end());
    change = 0;
    for (std::size_t cell = 0; cell < next.depths.size(); ++cell) {
      change =
          std::max(change, std::abs(next.depths[cell] - start.depths[cell]) / (deepest + 1e-9));
    }
    idle = change < 0.9 * least ? -1 : idle;
    least = std::min(least, change);
    start = next;
  }
  if (change > 1e-2) {
    std::ostringstream text;
    text << "the flow does not become steady for the start: its depths still change by "
         << 100 * change << "%. Can all that enters leave?";
    throw RunError(text.str());
  }
  return start;
}

}  // namespace thalweg::kernels
