// The product of a sparse matrix and a vector: Kokkos Kernels', or a plain loop for a site that has
// only Kokkos.
#pragma once

#ifdef THALWEG_KOKKOS_KERNELS
#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>
#endif

#include "portable/launch.hpp"

namespace thalweg::kernels::mast {

#ifdef THALWEG_KOKKOS_KERNELS

inline auto view_of(const Buffer<double>& x) {
  return Kokkos::View<double*, MemorySpace, Kokkos::MemoryUnmanaged>(x.items, x.size());
}

/// Square, in compressed rows.
class SparseMatrix {
public:
  SparseMatrix(const Buffer<Index>& row_starts, const Buffer<Index>& columns,
               const Buffer<double>& entries)
      : matrix_("system", static_cast<Index>(row_starts.size()) - 1,
                static_cast<Index>(row_starts.size()) - 1, static_cast<Index>(columns.size()),
                Matrix::values_type(entries.items, columns.size()),
                Matrix::row_map_type(row_starts.items, row_starts.size()),
                Matrix::index_type(columns.items, columns.size())) {}

  /// y = A x
  void apply(const Buffer<double>& x, const Buffer<double>& y) const {
    KokkosSparse::spmv("N", 1.0, matrix_, view_of(x), 0.0, view_of(y));
  }

private:
  using Matrix = KokkosSparse::CrsMatrix<double, Index, Kokkos::Device<ExecutionSpace, MemorySpace>,
                                         void, Index>;
  Matrix matrix_;
};

#else

struct MultiplyRows {
  static constexpr const char* label = "thalweg::mast::multiply_rows";
  Buffer<Index> row_starts;
  Buffer<Index> columns;
  Buffer<double> entries;
  Buffer<double> x;
  Buffer<double> y;

  THALWEG_INLINE void operator()(Index row) const {
    double sum = 0;
    for (Index entry = row_starts[row]; entry < row_starts[row + 1]; ++entry) {
      sum += entries[entry] * x[columns[entry]];
    }
    y[row] = sum;
  }
};

struct SparseMatrix {
  Buffer<Index> row_starts;
  Buffer<Index> columns;
  Buffer<double> entries;

  void apply(const Buffer<double>& x, const Buffer<double>& y) const {
    for_each(static_cast<Index>(y.size()), MultiplyRows{row_starts, columns, entries, x, y});
  }
};

#endif

}  // namespace thalweg::kernels::mast
