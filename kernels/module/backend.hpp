// What the program sees of a module. It is shared with src/, and has no Kokkos in it.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/device_solver.hpp"
#include "storage/part.hpp"

namespace thalweg {

struct Survey {
  std::string build;                 ///< What the module was compiled with and for.
  std::vector<std::string> devices;  ///< Those it can run on.
  std::string obstacle;              ///< Why there is none.
  bool has_seen_device = false;      ///< If only one that it cannot run on.
};

struct SolverPlan {
  struct Grid {
    const Model* model;
    std::vector<Index> order;  ///< Of a mesh's cells, along a space-filling curve.
    bool local_steps;
    Part part;
  };

  /// A boundary of one of the domains.
  struct End {
    std::size_t domain;
    std::size_t boundary;
  };

  using Links = std::vector<std::pair<End, End>>;

  std::vector<Grid> domains;
  Links links{};
  bool steerable = false;
};

class Backend {
public:
  virtual ~Backend() = default;

  /// Asks the driver. Does not start Kokkos, which would abort without a device.
  virtual Survey survey() const = 0;

  /// Takes one of the survey's devices for this process: the rank's own or, without a rank, the
  /// first that is free. Returns why it could not, or nothing. Later calls keep the first choice.
  virtual std::string open(std::optional<int> rank_on_machine) const = 0;

  // For all that follow, a device must be open.

  virtual std::unique_ptr<DeviceSolver> make_solver(SolverPlan plan, int threads) const = 0;

  /// The bytes that a second moves between the processor and its memory, read and written.
  virtual double measure_bandwidth(int threads) const = 0;

  /// The seconds that `work` spends in each kernel, by label. It waits for the device after each.
  virtual std::map<std::string, double> time_kernels(const std::function<void()>& work) const = 0;
};

/// A module's only exported function. It returns null unless `version` is the module's own.
using BackendEntry = const Backend* (*)(const char* version);
inline constexpr const char* backend_entry_name = "thalweg_backend";

}  // namespace thalweg
