// The open boundaries: Table 1 and sections 5.6 and 5.9.
#pragma once

#include "links/boundaries.hpp"
#include "physics/find_root.hpp"
#include "schemes/mast/flow.hpp"

namespace thalweg::kernels::mast {

/// The flow section at a side of a cell that holds `water`.
THALWEG_INLINE FlowSection section_of(const Grid& grid, const PortFace& face,
                                      const Conserved& water) {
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
THALWEG_INLINE FlowSection section_under(const Grid& grid, const PortFace& face, double level) {
  const double bed = section_of(grid, face, {}).level;
  return section_of(grid, face, {grid.shapes[face.cell].area * positive_part(level - bed), {}});
}

THALWEG_INLINE double head_loss_to(const PortFace& face, const FlowSection& section) {
  return head_loss(section.resistance * section.velocity * abs(section.velocity) / section.gravity,
                   face.shape.distance, section.mean_depth());
}

struct DescribePorts {
  static constexpr const char* label = "thalweg::mast::describe_ports";
  Grid grid;
  CellStates cell_states;
  Ports ports;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace& face = ports.faces[number];
    const CellWater& water = cell_states.water[face.cell];
    FlowSection section = section_of(grid, face, {water.volume, water.volume * water.velocity});
    section.level -= head_loss_to(face, section);
    PortWater& described = ports.waters[number];
    described.state = {section.mean_depth(), section.velocity, 0};
    described.level = section.level;
    described.width = section.width;
  }
};

/// What enters in the prediction, Eq. 95 to 97. A negative volume marks a side that water may leave
/// by.
struct FindInflows {
  static constexpr const char* label = "thalweg::mast::find_inflows";
  Grid grid;
  Flow flow;
  Ports ports;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace& face = ports.faces[number];
    const Prescription given = BoundaryLaw::at(ports, number).prescribe();
    const CellWater& water = flow.cell_states.water[face.cell];
    const FlowSection inside =
        section_of(grid, face, {water.volume, water.volume * water.velocity});
    if (given.kind != Prescription::discharge) {
      // The flow goes on as it was, and the diffusive correction changes it.
      const double inflow = -inside.velocity * inside.area;
      flow.port_inflows[number] =
          inflow > 0 ? inflow * Conserved{1, water.velocity} : Conserved{-1, {}};
    } else if (const double inflow = -given.value; inflow > 0) {
      flow.port_inflows[number] =
          inflow *
          Conserved{1, -entry_speed(face, inside, inflow, given.jet_depth) * face.shape.normal};
    } else {
      flow.port_inflows[number] = {inflow < 0 ? -1.0 : 0.0, {}};
    }
  }

  /// That of the given depth if it is supercritical and not drowned; else that of the cell's depth,
  /// but no faster than critical.
  THALWEG_INLINE double entry_speed(const PortFace& face, const FlowSection& inside, double inflow,
                                    double depth) const {
    const double critical = inflow *
                            inverse_cube_root(square(inflow / face.shape.length) / inside.gravity) /
                            face.shape.length;
    const double speed = min(inflow / max(inside.area, tiny<double>()), critical);
    if (depth <= 0) {
      return speed;
    }
    const FlowSection given = section_under(grid, face, section_of(grid, face, {}).level + depth);
    const double fast = inflow / given.area;
    const double backing =
        inside.gravity * (inside.area + given.area) / 2 * (inside.level - given.level);
    return fast > critical && (speed == critical || inflow * (fast - speed) > backing) ? fast
                                                                                       : speed;
  }
};

/// The volume that leaves by a port's face in the diffusive correction: `fixed` plus `coupling`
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
  Ports ports;
  Buffer<PortOutflow> port_outflows;

  THALWEG_INLINE void operator()(Index face) const { port_outflows[face] = port_outflow(face); }

  static THALWEG_INLINE Release critical_release(const FlowSection& section) {
    return {section.area * section.celerity(), 1.5 * section.width * section.celerity()};
  }

  /// What the law takes from a cell at `level`, whose face has `loss` less, m. It is never faster
  /// than critical: an outlet cannot draw supercritical flow from the water above it.
  THALWEG_INLINE Release release_under(const BoundaryLaw& law, double level, double loss) const {
    const double bed = section_of(grid, *law.face, {}).level;
    FlowSection section = section_under(grid, *law.face, max(level, bed + law.least_depth(bed)));
    section.level -= loss;
    const Release wanted = law.release(section);
    const Release most = critical_release(section);
    return wanted.discharge < most.discharge ? wanted : most;
  }

  /// The law's tangent at the level that the cell would reach if it alone made up for what the
  /// march has `convected` out, m3/s. The tangent at the present level may miss a steep piece of a
  /// rating, and the level would then swing across it for ever.
  THALWEG_INLINE Release linearised(const BoundaryLaw& law, const FlowSection& inside,
                                    double convected) const {
    const double bed = inside.level - inside.mean_depth();
    const double loss = head_loss_to(*law.face, inside);
    const auto surplus = [&](double depth) {
      return grid.shapes[law.face->cell].area * (inside.mean_depth() - depth) -
             flow.step * (release_under(law, bed + depth, loss).discharge - convected);
    };
    const double depth = find_root(surplus, inside.mean_depth());
    const Release release = release_under(law, bed + depth, loss);
    return {release.discharge + release.growth * (inside.mean_depth() - depth), release.growth};
  }

  /// Whether the water beyond would take less than arrives, at the depth that stops fast water.
  THALWEG_INLINE bool holds_jump(const BoundaryLaw& law, const FlowSection& inside) const {
    const double depth = inside.mean_depth();
    const double rise = sequent_depth(depth, inside.velocity, inside.gravity) - depth;
    return release_under(law, inside.level + rise, 0).discharge < inside.velocity * inside.area;
  }

  THALWEG_INLINE PortOutflow port_outflow(Index number) const {
    const PortFace& face = ports.faces[number];
    BoundaryLaw law = BoundaryLaw::at(ports, number);
    const Prescription given = law.prescribe();
    const FlowSection inside = section_of(grid, face, flow.march_states[face.cell].water);
    const double before =
        section_of(grid, face, {}).level + flow.cell_states.water[face.cell].depth;
    const double convected = flow.hydrographs[face.cell].mean[face.side] -
                             positive_part(flow.port_inflows[number].volume);
    const auto releasing = [&](const Release& release) {
      return PortOutflow{
          flow.step * (release.discharge - convected - release.growth * (inside.level - before)),
          flow.step * release.growth, true};
    };
    const bool supercritical = inside.velocity > inside.celerity();
    if (given.kind == Prescription::discharge) {
      return given.value > 0 ? releasing({given.value, 0}) : PortOutflow{};  // Cases 5 and 6.
    }
    if (given.kind == Prescription::relation) {
      return supercritical && !holds_jump(law, inside)
                 ? PortOutflow{}
                 : releasing(linearised(law, inside, convected));
    }
    // The cell's level is that at the end of the step. Against the mean, a tide would lag by half
    // one.
    law.condition.value = ports.series.at(law.port->value, ports.clock[0].time);
    const double level = law.prescribe().value + head_loss_to(face, inside);
    const FlowSection outside = section_under(grid, face, level);
    const double passing = inside.velocity * inside.area;
    const double most = outside.area * outside.celerity();
    if (supercritical) {
      // Case 1; or case 2, if the water outside is deep enough to hold a jump.
      const double backing =
          inside.gravity * (inside.area + outside.area) / 2 * (outside.level - inside.level);
      if (passing >= most || backing <= passing * (inside.velocity - passing / outside.area)) {
        return {};
      }
    } else if (passing >= most || most == 0) {
      // The side may lie higher than its cell.
      FlowSection spill = inside;
      spill.area = clamp(inside.width * (inside.level - face.shape.low_bed), 0.0, inside.area);
      return releasing(critical_release(spill));  // Case 3, Eq. 113.
    }
    // Case 4. The level stands at the face, and the flux follows from the momentum of the half
    // cell.
    const double coupling =
        inside.gravity * square(flow.step) * max(inside.area, outside.area) / face.shape.distance;
    return {coupling * (before - outside.level), coupling, true};
  }
};

}  // namespace thalweg::kernels::mast
