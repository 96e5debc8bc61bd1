#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "thalweg/errors.hpp"
#include "thalweg/model.hpp"
#include "thalweg/state.hpp"

namespace thalweg {

/// Something that each cell has.
struct Field {
  enum Kind {
    depth,
    level,  ///< The cell's mean bed where it is dry.
    velocity_x,
    velocity_y,
    max_depth,
    max_level,
    max_speed,
    arrival_time,     ///< NaN where the flood has not arrived.
    concentration,    ///< Of the scalar with this number; 0 where the cell is dry.
    max_depth_speed,  ///< The greatest product of the two, m2/s.
    // Only channels have these.
    discharge,
    max_discharge,  ///< In either direction.
    froude,
    flow_area,
    top_width,
    bed,  ///< Only a model with sediment has this.
    /// When the depth first rose by the arrival depth above that at the start; NaN if it has not.
    wave_arrival_time,
    max_flood_level,  ///< max_level, but NaN where the cell has never been wet.
    // Only at_gauges() has these: the two arrival times by the level at the gauge itself.
    gauge_arrival_time,
    gauge_wave_arrival_time,
  };

  constexpr Field(Kind of_kind, int of_scalar = 0) : kind(of_kind), scalar(of_scalar) {}

  Kind kind;
  int scalar;
};

struct Progress {
  double time = 0;         ///< s
  double step = 0;         ///< The latest step before it was cut to land on a time, s.
  std::int64_t steps = 0;  ///< With local steps, one for each time at which some cell is due.
  std::int64_t cell_updates = 0;  ///< Dry ground that was skipped does not count.
};

/// Concentration times m3; flows are totals since the start.
struct ScalarBalance {
  double stored = 0;
  double inflow = 0;
  double outflow = 0;
  double produced = 0;  ///< By its source, less its decay.
};

/// Volumes in m3; flows are totals since the start.
struct Balance {
  double stored = 0;
  double boundary_inflow = 0;
  double boundary_outflow = 0;
  std::vector<ScalarBalance> scalars;
  double rain = 0;
  double inflows = 0;
  double infiltration = 0;
  ScalarBalance sediment{};  ///< Volumes of grains; `stored` is what the bed has gained.
  double clamped = 0;        ///< Made by raising negative depths to 0. It is no gain, but a fault.
  double steered_in = 0;     ///< Added by Solver::set_field().
  double steered_out = 0;

  double gains() const { return boundary_inflow + rain + inflows + steered_in; }
  double losses() const { return boundary_outflow + infiltration + steered_out; }
};

/// What goes through a transect.
struct Passage {
  double discharge = 0;  ///< In the latest step, m3/s.
  double volume = 0;     ///< Since the start, m3.
};

struct StepLimiter {
  Index cell = none;
  std::int64_t steps = 0;  ///< How many it has limited.
};

/// A figure about the run that only some methods have.
struct Statistic {
  std::string name;
  double value = 0;
};

/// What an engine asks of its device's memory, in bytes.
struct Footprint {
  std::size_t held = 0;
  /// Read and written in a step of all the cells, if no array stays in cache between kernels.
  std::size_t moved = 0;
  bool counted = false;  ///< Kernel by kernel. If not, `moved` just takes each array once.
};

struct Device {
  std::string backend;  ///< cpu, cuda or hip.
  std::string name;
  int threads = 1;  ///< Host threads, of each process.
  int ranks = 1;    ///< Processes, each with such a device.
};

/// Takes the values of the next few cells.
using PieceUser = std::function<void(const std::vector<double>&)>;

/// One scheme on one grid, as it is seen between steps. The state stays on the device; only what is
/// asked for is copied back.
class Domain {
public:
  virtual ~Domain() = default;

  virtual Progress progress() const = 0;
  virtual Balance balance() = 0;

  /// One value per cell, in the model's order.
  virtual std::vector<double> field(Field which) = 0;

  /// The value in each gauge's cell.
  virtual std::vector<double> at_gauges(Field which) = 0;

  virtual std::vector<Passage> passages() = 0;

  /// Every cell that has limited a step, in no order.
  virtual std::vector<StepLimiter> step_limiters() const = 0;

  virtual Device device() const = 0;

  virtual std::vector<Statistic> statistics() { return {}; }
  virtual Footprint footprint() const { return {}; }

  /// field(), for a model that may be too large for one process to hold.
  virtual void field_in_pieces(Field which, const PieceUser& use) { use(field(which)); }
};

/// A domain on its own, which borrows its model. A Solver can do more.
class Engine : public Domain {
public:
  /// Takes at most `most_steps` steps towards `time`, and lands on it exactly if it is reached.
  /// With local steps it goes on beyond `most_steps` until all cells meet, some 32 steps later.
  /// Throws RunError, naming the cell and the time, if the solution breaks down.
  virtual Progress advance_towards(double time, std::int64_t most_steps) = 0;

  Progress advance_to(double time) { return advance_towards(time, INT64_MAX); }

  virtual void save(StateWriter& /*writer*/) { throw RunError("this engine cannot be saved"); }

  /// Makes a new engine of the same model go on, to the bit, as the one that was saved would have.
  virtual void restore(StateReader& /*reader*/) {
    throw InputError("this engine cannot be restored");
  }
};

struct DeviceRequest {
  std::string backend = "auto";  ///< auto, cpu, cuda or hip.
  int threads = 0;               ///< 0: OMP_NUM_THREADS, or all. The first engine fixes it.
};

/// The model must outlive the engine. Throws InputError if the model or the device is unusable.
std::unique_ptr<Engine> make_engine(const Model& model, const DeviceRequest& request = {});

}  // namespace thalweg
