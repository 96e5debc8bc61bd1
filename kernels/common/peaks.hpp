// The maxima and arrival times, taken at every step.
#pragma once

#include "common/archive.hpp"
#include "common/clock.hpp"
#include "portable/arrays.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

template <class Real>
struct Peaks {
  enum Column { depth, speed, depth_speed, count };

  Columns<Real, count> values;
  Columns<Real, 1> arrival_times;
  Buffer<Clock> clock;
  Real arrival_depth;

  Peaks(DeviceMemory& memory, Index places, const Model& model, const Buffer<Clock>& time)
      : values(memory, "peaks::values", places),
        arrival_times(memory, "peaks::arrival_times", places),
        clock(time),
        arrival_depth(static_cast<Real>(model.arrival_depth)) {}

  void archive(const Archive& state) const {
    state.on_host(values.numbers, [&](Real* numbers) {
      int column = 0;
      for (const char* name : {"peaks/depth", "peaks/speed", "peaks/depth_speed"}) {
        state.cells(name,
                    [&](Index place) -> Real& { return numbers[values.position(place, column)]; });
        ++column;
      }
    });
    state.column("peaks/arrival_time", arrival_times.numbers);
  }

  /// A NaN leaves them as they are.
  template <class Value>
  THALWEG_INLINE void record(Index cell, const Value& new_depth, const Value& new_speed) const {
    const auto deepest = values.template load<Value>(cell, depth);
    const auto fastest = values.template load<Value>(cell, speed);
    const auto strongest = values.template load<Value>(cell, depth_speed);
    const Value product = new_depth * new_speed;
    if (!any(new_depth > deepest || new_speed > fastest || product > strongest)) {
      return;
    }
    values.store(cell, depth, select(new_depth > deepest, new_depth, deepest));
    values.store(cell, speed, select(new_speed > fastest, new_speed, fastest));
    values.store(cell, depth_speed, select(product > strongest, product, strongest));
    const auto arrived = new_depth > Value(arrival_depth) && deepest <= Value(arrival_depth);
    if (any(arrived)) {
      arrival_times.store(cell, 0,
                          select(arrived, constant<Value>(clock[0].time),
                                 arrival_times.template load<Value>(cell)));
    }
  }

  /// The level is the engine's to find, from the depth.
  THALWEG_INLINE Real at(Index cell, Field::Kind kind) const {
    if (kind == Field::arrival_time) {
      return values.at(cell, depth) > arrival_depth ? arrival_times.at(cell)
                                                    : static_cast<Real>(NAN);
    }
    return values.at(cell, kind == Field::max_speed
                               ? speed
                               : (kind == Field::max_depth_speed ? depth_speed : depth));
  }
};

}  // namespace thalweg::kernels
