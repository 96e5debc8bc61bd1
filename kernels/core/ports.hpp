// A port is a group of a domain's faces through which water can enter or leave. The domain
// describes the water at each face, and a link gives the flux. The faces are few, so they are
// worked in double in either precision.
#pragma once

#include <vector>

#include "core/boundary_kinds.hpp"
#include "core/clock.hpp"
#include "physics/outflow.hpp"
#include "physics/overdraft.hpp"
#include "physics/vfr.hpp"
#include "storage/archive.hpp"

namespace thalweg::kernels {

struct PortFace {
  Index port;
  Index cell;
  int side;
  SideShape shape;
  /// Of the line that a staircase of faces stands for, and elsewhere the face's own.
  Vector<double> normal;
  double width;          ///< The face's part of that line, m.
  double smoothness;     ///< Uniform flow here is in proportion to it.
  double still_level;    ///< Of the water outside at the start, m; minus infinity for dry land.
  double still_speed;    ///< Of that water, m/s.
  double still_outflow;  ///< Its velocity out through the face, m/s.
  double least_outflow;  ///< What friction and the Coriolis force may make of that.
  double most_outflow;
  bool sea;    ///< It lies level, and so stays where it is. A river runs off.
  bool rough;  ///< The cell has friction.
  /// The share of the cell's water that a link to another domain may take here; 0 without one.
  double link_share = 0;

  /// PortWater::budget for a cell that holds `volume`, m3, in the precision that it is kept in.
  template <class Real>
  THALWEG_INLINE double link_budget(Real volume, double step) const {
    return link_share > 0 ? link_share * available(volume, 16) / max(step, tiny<double>())
                          : HUGE_VAL;
  }
};

/// How far friction lowers the level from a cell's centre to a port's face, m. In a film the
/// friction slope has no bound, so the loss is held to the depth.
THALWEG_INLINE double head_loss(double friction_slope, double distance, double depth) {
  return clamp(friction_slope * distance, -depth, depth);
}

struct Port {
  BoundaryType type;
  Given given;
  Index begin;  ///< Of its faces.
  Index end;
  SeriesPlace value;
  SeriesPlace depth;
  SeriesPlace sediment;
  double slope;
  double lowest_bed;

  /// Whether water can come from outside while the cells are dry.
  THALWEG_INLINE bool is_fed() const {
    return given == Given::discharge || given == Given::level || given == Given::link;
  }
};

/// The water at a port's face, and in the cell behind it. Elevations and depths in metres.
struct PortWater {
  FaceState<double> state;  ///< The normal points outwards.
  double withheld_depth;    ///< Already taken from the state's depth; see Stiffness.
  double low_bed;           ///< At one end of the face.
  double high_bed;          ///< At the other.
  double level;             ///< At the face.
  double cell_level;
  /// The cell's depth over that which would cover its bed. Below 1 the water has no surface of its
  /// own: it is a film, or a pool in a corner.
  double cover;
  double damping;    ///< The rate at which friction slows the cell, 1/s.
  double roughness;  ///< See roughness_of(); for Haaland's law, the drag coefficient.
  double budget;     ///< The most that may leave, m3/s; infinite if the scheme sees to that later.
  double width;      ///< Of the face, or in a channel of its surface.
};

/// The discharge of uniform flow through a face under `level`, but for a factor that all share.
/// It goes with the depth to the power 5/3 by Manning's law, and 3/2 by the others.
THALWEG_INLINE double conveyance(double level, const PortFace& face, bool manning) {
  const double depth = edge_depth(level, face.shape.low_bed, face.shape.high_bed);
  const double speed =
      manning ? depth * inverse_cube_root(max(depth, tiny<double>())) : sqrt(depth);
  return face.smoothness * face.width * depth * speed;
}

/// What holds at a whole port in one stage of a step.
struct Condition {
  double value;               ///< A level; or an inflow, per unit of conveyance if it is shared.
  double depth = 0;           ///< Of a supercritical inflow, m.
  bool shared = false;        ///< Among the faces, by their conveyance.
  double level = 0;           ///< At which the conveyances are taken, m.
  double per_conveyance = 0;  ///< The inverse of their sum.
};

/// What a link to another domain passes through a face in this step, outwards.
struct Transfer {
  double discharge;  ///< m3/s
  FaceFlux<double> flux;
  double level_beyond;  ///< m
};

/// How much of something has crossed each port face since the start.
struct Tally {
  Buffer<double> entered;
  Buffer<double> left;

  Tally(DeviceMemory& memory, std::size_t faces)
      : entered(memory.allocate<double>("tally::entered", faces)),
        left(memory.allocate<double>("tally::left", faces)) {}

  void archive(const Archive& state, const std::string& name) const {
    state.all(name + "/entered", Archive::Per::open_side, entered);
    state.all(name + "/left", Archive::Per::open_side, left);
  }

  /// `volume` is the water that left through the face; each m3 of it held `content`.
  THALWEG_INLINE void add(Index face, double volume, double content) const {
    (volume > 0 ? left : entered)[face] += abs(volume) * content;
  }
};

/// A domain's ports on the host.
struct PortPlan {
  std::vector<PortFace> faces;
  std::vector<Port> ports;
  std::vector<SeriesPlace> concentrations;  ///< Per port and scalar.
};

/// What the laws of boundaries need to know of the model.
struct PortPhysics {
  double gravity;
  bool manning;
  bool manning_like;  ///< Haaland's law is too, in how it shares out a discharge.
  bool end_points;

  static PortPhysics of(const Model& model) {
    const bool by_manning = model.friction.law == FrictionLaw::manning;
    return {model.physics.gravity, by_manning,
            by_manning || model.friction.law == FrictionLaw::haaland,
            model.scheme.fluxes_at_end_points};
  }
};

/// A domain's ports on the device.
struct Ports : PortPhysics {
  Buffer<PortFace> faces;
  Buffer<Port> list;
  Buffer<SeriesPlace> concentrations;
  Buffer<PortWater> waters;
  Buffer<Condition> conditions;
  Buffer<Outflow<double>> outflows;
  Buffer<Transfer> transfers;  ///< Per face; empty without a link to another domain.
  /// Likewise, per face and scalar: the cell's concentration, and then that of the water that
  /// crosses.
  Buffer<double> transferred;
  Tally tally;
  SeriesTable series;
  Buffer<Clock> clock;

  Ports(DeviceMemory& memory, const Model& model, const PortPlan& plan, const SeriesTable& table,
        const Buffer<Clock>& time)
      : PortPhysics(of(model)),
        faces(memory.allocate<PortFace>("ports::faces", plan.faces.size())),
        list(memory.allocate<Port>("ports::list", plan.ports.size())),
        concentrations(
            memory.allocate<SeriesPlace>("ports::concentrations", plan.concentrations.size())),
        waters(memory.allocate<PortWater>("ports::waters", faces.size())),
        conditions(memory.allocate<Condition>("ports::conditions", list.size())),
        outflows(memory.allocate<Outflow<double>>("ports::outflows", faces.size())),
        transfers(memory.allocate<Transfer>("ports::transfers", has_links(model) ? count() : 0)),
        transferred(
            memory.allocate<double>("ports::transferred", transfers.size() * model.scalars.size())),
        tally(memory, faces.size()),
        series(table),
        clock(time) {}

  THALWEG_INLINE Index count() const { return static_cast<Index>(faces.size()); }
  THALWEG_INLINE bool linked() const { return !transfers.empty(); }
};

}  // namespace thalweg::kernels
