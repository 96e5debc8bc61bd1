// Per cell: the predictor and the corrector of Catella, Paris and Solari (2008), Eq. 11, 12 and 14.
#pragma once

#include "catella/faces.hpp"
#include "common/flat_engine.hpp"

namespace thalweg::kernels::catella {

/// The loads of a cell's two faces together.
THALWEG_INLINE Load net_load(const FaceResult& before, const FaceResult& after) {
  return {before.loads.right.thrust - after.loads.left.thrust,
          before.loads.right.drag + after.loads.left.drag};
}

/// Friction is implicit.
THALWEG_INLINE double accelerated(double discharge, const Load& load, double step_over_length) {
  const double free = discharge + step_over_length * load.thrust;
  return free * friction_factor(load.drag, abs(free), step_over_length);
}

struct Prediction {
  double discharge;  ///< m3/s
  Load load;
  double fastest;  ///< The most speed that the cell can have after the step, m/s.
};

struct PredictDischarge {
  static constexpr const char* label = "thalweg::catella::predict_discharge";
  Reaches now;
  Buffer<FaceResult> faces;
  Buffer<Clock> clock;
  Buffer<Prediction> predictions;

  THALWEG_INLINE void operator()(Index cell) const {
    const FaceResult& before = faces[cell];
    const FaceResult& after = faces[cell + 1];
    const double ratio = clock[0].step / now.sections.cells[cell].length;
    const Load load = net_load(before, after);
    const double fall = abs(now.sections.faces[cell].bed - now.sections.faces[cell + 1].bed);
    predictions[cell] = {accelerated(now.streams[cell].discharge, load, ratio), load,
                         max(before.fastest, after.fastest) + now.sections.gravity * ratio * fall};
  }
};

/// Corrects the area first, so that the corrector of the discharge can see it. As printed, the
/// scheme is Heun's method on waves that nothing damps, and below a Froude number of 0.3 they grow.
struct CorrectArea {
  static constexpr const char* label = "thalweg::catella::correct_area";
  Reaches now;
  Buffer<FaceResult> faces;
  Buffer<Prediction> predictions;
  FlatFlow flow;
  Sources<double> sources;
  Buffer<double> plan_areas;
  Tally tally;
  Ends ends;
  Buffer<double> volumes;  ///< After the step, m3.
  Buffer<Stream> middle;

  /// 1 in slow flow, and 0 in fast flow, where the scheme is stable only as printed.
  THALWEG_INLINE double calm(Index cell) const {
    const Stream& stream = now.streams[cell];
    return clamp(1.5 - 2 * abs(stream.squared_froude(stream.discharge, now.sections.gravity)), 0.0,
                 1.0);
  }

  /// With `corrected`, the mean over the step. In calm water it leans to the prediction as far as
  /// is stable, which damps the shortest waves.
  THALWEG_INLINE double wanted(Index face, bool corrected) const {
    if (face < 0 || face > now.count()) {
      return 0;
    }
    const FaceResult& result = faces[face];
    const auto part = [&](double share, Index cell) {
      if (share == 0) {
        return 0.0;
      }
      const double start = now.streams[cell].discharge;
      const double courant = flow.clock()[0].step * max(faces[cell].rate, faces[cell + 1].rate);
      const double lean = 0.5 + calm(cell) * clamp(0.48 / square(courant) - 0.5, 0.0, 0.25);
      return share * (corrected ? start + lean * (predictions[cell].discharge - start) : start);
    };
    return result.given + part(result.of_left, face - 1) + part(result.of_right, face);
  }

  /// No cell gives more than it holds. `opposite` is what the donor's other face wants to take.
  THALWEG_INLINE double granted(double discharge, Index donor, double opposite) const {
    if (donor < 0 || donor >= now.count()) {
      return discharge;
    }
    const double demand = flow.clock()[0].step * (abs(discharge) + positive_part(opposite));
    const double supply = (1 - 8 * epsilon<double>()) * flow.water[donor].volume;
    return demand > supply ? discharge * (supply / demand) : discharge;
  }

  THALWEG_FLATTENED void operator()(Index cell) const {
    const double step = flow.clock()[0].step;
    if (step == 0) {
      return;
    }
    const double first = wanted(cell, true);
    const double second = wanted(cell + 1, true);
    const double entering = first > 0 ? granted(first, cell - 1, -wanted(cell - 1, true))
                                      : granted(first, cell, second);
    const double leaving = second > 0 ? granted(second, cell, -first)
                                      : granted(second, cell + 1, wanted(cell + 2, true));
    record(cell, entering, leaving, step);

    const Station& station = now.sections.cells[cell];
    const double gained = flow.water[cell].volume + sources.gain_of_one(cell) * plan_areas[cell];
    volumes[cell] = positive_part(gained + step * (entering - leaving));
    const double lead = calm(cell);
    const double predicted =
        lead == 1 ? 0
                  : positive_part(gained + step * (wanted(cell, false) - wanted(cell + 1, false)));
    const double area = (lead * volumes[cell] + (1 - lead) * predicted) / station.length;
    const double most = area * predictions[cell].fastest;
    middle[cell] = {now.sections.at_area(station, area),
                    clamp(predictions[cell].discharge, -most, most), now.sections.gravity};
  }

  THALWEG_INLINE void record(Index cell, double entering, double leaving, double step) const {
    flow.note_outflow(cell, Channel::upstream_side, -entering);
    flow.note_outflow(cell, Channel::downstream_side, leaving);
    if (cell == 0 && ends.upstream != none) {
      tally.add(ends.upstream, -step * entering, 1);
    }
    if (cell == now.count() - 1 && ends.downstream != none) {
      tally.add(ends.downstream, step * leaving, 1);
    }
  }
};

THALWEG_INLINE void publish(const FlatFlow& flow, Index cell, double volume, const Stream& stream,
                            const FaceResult& before, const FaceResult& after,
                            std::uint64_t& limit) {
  const double length = flow.lengths[cell];
  const double speed = flow.publish(
      cell, {volume, stream.water.depth, stream.water.width * length, {stream.velocity(), 0}});
  // The cell's own rate comes first, to pass on a NaN.
  limit_step(max((speed + stream.celerity(flow.gravity)) / length, max(before.rate, after.rate)),
             cell, limit);
}

struct CorrectDischarge {
  static constexpr const char* label = "thalweg::catella::correct_discharge";
  Reaches now;
  Buffer<Stream> middle;
  Buffer<FaceResult> faces;
  Buffer<Prediction> predictions;
  Buffer<double> volumes;
  FlatFlow flow;

  THALWEG_FLATTENED void operator()(Index cell, std::uint64_t& limit) const {
    const double step = flow.clock()[0].step;
    if (step == 0) {
      return;
    }
    const FaceResult& before = faces[cell];
    const FaceResult& after = faces[cell + 1];
    const Station& station = now.sections.cells[cell];
    const Load first = predictions[cell].load;
    const Load second = net_load(before, after);
    const Load mean{(first.thrust + second.thrust) / 2, (first.drag + second.drag) / 2};
    const double discharge = accelerated(now.streams[cell].discharge, mean, step / station.length);
    const double area = volumes[cell] / station.length;
    const double most = area * predictions[cell].fastest;
    now.streams[cell] = {
        area == middle[cell].water.area ? middle[cell].water : now.sections.at_area(station, area),
        clamp(discharge, -most, most), now.sections.gravity};
    publish(flow, cell, volumes[cell], now.streams[cell], before, after, limit);
  }
};

/// A state's depth and discharge are uploaded; this works out the rest.
struct CompleteStreams {
  static constexpr const char* label = "thalweg::catella::complete_streams";
  Reaches now;

  THALWEG_INLINE void operator()(Index cell) const {
    Stream& stream = now.streams[cell];
    stream = {now.sections.at_depth(now.sections.cells[cell], stream.water.depth), stream.discharge,
              now.sections.gravity};
  }
};

struct SettleStreams {
  static constexpr const char* label = "thalweg::catella::settle_streams";
  Reaches now;
  Buffer<FaceResult> faces;
  FlatFlow flow;

  THALWEG_INLINE void operator()(Index cell, std::uint64_t& limit) const {
    const Stream& stream = now.streams[cell];
    publish(flow, cell, stream.water.area * flow.lengths[cell], stream, faces[cell],
            faces[cell + 1], limit);
    // A front runs onto dry ground at twice the wave speed.
    limit_step(max(faces[cell].fastest, faces[cell + 1].fastest) / flow.lengths[cell], cell, limit);
  }
};

}  // namespace thalweg::kernels::catella
