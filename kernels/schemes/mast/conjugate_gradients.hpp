// A symmetric, positive definite system with a row per cell, solved by conjugate gradients. The
// preconditioner is multilevel diagonal scaling: Jacobi's, on the rows and on nested
// aggregates of them. Rows follow a Hilbert curve or a channel, so a run of them is a compact
// patch.
#pragma once

#include "core/ordered_sum.hpp"
#include "portable/value.hpp"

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
  THALWEG_INLINE void set_coupling(Index row, int side, double value) const {
    entries[std::size_t{Sides + 1} * row + side + 1] = -value;
  }

  template <int Sides>
  THALWEG_INLINE double coupling(Index row, int side) const {
    return -entries[std::size_t{Sides + 1} * row + side + 1];
  }
};

inline constexpr int fan_bits = 3;
inline constexpr Index fan = 1 << fan_bits;  ///< The members of an aggregate.
/// Up to aggregates of 4096 rows. The levels above them only finish the sums.
inline constexpr int weighted_levels = 12 / fan_bits;

/// Sums over an aggregate.
struct Residual {
  double total;
  double scaled;  ///< Of each row's square over its diagonal: what the tolerance is held to.
  double coarse;  ///< Of the weighted squares of this total and those within it.
};

/// The rows that are coupled to others, numbered anew for each solve.
struct CoupledRows {
  int width;              ///< The entries of a row.
  Buffer<Index> numbers;  ///< Of all the rows among these, or `none`.
  Buffer<Index> count;
  Buffer<Index> columns;
  Buffer<double> entries;
  Buffer<double> inverse_diagonal;
  /// 1, or 0 for a row with no right side, so that no aggregate stirs a still pond near a flood.
  Buffer<double> aggregated;
  Buffer<double> solution;
  Buffer<double> residual;
  Buffer<double> direction;
  Buffer<double> product;  ///< Of the matrix and the direction.
  /// From here on, per aggregate, level after level. Its own diagonal, and its parts of those
  /// above.
  Buffer<Array<double, weighted_levels + 1>> diagonals;
  Buffer<double> weights;
  Buffer<Residual> residuals;

  THALWEG_INLINE std::size_t first_entry(Index row) const {
    return static_cast<std::size_t>(width) * row;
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
  CoupledRows coupled_{};
  OrderedSum sum_;
  int most_iterations_;
};

}  // namespace thalweg::kernels::mast
