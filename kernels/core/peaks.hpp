// The maxima and arrival times, taken at every step.
#pragma once

#include "core/clock.hpp"
#include "portable/arrays.hpp"
#include "storage/archive.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

template <class Real>
struct Peaks {
  enum Column { depth, speed, depth_speed, count };
  static constexpr const char* saved_wave_arrivals = "peaks/wave_arrival";

  Columns<Real, count> values;
  Columns<Real, 1> arrival_times;
  /// Minus the initial depth, m, until the water has risen by the arrival depth; then that time, s.
  Columns<Real, 1> wave_arrivals;
  Buffer<Clock> clock;
  Real arrival_depth;

  Peaks(DeviceMemory& memory, Index places, const Model& model, const Buffer<Clock>& time)
      : values(memory, "peaks::values", places),
        arrival_times(memory, "peaks::arrival_times", places),
        wave_arrivals(memory, "peaks::wave_arrivals", places),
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

  /// For a saved state that lacks the waves' arrivals. Of those that are past, only the ones on
  /// ground that started dry are known.
  void infer_wave_arrivals(const Archive& state) const {
    state.on_host(values.numbers, [&](const Real* numbers) {
      state.on_host(arrival_times.numbers, [&](const Real* times) {
        state.on_host(wave_arrivals.numbers, [&](Real* waves) {
          for (Index place = 0; place < static_cast<Index>(wave_arrivals.numbers.size()); ++place) {
            if (numbers[values.position(place, depth)] + waves[place] > arrival_depth) {
              waves[place] = waves[place] == 0 ? times[place] : static_cast<Real>(NAN);
            }
          }
        });
      });
    });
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
    if (any(new_depth > deepest)) {
      record_arrivals(cell, new_depth, deepest);
    }
  }

  template <class Value>
  THALWEG_INLINE void record_arrivals(Index cell, const Value& new_depth,
                                      const Value& deepest) const {
    const Value zero = constant<Value>(0);
    const double time = clock[0].time;
    const auto arrived = new_depth > Value(arrival_depth) && deepest <= Value(arrival_depth);
    if (any(arrived)) {
      arrival_times.store(
          cell, 0,
          select(arrived, constant<Value>(time), arrival_times.template load<Value>(cell)));
    }
    const auto wave = wave_arrivals.template load<Value>(cell);
    const auto risen = wave <= zero && new_depth + wave > Value(arrival_depth);
    if (time == 0) {
      wave_arrivals.store(cell, 0, zero - new_depth);
    } else if (any(risen)) {
      wave_arrivals.store(cell, 0, select(risen, constant<Value>(time), wave));
    }
  }

  /// The domain finds the maximum level from the maximum depth.
  THALWEG_INLINE Real at(Index cell, Field::Kind kind) const {
    if (kind == Field::arrival_time) {
      return values.at(cell, depth) > arrival_depth ? arrival_times.at(cell)
                                                    : static_cast<Real>(NAN);
    }
    if (kind == Field::wave_arrival_time) {
      return wave_arrivals.at(cell) > 0 ? wave_arrivals.at(cell) : static_cast<Real>(NAN);
    }
    return values.at(cell, kind == Field::max_speed
                               ? speed
                               : (kind == Field::max_depth_speed ? depth_speed : depth));
  }
};

}  // namespace thalweg::kernels
