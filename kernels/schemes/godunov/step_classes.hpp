// Time-step classes: when each cell's local step ends, and for how long each of its fluxes holds.
//
// All cells meet at the ends of a global step, in which a cell takes 1, 2, 4, ... of its own. It is
// due when one ends, and a substep runs from one such time to the next. A face is solved when both
// its cells are due, and both use that flux until they are again, so volume is conserved.
#pragma once

#include "core/clock.hpp"
#include "schemes/godunov/layout.hpp"

namespace thalweg::kernels::godunov {

/// Times are shares of the global step. They are sums of powers of two, and so are exact.
struct Substep {
  double whole;  ///< The global step, s.
  double start;
  double end;
  double usual_rate;  ///< One that asks for `usual_substeps`, 1/s.
};

/// A cell's present local step. Rates are squared inverses of stable steps, 1/s2.
template <class Value>
struct CellTiming {
  Value since;  ///< The time of its state.
  Value until;  ///< The end of its step; 0 at a port, where cells take every substep.
  Value rate;
  Value governing_rate;  ///< See governing_rate_of().

  static THALWEG_INLINE CellTiming from(const Array<Value, 4>& record) {
    return {record[0], record[1], record[2], record[3]};
  }
  THALWEG_INLINE Array<Value, 4> record() const { return {{since, until, rate, governing_rate}}; }
};

/// The rate that a cell's neighbours must keep up with. If one of them is over twice as fast as the
/// cell, a front may be coming from there, and the others make ready for it.
template <class Value>
THALWEG_INLINE Value governing_rate_of(const Value& rate, const Value& nearby_rate) {
  return select(nearby_rate > 4.0F * rate, nearby_rate, rate);
}

/// Empty without local steps.
template <class Real>
struct StepClasses {
  using Value = Pack<Real>;

  Buffer<Substep> substep;
  Records<Real> timings;
  Columns<Real, 1> nearby_rates;  ///< The neighbours' greatest, when the cell was last due.
  Columns<Real, 1> due_at;        ///< The end of its step, unless a neighbour has cut it short.
  Buffer<Real> block_due_at;
  Columns<Real, 1> steps_ahead;  ///< s; zero in a cell that starts no step with this substep.
  /// By slot, in a cell that starts a step: for how long the side's flux will hold, s. Negative if
  /// it is an earlier flux that goes on. Zero in other cells.
  Buffer<Real> holds;
  Buffer<Real> face_depths;  ///< By slot: that for which its flux was found, m.

  StepClasses(DeviceMemory& memory, Index places, int sides)
      : substep(memory.allocate<Substep>("step_classes::substep", places > 0 ? 1 : 0)),
        timings(memory, "step_classes::timings", places),
        nearby_rates(memory, "step_classes::nearby_rates", places),
        due_at(memory, "step_classes::due_at", places),
        block_due_at(memory.allocate<Real>("step_classes::block_due_at", places / block_size)),
        steps_ahead(memory, "step_classes::steps_ahead", places),
        holds(
            memory.allocate<Real>("step_classes::holds", static_cast<std::size_t>(places) * sides)),
        face_depths(memory.allocate<Real>("step_classes::face_depths", holds.size())) {}

  THALWEG_INLINE bool local() const { return !substep.empty(); }

  /// Whether all cells meet at the end of this substep.
  THALWEG_INLINE bool closing() const { return !local() || substep[0].end == 1; }

  THALWEG_INLINE Value start() const { return constant<Value>(substep[0].start); }
  THALWEG_INLINE Value end() const { return constant<Value>(substep[0].end); }
  THALWEG_INLINE Value whole() const { return constant<Value>(substep[0].whole); }

  THALWEG_INLINE CellTiming<Value> timing(Index cell) const {
    return CellTiming<Value>::from(timings.load(cell));
  }

  /// Whether a step of the cell starts with this substep.
  THALWEG_INLINE MaskOf<Value> starts(Index cell) const {
    return steps_ahead.load(cell) > constant<Value>(0);
  }

  /// From the start of the substep to the end of a cell's step, s.
  THALWEG_INLINE Value time_left(const CellTiming<Value>& of_cell) const {
    return (max(of_cell.until, end()) - start()) * whole();
  }

  /// The share of the global step that a cell completes with this substep, or zero.
  THALWEG_INLINE Value share_done(Index cell) const {
    if (!local()) {
      return constant<Value>(1);
    }
    const auto due = due_at.load(cell) <= end();
    return any(due) ? zero_unless(due, end() - timing(cell).since) : constant<Value>(0);
  }

  /// Notes the end of the cells' steps. Returns where water has just come near.
  THALWEG_INLINE MaskOf<Value> complete(Index cell, const MaskOf<Value>& done,
                                        const Value& rate) const {
    const Value zero = constant<Value>(0);
    const CellTiming<Value> old = timing(cell);
    const CellTiming<Value> now{
        select(done, closing() ? zero : end(), old.since), old.until, select(done, rate, old.rate),
        select(done, governing_rate_of(rate, nearby_rates.load(cell)), old.governing_rate)};
    timings.store(cell, now.record());
    return old.governing_rate == zero && now.governing_rate > zero;
  }
};

}  // namespace thalweg::kernels::godunov
