// What the program sees of a module. This header alone is shared with src/, and has no Kokkos in
// it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "thalweg/engine.hpp"

namespace thalweg {

struct Survey {
  std::string build;                 ///< What the module was compiled with and for.
  std::vector<std::string> devices;  ///< Those it can run on.
  std::string obstacle;              ///< Why there is none.
};

class Backend {
public:
  virtual ~Backend() = default;

  /// Asks the driver. Does not start Kokkos, which would abort without a device.
  virtual Survey survey() const = 0;

  /// `order` lists a mesh's cells along a space-filling curve. The survey must have found a device.
  virtual std::unique_ptr<Engine> make_engine(const Model& model, std::vector<Index> order,
                                              int threads) const = 0;
};

/// A module's only exported function. It returns null unless `version` is the module's own.
using BackendEntry = const Backend* (*)(const char* version);
inline constexpr const char* backend_entry_name = "thalweg_backend";

}  // namespace thalweg
