// What a tile's step works in: a CPU's first cache, or a GPU block's shared memory.
#pragma once

#include "raster/predict.hpp"
#include "raster/tiling.hpp"

namespace thalweg::kernels::raster {

/// Count numbers for each cell of a tile and of a frame round it, `Before` cells wide to the south
/// and west and `After` to the north and east. A GPU holds them all. A CPU goes north row by row,
/// and holds only the last Kept rows.
template <class Real, int Count, int Before, int After, int Kept>
struct Sheets {
  using Value = Pack<Real>;
  static constexpr int lanes = lanes_of<Value>;
  static constexpr int pitch =
      Before + tile_width + After + lanes - 1;  // A row's last pack overhangs.
  static constexpr int rows = device_form ? Before + tile_height + After : Kept;

  Array<Real, Count * rows * pitch> numbers;

  THALWEG_INLINE std::ptrdiff_t position(int sheet, int row, int column) const {
    const std::ptrdiff_t line = device_form ? row + Before : row & (Kept - 1);
#ifdef THALWEG_CHECKED
    if (line < 0 || line >= rows || column < -Before || column >= tile_width + After) {
      std::abort();
    }
#endif
    return (line * Count + sheet) * pitch + column + Before;
  }

  THALWEG_INLINE Value load(int sheet, int row, int column) const {
    return load_from<Value>(&numbers[position(sheet, row, column)]);
  }

  template <class Stored>
  THALWEG_INLINE void store(int sheet, int row, int column, const Stored& value) {
    store_to(&numbers[position(sheet, row, column)], value);
  }

  THALWEG_INLINE Vector<Value> load_vector(int sheet, int row, int column) const {
    return {load(sheet, row, column), load(sheet + 1, row, column)};
  }

  THALWEG_INLINE void store(int sheet, int row, int column, const Vector<Value>& vector) {
    store(sheet, row, column, vector.x);
    store(sheet + 1, row, column, vector.y);
  }

  THALWEG_INLINE Terrace<Value> load_terrace(int sheet, int row, int column) const {
    return {load(sheet, row, column),
            load(sheet + 1, row, column),
            {load(sheet + 2, row, column), load(sheet + 3, row, column)}};
  }

  template <class Stored>
  THALWEG_INLINE void store(int sheet, int row, int column, const Terrace<Stored>& terrace) {
    store(sheet, row, column, terrace.bed);
    store(sheet + 1, row, column, terrace.depth);
    store(sheet + 2, row, column, terrace.velocity.x);
    store(sheet + 3, row, column, terrace.velocity.y);
  }
};

template <class Real>
struct Workspace {
  using Value = Pack<Real>;
  enum Old { roughness = 4 };
  /// The first sheet of each part of a Prediction. Once a cell's faces are done, its update keeps
  /// the new depth and velocity and the resistance there.
  enum Predicted { depth = 0, velocity = 1, profiles = 3, budgets = 11, resistance = budgets };

  Sheets<Real, 5, 2, 2, 4> old;  ///< A Terrace, and the roughness.
  Sheets<Real, 15, 1, 1, 2> predicted;
  Sheets<Real, 8, 0, 1, 2> fluxes;  ///< Through each cell's west side, then its south side.

  THALWEG_INLINE Terrace<Value> terrace(int row, int column) const {
    return old.load_terrace(0, row, column);
  }

  THALWEG_INLINE Cross<Value> cross(int row, int column) const {
    return {terrace(row, column),
            {{terrace(row - 1, column), terrace(row, column + 1), terrace(row + 1, column),
              terrace(row, column - 1)}}};
  }

  THALWEG_INLINE Prediction<Value> prediction(int row, int column) const {
    const auto load = [&](int sheet) { return predicted.load(sheet, row, column); };
    return {load(0),
            {load(1), load(2)},
            {{predicted.load_terrace(3, row, column), predicted.load_terrace(7, row, column)}},
            {{load(11), load(12), load(13), load(14)}}};
  }

  THALWEG_INLINE FaceFlux<Value> flux(int axis, int row, int column) const {
    const auto load = [&](int sheet) { return fluxes.load(4 * axis + sheet, row, column); };
    return {load(0), load(1), load(2), load(3), constant<Value>(0)};
  }

  template <class Stored>
  THALWEG_INLINE void store(int axis, int row, int column, const FaceFlux<Stored>& flux) {
    fluxes.store(4 * axis, row, column, flux.volume);
    fluxes.store(4 * axis + 1, row, column, flux.normal_left);
    fluxes.store(4 * axis + 2, row, column, flux.normal_right);
    fluxes.store(4 * axis + 3, row, column, flux.tangential);
  }
};

}  // namespace thalweg::kernels::raster
