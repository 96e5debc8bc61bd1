// A symmetric, positive definite system with a row per cell, solved by Jacobi-preconditioned CG.
#pragma once

#include "core/ordered_sum.hpp"

namespace thalweg::kernels::mast {

/// What a kernel fills in. Each row has the diagonal first, and then an entry per side.
struct Rows {
  Buffer<double> entries;
  Buffer<double> inverse_diagonal;
  Buffer<double> right_side;

  template <std::size_t Sides>
  THALWEG_INLINE void set(Index row, double own, const Array<double, Sides>& couplings,
                          double right) const {
    for (std::size_t side = 0; side < Sides; ++side) {
      entries[(Sides + 1) * row + side + 1] = -couplings[side];
      own += couplings[side];
    }
    entries[(Sides + 1) * row] = own;
    inverse_diagonal[row] = 1 / own;
    right_side[row] = right;
  }

  template <int Sides>
  THALWEG_INLINE double coupling(Index row, int side) const {
    return -entries[std::size_t{Sides + 1} * row + side + 1];
  }
};

class ConjugateGradients {
public:
  ConjugateGradients(DeviceMemory& memory, Index count, int sides, int most_iterations);

  /// Builds the pattern, which never changes. `columns` has the row itself first, and again for
  /// each side without a neighbour.
  void fill(const std::vector<Index>& columns) const;

  const Rows& rows() const { return rows_; }

  /// Starts from what `solution` holds, and stops when the residual is `tolerance` times the right
  /// side. Returns the iterations. Throws RunError, with the residual, if they are too many.
  int solve(const Buffer<double>& solution, double tolerance, const std::string& name,
            double time) const;

private:
  Rows rows_;
  Buffer<Index> row_starts_;
  Buffer<Index> columns_;
  Buffer<double> vectors_;
  OrderedSum sum_;
  int most_iterations_;
};

}  // namespace thalweg::kernels::mast
