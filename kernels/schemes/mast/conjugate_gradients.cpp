#include "schemes/mast/conjugate_gradients.hpp"

#include <cmath>
#include <sstream>

#include "schemes/mast/sparse_matrix.hpp"

namespace thalweg::kernels::mast {

THALWEG_INLINE Index aggregates_of(Index count) { return (count + fan - 1) / fan; }

struct ScaledSquares {
  Rows rows;
  THALWEG_INLINE double operator()(Index row) const {
    return square(rows.right_side[row]) * rows.inverse_diagonal[row];
  }
};

/// Numbers the rows that have a coupling, and solves the others, such as those of dry land.
struct NumberRows {
  static constexpr const char* label = "thalweg::mast::number_rows";
  Rows all;
  CoupledRows coupled;
  Buffer<double> solution;

  THALWEG_INLINE void operator()(Index row, Index& count, bool last_pass) const {
    bool alone = true;
    for (int entry = 1; entry < coupled.width; ++entry) {
      alone = alone && all.entries[coupled.first_entry(row) + entry] == 0;
    }
    if (last_pass) {
      coupled.numbers[row] = alone ? none : count;
      solution[row] = alone ? all.right_side[row] * all.inverse_diagonal[row] : solution[row];
      if (row + 1 == static_cast<Index>(solution.size())) {
        coupled.count[0] = count + (alone ? 0 : 1);
      }
    }
    count += alone ? 0 : 1;
  }
};

struct GatherRows : NumberRows {
  static constexpr const char* label = "thalweg::mast::gather_rows";
  Buffer<Index> columns;
  double round_off;  ///< Of ScaledSquares.

  THALWEG_INLINE void operator()(Index row) const {
    const Index number = coupled.numbers[row];
    if (number == none) {
      return;
    }
    for (int entry = 0; entry < coupled.width; ++entry) {
      const Index column = coupled.numbers[columns[coupled.first_entry(row) + entry]];
      coupled.columns[coupled.first_entry(number) + entry] = column == none ? number : column;
      coupled.entries[coupled.first_entry(number) + entry] =
          all.entries[coupled.first_entry(row) + entry];
    }
    coupled.inverse_diagonal[number] = all.inverse_diagonal[row];
    coupled.aggregated[number] = ScaledSquares{all}(row) > round_off ? 1 : 0;
    coupled.residual[number] = all.right_side[row];
    coupled.solution[number] = coupled.direction[number] = solution[row];
  }
};

struct ScatterSolution : NumberRows {
  static constexpr const char* label = "thalweg::mast::scatter_solution";

  THALWEG_INLINE void operator()(Index row) const {
    if (coupled.numbers[row] != none) {
      solution[row] = coupled.solution[coupled.numbers[row]];
    }
  }
};

/// One level of aggregates, whose members are the rows or the aggregates of the level below.
struct Level {
  CoupledRows rows;
  int number;     ///< From 0.
  Index members;  ///< In all.
  Index below;    ///< Where the members start among the aggregates.
  Index start;    ///< And where this level does.

  THALWEG_INLINE Index end(Index aggregate) const { return min(fan * (aggregate + 1), members); }
  THALWEG_INLINE Level next() const {
    return {rows, number + 1, aggregates_of(members), start, start + aggregates_of(members)};
  }
};

/// An aggregate's diagonal is the sum of the entries within it. Its weight is the inverse of that,
/// less what its members do already, so it is zero where they are not coupled.
struct WeighAggregates : Level {
  static constexpr const char* label = "thalweg::mast::weigh_aggregates";

  THALWEG_INLINE void operator()(Index aggregate) const {
    Array<double, weighted_levels + 1> sums{};
    for (Index member = fan * aggregate; member < end(aggregate); ++member) {
      const auto part = number == 0 ? diagonals_of(member) : rows.diagonals[below + member];
      THALWEG_UNROLL
      for (int level = 0; level <= weighted_levels; ++level) {
        sums[level] += part[level];
      }
    }
    rows.weights[start + aggregate] =
        number < weighted_levels && sums[1] > 0 ? positive_part(1 / sums[1] - 1 / sums[0]) : 0;
    THALWEG_UNROLL
    for (int level = 0; level < weighted_levels; ++level) {
      sums[level] = sums[level + 1];
    }
    rows.diagonals[start + aggregate] = sums;
  }

  /// A row's own, and its part of that of each aggregate that it lies in.
  THALWEG_INLINE Array<double, weighted_levels + 1> diagonals_of(Index row) const {
    Array<double, weighted_levels + 1> sums{};
    for (int entry = 0; entry < rows.width; ++entry) {
      const Index column = rows.columns[rows.first_entry(row) + entry];
      const Index apart = column ^ row;
      const double value = rows.aggregated[row] * rows.aggregated[column] *
                           rows.entries[rows.first_entry(row) + entry];
      THALWEG_UNROLL
      for (int level = 0; level <= weighted_levels; ++level) {
        sums[level] += value * static_cast<double>(apart >> (fan_bits * level) == 0);
      }
    }
    return sums;
  }
};

/// Goes `length` along the direction, and sums the new residual. The order of the sums is fixed,
/// as that of KokkosBlas::dot is not, so any number of threads gives the same bits.
struct SumResiduals : Level {
  static constexpr const char* label = "thalweg::mast::sum_residuals";
  double length;
  double solution_length;

  THALWEG_INLINE void operator()(Index aggregate) const {
    Residual sum{};
    if (number == 0) {
      for (Index row = fan * aggregate; row < end(aggregate); ++row) {
        const double residual = rows.residual[row] - length * rows.product[row];
        rows.solution[row] += solution_length * rows.direction[row];
        rows.residual[row] = residual;
        sum.total += rows.aggregated[row] * residual;
        sum.scaled += square(residual) * rows.inverse_diagonal[row];
      }
    } else {
      for (Index member = fan * aggregate; member < end(aggregate); ++member) {
        const Residual& part = rows.residuals[below + member];
        sum = {sum.total + part.total, sum.scaled + part.scaled, sum.coarse + part.coarse};
      }
    }
    sum.coarse += square(sum.total) * rows.weights[start + aggregate];
    rows.residuals[start + aggregate] = sum;
  }
};

/// The preconditioned residual, and the share `kept` of the last direction.
struct TurnDirection : Level {
  static constexpr const char* label = "thalweg::mast::turn_direction";
  double kept;
  Array<Index, weighted_levels> starts;  ///< Of the levels. Those that exist are not `none`.

  THALWEG_INLINE void operator()(Index aggregate) const {
    double coarse = 0;
    THALWEG_UNROLL
    for (int level = 0; level < weighted_levels; ++level) {
      if (starts[level] != none) {
        const Index above = starts[level] + (aggregate >> (fan_bits * level));
        coarse += rows.weights[above] * rows.residuals[above].total;
      }
    }
    for (Index row = fan * aggregate; row < end(aggregate); ++row) {
      rows.direction[row] = rows.inverse_diagonal[row] * rows.residual[row] +
                            rows.aggregated[row] * coarse + kept * rows.direction[row];
    }
  }
};

struct Products {
  Buffer<double> a;
  Buffer<double> b;
  THALWEG_INLINE double operator()(Index row) const { return a[row] * b[row]; }
};

/// Runs `kernel` on each level from its own up to that of one aggregate, and returns that.
template <class Kernel>
Level ascend(Kernel kernel) {
  for (Level& level = kernel;; level = level.next()) {
    for_each_cheap(aggregates_of(level.members), kernel);
    if (level.members <= fan) {
      return level;
    }
  }
}

ConjugateGradients::ConjugateGradients(DeviceMemory& memory, Index count, int sides,
                                       int most_iterations)
    : rows_{memory.allocate<double>("system::entries", (sides + std::size_t{1}) * count),
            memory.allocate<double>("system::inverse_diagonal", count),
            memory.allocate<double>("system::right_side", count)},
      row_starts_(memory.allocate<Index>("system::row_starts", count + 1)),
      columns_(memory.allocate<Index>("system::columns", rows_.entries.size())),
      sum_(memory, count),
      most_iterations_(most_iterations) {
  const auto vector = [&] { return memory.allocate<double>("system::vector", count); };
  const Index aggregates = count / (fan - 1) + 32;  // Each level may round up by one.
  coupled_ = {sides + 1,
              memory.allocate<Index>("system::numbers", count),
              memory.allocate<Index>("system::count", 1),
              memory.allocate<Index>("system::coupled_columns", columns_.size()),
              memory.allocate<double>("system::coupled_entries", columns_.size()),
              vector(),
              vector(),
              vector(),
              vector(),
              vector(),
              vector(),
              memory.allocate<Array<double, weighted_levels + 1>>("system::diagonals", aggregates),
              memory.allocate<double>("system::weights", aggregates),
              memory.allocate<Residual>("system::residuals", aggregates)};
}

void ConjugateGradients::fill(const std::vector<Index>& columns) const {
  upload(columns_, columns);
  fill_from_host(row_starts_, [&](Index* starts) {
    for (std::size_t row = 0; row < row_starts_.size(); ++row) {
      starts[row] = static_cast<Index>(row * coupled_.width);
    }
  });
}

int ConjugateGradients::solve(const Buffer<double>& solution, double tolerance,
                              const std::string& name, double time) const {
  const auto all = static_cast<Index>(solution.size());
  const NumberRows numbering{rows_, coupled_, solution};
  const double whole = sum_(all, ScaledSquares{rows_});
  scan_cheap(all, numbering);
  const Index count = download_first(coupled_.count);
  if (count == 0) {
    return 0;
  }
  for_each_cheap(all, GatherRows{numbering, columns_, 1e-18 * whole});
  const Level first{coupled_, 0, count, 0, 0};
  const int levels = ascend(WeighAggregates{first}).number + 1;
  TurnDirection turn{first, 0, {}};
  for (Level level = first; level.number < weighted_levels; level = level.next()) {
    turn.starts[level.number] = level.number < levels ? level.start : none;
  }
  const std::size_t entries = coupled_.first_entry(count);
  const SparseMatrix matrix{row_starts_.part(0, count + 1), coupled_.columns.part(0, entries),
                            coupled_.entries.part(0, entries)};
  const Buffer<double> direction = coupled_.direction.part(0, count);
  const Buffer<double> product = coupled_.product.part(0, count);

  // The first direction is the guess, which the solution holds already. Without a right side it
  // must go.
  matrix.apply(direction, product);
  SumResiduals step{first, whole == 0 ? 0.0 : 1.0, whole == 0 ? -1.0 : 0.0};
  double before = HUGE_VAL;
  for (int iteration = 0;; ++iteration) {
    const Residual left = download_first(coupled_.residuals.part(ascend(step).start, 1));
    // What is not finite is for the clock to report, with its cell.
    if (!(left.scaled > tolerance * tolerance * whole)) {
      for_each_cheap(all, ScatterSolution{numbering});
      return iteration;
    }
    if (iteration == most_iterations_) {
      std::ostringstream text;
      text << name << " did not converge at t = " << time << " s: its relative residual is "
           << std::sqrt(left.scaled / whole) << " after " << iteration
           << " iterations, and should be " << tolerance
           << ". Shorten the step, or raise scheme.iterations";
      throw RunError(text.str());
    }
    const double now = left.scaled + left.coarse;
    turn.kept = now / before;
    for_each_cheap(aggregates_of(count), turn);
    matrix.apply(direction, product);
    step.length = step.solution_length = now / sum_(count, Products{direction, product});
    before = now;
  }
}

}  // namespace thalweg::kernels::mast
