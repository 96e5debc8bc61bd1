// What conjugate gradients need of Kokkos Kernels, and plain loops for a site that has only Kokkos.
// As in the BLAS, a result whose factor is zero is not read.
#pragma once

#ifdef THALWEG_KOKKOS_KERNELS
#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_mult.hpp>
#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>
#endif

#include "portable/launch.hpp"

namespace thalweg::kernels::mast {

#ifdef THALWEG_KOKKOS_KERNELS

inline auto view_of(const Buffer<double>& x) {
  return Kokkos::View<double*, MemorySpace, Kokkos::MemoryUnmanaged>(x.items, x.size());
}

/// y = a x + b y
inline void axpby(double a, const Buffer<double>& x, double b, const Buffer<double>& y) {
  KokkosBlas::axpby(a, view_of(x), b, view_of(y));
}

/// Item by item.
inline void multiply(const Buffer<double>& x, const Buffer<double>& y,
                     const Buffer<double>& products) {
  KokkosBlas::mult(0.0, view_of(products), 1.0, view_of(x), view_of(y));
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

  /// y = a A x + b y
  void apply(double a, const Buffer<double>& x, double b, const Buffer<double>& y) const {
    KokkosSparse::spmv("N", a, matrix_, view_of(x), b, view_of(y));
  }

private:
  using Matrix = KokkosSparse::CrsMatrix<double, Index, Kokkos::Device<ExecutionSpace, MemorySpace>,
                                         void, Index>;
  Matrix matrix_;
};

#else

/// y = a term(row) + b y
template <class Term>
struct CombineRows {
  static constexpr const char* label = "thalweg::mast::combine_rows";
  double a;
  Term term;
  double b;
  Buffer<double> y;

  THALWEG_INLINE void operator()(Index row) const {
    y[row] = (a == 0 ? 0 : a * term(row)) + (b == 0 ? 0 : b * y[row]);
  }

  void run() const { for_each(static_cast<Index>(y.size()), *this); }
};

/// The item of `x`, times that of `factors` if there are any.
struct VectorItem {
  Buffer<double> x;
  Buffer<double> factors;

  THALWEG_INLINE double operator()(Index row) const {
    return factors.empty() ? x[row] : x[row] * factors[row];
  }
};

inline void axpby(double a, const Buffer<double>& x, double b, const Buffer<double>& y) {
  CombineRows<VectorItem>{a, {x, {}}, b, y}.run();
}

inline void multiply(const Buffer<double>& x, const Buffer<double>& y,
                     const Buffer<double>& products) {
  CombineRows<VectorItem>{1, {x, y}, 0, products}.run();
}

class SparseMatrix {
public:
  SparseMatrix(const Buffer<Index>& row_starts, const Buffer<Index>& columns,
               const Buffer<double>& entries)
      : product_{row_starts, columns, entries, {}} {}

  void apply(double a, const Buffer<double>& x, double b, const Buffer<double>& y) const {
    CombineRows<RowProduct> kernel{a, product_, b, y};
    kernel.term.x = x;
    kernel.run();
  }

  struct RowProduct {
    Buffer<Index> row_starts;
    Buffer<Index> columns;
    Buffer<double> entries;
    Buffer<double> x;

    THALWEG_INLINE double operator()(Index row) const {
      double sum = 0;
      for (Index entry = row_starts[row]; entry < row_starts[row + 1]; ++entry) {
        sum += entries[entry] * x[columns[entry]];
      }
      return sum;
    }
  };

private:
  RowProduct product_;
};

#endif

}  // namespace thalweg::kernels::mast
