#include "mast/conjugate_gradients.hpp"

#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_mult.hpp>
#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>
#include <cmath>
#include <sstream>

namespace thalweg::kernels::mast {
namespace {

using Matrix = KokkosSparse::CrsMatrix<double, Index, Kokkos::Device<ExecutionSpace, MemorySpace>,
                                       void, Index>;

}  // namespace

/// The terms of a dot product. KokkosBlas::dot would sum them in an order that depends on the
/// number of threads, and so would the result.
struct Products {
  Buffer<double> a;
  Buffer<double> b;
  THALWEG_INLINE double operator()(Index row) const { return a[row] * b[row]; }
};

ConjugateGradients::ConjugateGradients(DeviceMemory& memory, Index count, int sides,
                                       int most_iterations)
    : rows_{memory.allocate<double>("system::entries", (sides + std::size_t{1}) * count),
            memory.allocate<double>("system::inverse_diagonal", count),
            memory.allocate<double>("system::right_side", count)},
      row_starts_(memory.allocate<Index>("system::row_starts", count + 1)),
      columns_(memory.allocate<Index>("system::columns", (sides + std::size_t{1}) * count)),
      vectors_(memory.allocate<double>("system::vectors", std::size_t{2} * count)),
      sum_(memory, count),
      most_iterations_(most_iterations) {}

void ConjugateGradients::fill(const std::vector<Index>& columns) const {
  upload(columns_, columns);
  fill_from_host(row_starts_, [&](Index* starts) {
    for (std::size_t row = 0; row < row_starts_.size(); ++row) {
      starts[row] = static_cast<Index>(row * (columns.size() / rows_.right_side.size()));
    }
  });
}

int ConjugateGradients::solve(const Buffer<double>& solution, double tolerance,
                              const std::string& name, double time) const {
  const std::size_t size = solution.size();
  const auto count = static_cast<Index>(size);
  const Matrix matrix("system", count, count, static_cast<Index>(columns_.size()),
                      Matrix::values_type(rows_.entries.view.data(), columns_.size()),
                      Matrix::row_map_type(row_starts_.view.data(), size + 1),
                      Matrix::index_type(columns_.view.data(), columns_.size()));
  const Buffer<double>& residual = rows_.right_side;
  const Buffer<double> direction = vectors_.part(0, size);
  const Buffer<double> scratch = vectors_.part(size, size);
  const auto precondition = [&] {
    KokkosBlas::mult(0.0, scratch.view, 1.0, rows_.inverse_diagonal.view, residual.view);
    return sum_(count, Products{residual, scratch});
  };

  const double whole = precondition();
  if (whole == 0) {
    KokkosBlas::axpby(0.0, scratch.view, 0.0, solution.view);
    return 0;
  }
  KokkosSparse::spmv("N", -1.0, matrix, solution.view, 1.0, residual.view);
  double before = HUGE_VAL;
  for (int iteration = 0;; ++iteration) {
    const double left = precondition();
    // What is not finite is for the clock to report, with its cell.
    if (!(left > tolerance * tolerance * whole)) {
      return iteration;
    }
    if (iteration == most_iterations_) {
      std::ostringstream text;
      text << name << " did not converge at t = " << time << " s: its relative residual is "
           << std::sqrt(left / whole) << " after " << iteration << " iterations, and should be "
           << tolerance << ". Shorten the step, or raise scheme.iterations";
      throw RunError(text.str());
    }
    KokkosBlas::axpby(1.0, scratch.view, left / before, direction.view);
    KokkosSparse::spmv("N", 1.0, matrix, direction.view, 0.0, scratch.view);
    const double length = left / sum_(count, Products{direction, scratch});
    KokkosBlas::axpby(length, direction.view, 1.0, solution.view);
    KokkosBlas::axpby(-length, scratch.view, 1.0, residual.view);
    before = left;
  }
}

}  // namespace thalweg::kernels::mast
