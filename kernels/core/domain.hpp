// What the Solver asks of a domain, and of a link between two of them.
#pragma once

#include "core/host_clock.hpp"
#include "core/ports.hpp"

namespace thalweg::kernels {

/// One scheme on one grid. It knows nothing of other domains, nor of what lies beyond its ports.
class SteppedDomain : public Domain {
public:
  virtual HostClock& clock() = 0;
  virtual const Ports& ports() const = 0;

  /// Queues the kernels of a step, up to those that describe the water at linked ports.
  virtual void begin_step() = 0;

  /// Queues the rest. The last leaves the limit of the next step with the clock.
  virtual void finish_step() = 0;

  /// Drops the blocks that have dried from the list of active blocks.
  virtual void relist() = 0;

  /// Throws RunError, naming the cell and the time, if the solution has broken down.
  virtual void require_sound() const = 0;

  /// balance() without what has crossed the links to other domains.
  virtual Balance outer_balance() = 0;

  // These are explained in DeviceSolver.
  virtual void save(StateWriter& writer) = 0;
  virtual void restore(StateReader& reader) = 0;
  virtual void set_field(Field which, const PerCell& values) = 0;
  virtual bool reload_series() = 0;
};

/// A law between the ports of two domains.
class DomainLink {
public:
  virtual ~DomainLink() = default;

  /// Queues the kernels that turn the water at the ports into their transfers.
  virtual void evaluate() const = 0;
};

using DomainPointer = std::unique_ptr<SteppedDomain>;

}  // namespace thalweg::kernels
