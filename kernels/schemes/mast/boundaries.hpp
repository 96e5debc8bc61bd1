// The open boundaries: Table 1 and sections 5.6 and 5.9.
#pragma once

#include "physics/boundary.hpp"
#include "schemes/mast/flow.hpp"

namespace thalweg::kernels::mast {

/// The flow section at a side of a cell that holds `water`.
THALWEG_INLINE Opening opening_of(const Grid& grid, const PortFace& face, const Parcel& water) {
  const double depth = water.volume / grid.shapes[face.cell].area;
  const double bed = (face.shape.low_bed + face.shape.high_bed) / 2 + face.shape.bed_fall;
  return {depth * face.shape.length,
          face.shape.length,
          bed + depth,
          dot(water.velocity(), face.shape.normal),
          grid.resistance(face.cell, depth),
          grid.gravity};
}

/// The same, if the cell were filled to `level`.
THALWEG_INLINE Opening opening_under(const Grid& grid, const PortFace& face, double level) {
  const double bed = opening_of(grid, face, {}).level;
  return opening_of(grid, face, {grid.shapes[face.cell].area * positive_part(level - bed), {}});
}

/// How far friction lowers the level from the cell's centre to the side, m.
THALWEG_INLINE double head_loss(const PortFace& face, const Opening& opening) {
  const double loss = opening.resistance * opening.velocity * abs(opening.velocity) /
                      opening.gravity * face.shape.distance;
  return clamp(loss, -opening.mean_depth(), opening.mean_depth());
}

struct DescribeOpenings {
  static constexpr const char* label = "thalweg::mast::describe_openings";
  Grid grid;
  CellStates cell_states;
  Ports open;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace& face = open.faces[number];
    const CellWater& water = cell_states.water[face.cell];
    Opening opening = opening_of(grid, face, {water.volume, water.volume * water.velocity});
    opening.level -= head_loss(face, opening);
    open.waters[number] = opening.inside();
  }
};

/// What enters in the prediction, Eq. 95 to 97. A negative volume marks a side that water may leave
/// by.
struct AdmitInflows {
  static constexpr const char* label = "thalweg::mast::admit_inflows";
  Grid grid;
  Flow flow;
  Ports open;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace& face = open.faces[number];
    const Condition demand = open.conditions[face.boundary];
    const CellWater& water = flow.cell_states.water[face.cell];
    const Opening inside = opening_of(grid, face, {water.volume, water.volume * water.velocity});
    if (open.boundaries[face.boundary].type != BoundaryType::discharge) {
      // The flow goes on as it was, and the diffusive correction changes it.
      const double inflow = -inside.velocity * inside.area;
      flow.admitted[number] = inflow > 0 ? inflow * Parcel{1, water.velocity} : Parcel{-1, {}};
    } else if (const double inflow = demand.inflow_through(face); inflow > 0) {
      flow.admitted[number] =
          inflow * Parcel{1, -entry_speed(face, inside, inflow, demand.depth) * face.shape.normal};
    } else {
      flow.admitted[number] = {inflow < 0 ? -1.0 : 0.0, {}};
    }
  }

  /// That of the given depth if it is supercritical and not drowned; else that of the cell's depth,
  /// but no faster than critical.
  THALWEG_INLINE double entry_speed(const PortFace& face, const Opening& inside, double inflow,
                                    double depth) const {
    const double critical = inflow *
                            inverse_cube_root(square(inflow / face.shape.length) / inside.gravity) /
                            face.shape.length;
    const double speed = min(inflow / max(inside.area, tiny<double>()), critical);
    if (depth <= 0) {
      return speed;
    }
    const Opening given = opening_under(grid, face, opening_of(grid, face, {}).level + depth);
    const double fast = inflow / given.area;
    const double backing =
        inside.gravity * (inside.area + given.area) / 2 * (inside.level - given.level);
    return fast > critical && (speed == critical || inflow * (fast - speed) > backing) ? fast
                                                                                       : speed;
  }
};

/// The volume that leaves by an open face in the diffusive correction: `fixed` plus `coupling`
/// times the change of the cell's level in the step.
struct PortOutflow {
  double fixed;     ///< m3
  double coupling;  ///< m2
  bool governs;     ///< The boundary, and not the cell, decides the velocity through the face.
};

struct PoseBoundaries {
  static constexpr const char* label = "thalweg::mast::pose_boundaries";
  Grid grid;
  Flow flow;
  Ports open;
  Buffer<PortOutflow> port_outflows;

  THALWEG_INLINE void operator()(Index number) const {
    port_outflows[number] = port_outflow(number);
  }

  /// Whether the river beyond would take less than arrives, at the depth that stops fast water.
  THALWEG_INLINE bool holds_jump(const PortFace& face, const Port& boundary,
                                 const Condition& demand, const Opening& inside) const {
    const double depth = inside.mean_depth();
    const double rise = sequent_depth(depth, inside.velocity, inside.gravity) - depth;
    const bool backs_up =
        boundary.type == BoundaryType::rating || boundary.type == BoundaryType::normal;
    return backs_up &&
           release_through(face, boundary, demand, opening_under(grid, face, inside.level + rise))
                   .discharge < inside.velocity * inside.area;
  }

  THALWEG_INLINE PortOutflow port_outflow(Index number) const {
    const PortFace& face = open.faces[number];
    const Port& boundary = open.boundaries[face.boundary];
    const Condition demand = open.conditions[face.boundary];
    const Opening inside = opening_of(grid, face, flow.march_states[face.cell].water);
    const double before =
        opening_of(grid, face, {}).level + flow.cell_states.water[face.cell].depth;
    const double convected =
        flow.emissions[face.cell].mean[face.side] - positive_part(flow.admitted[number].volume);
    const auto releasing = [&](const Release& release) {
      return PortOutflow{
          flow.step * (release.discharge - convected - release.growth * (inside.level - before)),
          flow.step * release.growth, true};
    };
    const bool supercritical = inside.velocity > inside.celerity();
    if (boundary.type == BoundaryType::discharge) {
      const double inflow = demand.inflow_through(face);
      return inflow < 0 ? releasing({-inflow, 0}) : PortOutflow{};  // Cases 5 and 6.
    }
    if (boundary.type != BoundaryType::level) {
      return supercritical && !holds_jump(face, boundary, demand, inside)
                 ? PortOutflow{}
                 : releasing(release_through(face, boundary, demand, inside));
    }
    const double level = demand.value + head_loss(face, inside);
    const Opening outside = opening_under(grid, face, level);
    const double passing = inside.velocity * inside.area;
    const double most = outside.area * outside.celerity();
    if (supercritical) {
      // Case 1; or case 2, if the water outside is deep enough to hold a jump.
      const double backing =
          inside.gravity * (inside.area + outside.area) / 2 * (outside.level - inside.level);
      if (passing >= most || backing <= passing * (inside.velocity - passing / outside.area)) {
        return {};
      }
    } else if (passing >= most) {
      return releasing(critical_release(inside));  // Case 3, Eq. 113.
    }
    // Case 4. The level stands at the face, and the flux follows from the momentum of the half
    // cell.
    const double coupling =
        inside.gravity * square(flow.step) * max(inside.area, outside.area) / face.shape.distance;
    return {coupling * (before - outside.level), coupling, true};
  }
};

}  // namespace thalweg::kernels::mast
