// The faces through which water can enter or leave, on any grid. An engine says what lies inside
// each, and gets the flux back. They are few, so they are worked in double in either precision.
#pragma once

#include <vector>

#include "core/clock.hpp"
#include "physics/outflow.hpp"
#include "physics/vfr.hpp"
#include "storage/archive.hpp"
#include "storage/part.hpp"

namespace thalweg::kernels {

struct PortFace {
  Index boundary;
  Index cell;
  int side;
  SideShape shape;
  /// Of the line that a staircase of faces stands for, and elsewhere the face's own.
  Vector<double> normal;
  double width;          ///< The face's part of that line, m.
  double smoothness;     ///< Uniform flow here is in proportion to it.
  double still_level;    ///< Of the water outside at the start, m.
  double still_speed;    ///< Of that water, m/s.
  double still_outflow;  ///< Its velocity out through the face, m/s.
  double least_outflow;  ///< What friction and the Coriolis force may make of that.
  double most_outflow;
  bool sea;  ///< It lies level, and so stays where it is. A river runs off.
};

struct Port {
  BoundaryType type;
  Index begin;  ///< Of its faces.
  Index end;
  SeriesPlace value;
  SeriesPlace depth;
  SeriesPlace sediment;
  double slope;
  double lowest_bed;
};

/// Whether the water outside is given, rather than following from that inside.
THALWEG_INLINE bool is_forced(BoundaryType type) {
  return type == BoundaryType::discharge || type == BoundaryType::level ||
         type == BoundaryType::wave;
}

/// The water at an open face, and in the cell behind it. Elevations and depths in metres.
struct PortWater {
  FaceState<double> state;
  double withheld_depth;  ///< Already taken from the state's depth.
  double low_bed;         ///< At one end of the face.
  double high_bed;        ///< At the other.
  double level;           ///< At the face.
  double cell_level;
  /// The cell's depth over that which would cover its bed. Below 1 the water has no surface of its
  /// own: it is a film, or a pool in a corner.
  double cover;
  double damping;    ///< The rate at which friction slows the cell, 1/s.
  double roughness;  ///< See roughness_of(); for Haaland's law, the drag coefficient.
  double budget;     ///< The most that may leave, m3/s.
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

/// What a boundary asks of its faces in this stage.
struct Condition {
  double value;  ///< A level, or the inflow per unit of a face's conveyance.
  double level;  ///< At which the conveyances are taken.
  double depth;  ///< Of a supercritical inflow.
  bool manning;

  /// For a discharge or a rating, m3/s.
  THALWEG_INLINE double inflow_through(const PortFace& face) const {
    return value * conveyance(level, face, manning);
  }
};

/// Whether the boundary is free, and no water stood beyond this side of it at the start.
bool opens_on_dry_land(const Model& model, const Boundary& boundary, Index cell,
                       const SideShape& shape);

/// The open boundaries on the host.
struct PortPlan {
  std::vector<PortFace> faces;
  std::vector<Port> boundaries;
  std::vector<SeriesPlace> concentrations;  ///< Per boundary and scalar.

  PortPlan(const Model& model, const Placement& placement, const Part& part,
           SeriesCollection& series);
};

/// How much of something has crossed each open face since the start.
struct Tally {
  Buffer<double> entered;
  Buffer<double> left;

  Tally(DeviceMemory& memory, std::size_t faces)
      : entered(memory.allocate<double>("tally::entered", faces)),
        left(memory.allocate<double>("tally::left", faces)) {}

  void archive(const Archive& state, const std::string& name) const;

  /// `volume` is the water that left through the face; each m3 of it held `content`.
  THALWEG_INLINE void add(Index face, double volume, double content) const {
    (volume > 0 ? left : entered)[face] += abs(volume) * content;
  }
};

struct Ports {
  Buffer<PortFace> faces;
  Buffer<Port> boundaries;
  Buffer<SeriesPlace> concentrations;
  Buffer<PortWater> waters;
  Buffer<Condition> conditions;
  Buffer<Outflow<double>> outflows;
  Tally tally;
  SeriesTable series;
  Buffer<Clock> clock;
  double gravity;
  bool manning;
  bool manning_like;  ///< Haaland's law is too, in how it shares out a discharge.
  bool end_points;

  Ports(DeviceMemory& memory, const Model& model, const PortPlan& plan, const SeriesTable& table,
        const Buffer<Clock>& time);
  void fill(const PortPlan& plan) const;
  Index count() const { return static_cast<Index>(faces.size()); }

  /// From the insides to the demands.
  void find_conditions(const Stage& stage) const;

  /// From the insides to the outflows.
  void find_outflows(const Stage& stage) const;
};

/// Counts what really crossed, after any correction for overdraft.
template <class FlowView>
struct TallyOpenFaces {
  static constexpr const char* label = "thalweg::boundary::tally";
  FlowView view;
  Buffer<PortFace> faces;
  Tally tally;

  THALWEG_INLINE void operator()(Index number) const {
    using Real = typename FlowView::Number;
    const auto step = static_cast<Real>(view.clock()[0].step);
    tally.add(number,
              double{step} *
                  double{view.template volume_out<Real>(faces[number].cell, faces[number].side)},
              1);
  }
};

template <class FlowView>
void tally_open_faces(const Ports& open, const FlowView& view) {
  for_each_cheap(open.count(), TallyOpenFaces<FlowView>{view, open.faces, open.tally});
}

}  // namespace thalweg::kernels
