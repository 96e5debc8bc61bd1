// What a step of MAST needs in a channel and on triangles alike.
#pragma once

#include <chrono>

#include "schemes/mast/exchanges.hpp"
#include "schemes/mast/wavefronts.hpp"
#include "schemes/shared/flat_bed_domain.hpp"

namespace thalweg::kernels::mast {

/// Which cells feed which in the prediction.
struct Order {
  Buffer<std::uint8_t> rings;
  Buffer<std::uint8_t> earlier;  ///< A bit for each side whose neighbour comes first.
  Buffer<std::uint8_t> later;    ///< And one for each whose neighbour comes after.
};

enum class Stopwatch { potential, march, correction };

template <int Sides>
class Workspace {
public:
  Workspace(DeviceMemory& memory, const Model& model, Index port_faces)
      : order_{memory.allocate<std::uint8_t>("mast::rings", model.cell_count()),
               memory.allocate<std::uint8_t>("mast::earlier", model.cell_count()),
               memory.allocate<std::uint8_t>("mast::later", model.cell_count())},
        solver_(memory, model.cell_count(), Sides, model.scheme.solver_iterations),
        exchanges_{memory.allocate<Neighbours<Sides>>("mast::neighbours", model.cell_count()),
                   memory.allocate<Array<double, Sides>>("mast::fixed", model.cell_count()),
                   memory.allocate<double>("mast::port_couplings", port_faces),
                   solver_.rows(),
                   memory.allocate<double>("mast::changes", model.cell_count()),
                   memory.allocate<double>("mast::volumes", model.cell_count()),
                   {}},
        waves_(memory, model.cell_count(), exchanges_.neighbours, order_.later),
        scratch_{memory.allocate<double>("mast::scratch", model.cell_count()),
                 memory.allocate<double>("mast::scratch", model.cell_count())},
        flag_(memory.allocate<std::uint64_t>("mast::flag", 1)),
        tolerance_(model.scheme.solver_tolerance) {}

  void fill(const std::vector<Neighbours<Sides>>& neighbours) const {
    std::vector<Index> columns;
    for (Index cell = 0; cell < static_cast<Index>(neighbours.size()); ++cell) {
      columns.push_back(cell);
      for (int side = 0; side < Sides; ++side) {
        columns.push_back(neighbours[cell].inner(side) ? neighbours[cell].beyond[side] : cell);
      }
    }
    upload(exchanges_.neighbours, neighbours);
    solver_.fill(columns);
  }

  const Order& order() const { return order_; }
  const Exchanges<Sides>& exchanges() const { return exchanges_; }
  const Wavefronts<Sides>& waves() const { return waves_; }

  /// Two buffers that are free outside correct().
  const Buffer<double>& scratch(int number) const { return scratch_[number % 2]; }

  /// Returns the Courant number.
  double begin(const Clock& now) {
    now_ = now;
    totals_.courant = std::max(totals_.courant, courant());
    return courant();
  }

  /// For the rows that have been posed, from `changes` as they are.
  void solve_potential(const Buffer<double>& changes) {
    totals_.potential_iterations += solver_.solve(changes, 0.1, "the potential", now_.start);
  }

  void level() {
    waves_.level(order_.earlier, order_.rings);
    totals_.waves += waves_.count();
    totals_.marched += waves_.cells();
  }

  /// Solves the rows that have been posed, from the last step's solution, and corrects overdrafts.
  Exchanges<Sides> correct() {
    // A residual stays in the levels. Its pressure comes back in the next right side times the
    // square of the Courant number, and in the velocities times the number again. Under a fixed
    // tolerance, long steps would grow noisy and then unstable.
    const double tolerance = tolerance_ / std::pow(std::max(courant() / 10, 1.0), 3);
    totals_.correction_iterations +=
        solver_.solve(exchanges_.changes, tolerance, "the diffusive correction", now_.start);
    Exchanges<Sides> result = exchanges_;
    for (int round = 0; round == 0 || (round < 16 && download_first(flag_) != 0); ++round) {
      reduce_cheap(static_cast<Index>(result.neighbours.size()),
                   CorrectOverdrafts<Sides>{result, scratch(round)}, flag_);
      result.shares = scratch(round);
    }
    return result;
  }

  template <class Work>
  void timed(Stopwatch part, const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    Kokkos::fence();
    totals_.seconds[static_cast<int>(part)] +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  std::vector<Statistic> statistics(const Progress& progress) const {
    const double steps = std::max(static_cast<double>(progress.steps), 1.0);
    return {{"wavefronts", totals_.waves / steps},
            {"wavefront_width", totals_.marched / std::max(totals_.waves, 1.0)},
            {"greatest_courant", totals_.courant},
            {"potential_iterations", totals_.potential_iterations / steps},
            {"correction_iterations", totals_.correction_iterations / steps},
            {"potential_seconds", totals_.seconds[0]},
            {"march_seconds", totals_.seconds[1]},
            {"correction_seconds", totals_.seconds[2]}};
  }

  void archive(const Archive& state) {
    state.column("mast/change", exchanges_.changes);
    state.number("mast/wavefronts", totals_.waves);
    state.number("mast/marched", totals_.marched);
    state.number("mast/greatest_courant", totals_.courant);
    state.number("mast/potential_iterations", totals_.potential_iterations);
    state.number("mast/correction_iterations", totals_.correction_iterations);
    state.numbers("mast/seconds", Archive::Per::run, totals_.seconds.data(),
                  totals_.seconds.size());
  }

private:
  struct Totals {
    double waves = 0;
    double marched = 0;
    double courant = 0;
    double potential_iterations = 0;
    double correction_iterations = 0;
    Array<double, 3> seconds{};
  };

  double courant() const { return now_.step * now_.limit.rate(); }

  Order order_;
  ConjugateGradients solver_;
  Exchanges<Sides> exchanges_;
  Wavefronts<Sides> waves_;
  Array<Buffer<double>, 2> scratch_;
  Buffer<std::uint64_t> flag_;
  double tolerance_;
  Clock now_{};
  Totals totals_;
};

}  // namespace thalweg::kernels::mast
