// Where a domain keeps each cell on the device (its place), for code shared by schemes. Host code.
#pragma once

#include <functional>

#include "portable/arrays.hpp"
#include "thalweg/model.hpp"

namespace thalweg::kernels {

/// A side on the domain's boundary. Lengths and elevations in metres.
struct SideShape {
  Vector<double> normal;
  double length;
  double low_bed;   ///< At one end.
  double high_bed;  ///< At the other.
  double bed_fall;  ///< From the cell's centre to the side.
  double distance;  ///< From the cell's centre.
  Index slot;
  Index facing_slot;  ///< Where what comes in through the side is looked for.
};

class Placement {
public:
  /// Of the first cell, the first place, and how many follow one another in both.
  using RunVisitor = std::function<void(Index, Index, Index)>;

  virtual ~Placement() = default;

  /// Cells sleep and wake in units of this many blocks.
  virtual int blocks_per_unit() const = 0;
  virtual Index places() const = 0;
  virtual Index place(Index cell) const = 0;
  virtual Index cell(Index place) const = 0;
  virtual void for_runs(const RunVisitor& visit) const = 0;

  /// The perimeter over twice the area, 1/m.
  virtual double inverse_radius(Index cell) const = 0;
  virtual SideShape shape(Side side) const = 0;

  /// How far the device's mean bed lies above the model's, m.
  virtual double bed_rounding(Index /*cell*/) const { return 0; }

  /// Calls `visit(cell, place)` for every cell.
  template <class Visit>
  void for_cells(const Visit& visit) const {
    for_runs([&](Index first_cell, Index first_place, Index count) {
      for (Index offset = 0; offset < count; ++offset) {
        visit(first_cell + offset, first_place + offset);
      }
    });
  }
};

/// Stores `value(cell)` for each cell, unless the column is empty.
template <class Real, class Number, class Value>
void fill_column(const Columns<Real, 1, Number>& column, const Placement& placement,
                 const Value& value) {
  if (!column.empty()) {
    column.fill_from_host([&](const auto& at) {
      placement.for_cells(
          [&](Index cell, Index place) { at(place, 0) = static_cast<Number>(value(cell)); });
    });
  }
}

/// A number per cell that takes no memory where it is the same everywhere.
template <class Real>
struct Parameter {
  Columns<Real, 1> values;
  Real uniform = 0;

  Parameter(DeviceMemory& memory, const std::string& label, const Placement& placement,
            const PerCell& given)
      : values(memory, label, given.size() > 1 ? placement.places() : 0) {}

  template <class Convert>
  void fill(const Placement& placement, const PerCell& given, const Convert& convert) {
    uniform = static_cast<Real>(convert(value_in(given, 0)));
    fill_column(values, placement, [&](Index cell) { return convert(value_in(given, cell)); });
  }

  void fill(const Placement& placement, const PerCell& given) {
    fill(placement, given, [](double value) { return value; });
  }

  template <class Value = Pack<Real>>
  THALWEG_INLINE Value load(Index cell) const {
    return values.empty() ? Value(uniform) : values.template load<Value>(cell);
  }
};

/// What friction's pointwise functions take for a cell's coefficient.
inline double roughness_of(const Model& model, double coefficient) {
  return model.friction.law == FrictionLaw::manning ? model.physics.gravity * square(coefficient)
                                                    : coefficient;
}

/// Adds each lane to a total in double, in which a long run's small terms are not lost.
template <class Value>
THALWEG_INLINE void accumulate(const Buffer<double>& totals, Index cell, const Value& terms) {
  for (int number = 0; number < lanes_of<Value>; ++number) {
    totals[cell + number] += lane(terms, number);
  }
}

}  // namespace thalweg::kernels
