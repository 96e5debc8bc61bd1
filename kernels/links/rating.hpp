// `type: rating`. A table gives the total outflow against the level. Its last piece goes on
// upwards, and nothing leaves below its first level.
#pragma once

#include "links/discharge.hpp"

namespace thalweg::kernels {

struct RatingLaw : Law {
  /// The outflow is where the table meets the outgoing characteristic. Reading the table at the
  /// present level instead would be unstable if it is steep.
  template <class Now>
  static THALWEG_INLINE Condition condition(const Ports& ports, const Port& port,
                                            const Now& /*now*/) {
    const PortSection present(ports, port, 0);
    const PortSection section(
        ports, port, positive_part(level_of(ports.series, port, present.outflow) - present.level));
    const auto surplus = [&](const Series::Knot& knot) {
      return section.outflow - section.admittance * (knot.argument - section.level) - knot.value;
    };
    const auto [low, high] =
        piece(ports.series, port, [&](const Series::Knot& knot) { return surplus(knot) > 0; });
    const double share = surplus(low) / max(surplus(low) - surplus(high), tiny<double>());
    const double outflow = surplus(low) < 0 ? max(low.value + surplus(low), min(low.value, 0.0))
                                            : low.value + share * (high.value - low.value);
    return share_out(ports, port, -outflow, section.level, 0);
  }

  static THALWEG_INLINE FaceFlux<double> flux(const PortSide& side, const PortWater& water) {
    return DischargeLaw::flux(side, water);
  }

  static THALWEG_INLINE Release release(const PortSide& side, const FlowSection& section) {
    const auto [low, high] = piece(side.series, *side.port, [&](const Series::Knot& knot) {
      return knot.argument < section.level;
    });
    const double share = side.condition.shared ? side.condition.per_conveyance * side.weight() : 1;
    if (section.level < low.argument) {
      return {share * min(low.value, 0.0), 0};
    }
    const double growth = (high.value - low.value) / (high.argument - low.argument);
    return {share * (low.value + growth * (section.level - low.argument)), share * growth};
  }

private:
  struct Piece {
    Series::Knot low;
    Series::Knot high;
  };

  /// The first whose upper knot is not `too_low`, or else the last.
  template <class TooLow>
  static THALWEG_INLINE Piece piece(const SeriesTable& series, const Port& port,
                                    const TooLow& too_low) {
    Index next = port.value.begin + 1;
    while (next < port.value.end - 1 && too_low(series.knots[next])) {
      ++next;
    }
    return {series.knots[next - 1], series.knots[next]};
  }

  /// The level at which the table lets out `outflow`, within its range.
  static THALWEG_INLINE double level_of(const SeriesTable& series, const Port& port,
                                        double outflow) {
    const auto [low, high] =
        piece(series, port, [&](const Series::Knot& knot) { return knot.value < outflow; });
    const double share = (outflow - low.value) / max(high.value - low.value, tiny<double>());
    return low.argument + clamp(share, 0.0, 1.0) * (high.argument - low.argument);
  }
};

}  // namespace thalweg::kernels
