#include "schemes/mast/conjugate_gradients.hpp"

#include <cmath>
#include <sstream>

#include "schemes/mast/linear_algebra.hpp"

namespace thalweg::kernels::mast {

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
  const SparseMatrix matrix(row_starts_, columns_, rows_.entries);
  const Buffer<double>& residual = rows_.right_side;
  const Buffer<double> direction = vectors_.part(0, size);
  const Buffer<double> scratch = vectors_.part(size, size);
  const auto precondition = [&] {
    multiply(rows_.inverse_diagonal, residual, scratch);
    return sum_(count, Products{residual, scratch});
  };

  const double whole = precondition();
  if (whole == 0) {
    axpby(0, scratch, 0, solution);
    return 0;
  }
  matrix.apply(-1, solution, 1, residual);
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
    axpby(1, scratch, left / before, direction);
    matrix.apply(1, direction, 0, scratch);
    const double length = left / sum_(count, Products{direction, scratch});
    axpby(length, direction, 1, solution);
    axpby(-length, scratch, 1, residual);
    before = left;
  }
}

}  // namespace thalweg::kernels::mast
