// What a tile's step works in: a CPU core's caches, or a GPU block's shared memory.
#pragma once

#include "physics/step.hpp"
#include "schemes/raster/predict.hpp"
#include "schemes/raster/tiling.hpp"

namespace thalweg::kernels::raster {

/// In a row of a tile and its frame.
template <class Real>
inline constexpr int most_packs = tile_width / lanes_of<Pack<Real>> + 2;

/// Count numbers for each cell of a tile and of a frame round it, `Before` cells wide to the south
/// and west and `After` to the north and east. A GPU holds them all. A CPU goes north row by row,
/// and holds only the last Kept rows.
template <class Real, int Count, int Before, int After, int Kept, int Aligned = 0>
struct TilePlanes {
  using Value = Pack<Real>;
  static constexpr int lanes = lanes_of<Value>;
  /// The packs that start at column Aligned are whole cache words; a CPU stores others slowly.
  static constexpr int lead = (Before + Aligned + lanes - 1) / lanes * lanes - Aligned;
  static constexpr int pitch = (lead + tile_width + After + lanes - 1) / lanes * lanes;
  static constexpr int rows = device_form ? Before + tile_height + After : Kept;

  Array<Real, Count * rows * pitch + lanes> numbers;  // The last pack may overhang.

  THALWEG_INLINE std::ptrdiff_t position(int row, int column) const {
    const std::ptrdiff_t line = device_form ? row + Before : row & (Kept - 1);
#ifdef THALWEG_CHECKED
    if (line < 0 || line >= rows || column < -Before || column >= tile_width + After) {
      std::abort();
    }
#endif
    return line * (Count * pitch) + column + lead;
  }

  THALWEG_INLINE Value load(int plane, int row, int column) const {
    return load_from<Value>(&numbers[position(row, column)] + plane * pitch);
  }

  template <class Stored>
  THALWEG_INLINE void store(int plane, int row, int column, const Stored& value) {
    store_to(&numbers[position(row, column)] + plane * pitch, value);
  }

  THALWEG_INLINE Vector<Value> load_vector(int plane, int row, int column) const {
    return {load(plane, row, column), load(plane + 1, row, column)};
  }

  THALWEG_INLINE void store(int plane, int row, int column, const Vector<Value>& vector) {
    store(plane, row, column, vector.x);
    store(plane + 1, row, column, vector.y);
  }

  THALWEG_INLINE RasterCell<Value> load_cell(int plane, int row, int column) const {
    return {load(plane, row, column),
            load(plane + 1, row, column),
            {load(plane + 2, row, column), load(plane + 3, row, column)}};
  }

  template <class Stored>
  THALWEG_INLINE void store(int plane, int row, int column, const RasterCell<Stored>& cell) {
    store(plane, row, column, cell.bed);
    store(plane + 1, row, column, cell.depth);
    store(plane + 2, row, column, cell.velocity.x);
    store(plane + 3, row, column, cell.velocity.y);
  }
};

template <class Real>
struct Workspace {
  using Value = Pack<Real>;
  enum Old { roughness = 4 };
  /// The first plane of each part of a Prediction, and of budgets_of(). First order has only those.
  enum Predicted { depth = 0, velocity = 1, profiles = 3, budgets = 11 };

  TilePlanes<Real, 5, 2, 2, 4> old;  ///< A RasterCell, and the roughness.
  TilePlanes<Real, 15, 1, 1, 2, -1> predicted;
  TilePlanes<Real, 10, 0, 1, 2> fluxes;  ///< Through each cell's west side, then its south side.

  THALWEG_INLINE RasterCell<Value> raster_cell(int row, int column) const {
    return old.load_cell(0, row, column);
  }

  /// Gives the cell beyond a side. Nothing is loaded until it is asked for.
  THALWEG_INLINE auto beside(int row, int column) const {
    return [this, row, column](int side) {
      return raster_cell(row + direction_of(side).y, column + direction_of(side).x);
    };
  }

  THALWEG_INLINE Prediction<Value> prediction(int row, int column) const {
    const auto load = [&](int plane) { return predicted.load(plane, row, column); };
    return {load(0),
            {load(1), load(2)},
            {{predicted.load_cell(3, row, column), predicted.load_cell(7, row, column)}}};
  }

  /// The line of the step at a cell's west side (axis 0) or its south side (axis 1).
  THALWEG_INLINE Contour<Value> contour(int axis, int row, int column) const {
    const auto beds = [&](int at_row, int at_column) {
      return Array<Value, 3>{{old.load(0, at_row - 1 + axis, at_column - axis),
                              old.load(0, at_row, at_column),
                              old.load(0, at_row + 1 - axis, at_column + axis)}};
    };
    return Contour<Value>::between(beds(row - axis, column - 1 + axis), beds(row, column));
  }

  THALWEG_INLINE StepFlux<Value> flux(int axis, int row, int column) const {
    return {fluxes.load(5 * axis, row, column), fluxes.load_vector(5 * axis + 1, row, column),
            fluxes.load_vector(5 * axis + 3, row, column)};
  }

  template <class Stored>
  THALWEG_INLINE void store(int axis, int row, int column, const StepFlux<Stored>& flux) {
    fluxes.store(5 * axis, row, column, flux.volume);
    fluxes.store(5 * axis + 1, row, column, flux.left.x);
    fluxes.store(5 * axis + 2, row, column, flux.left.y);
    fluxes.store(5 * axis + 3, row, column, flux.right.x);
    fluxes.store(5 * axis + 4, row, column, flux.right.y);
  }
};

}  // namespace thalweg::kernels::raster
