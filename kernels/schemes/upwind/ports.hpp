// The edges of the ports. Their links give the flux of water, and that of the bed is found here.
#pragma once

#include "schemes/upwind/edges.hpp"

namespace thalweg::kernels::upwind {

struct DescribePorts {
  static constexpr const char* label = "thalweg::upwind::describe_ports";
  Grid grid;
  Ports ports;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace& face = ports.faces[number];
    const CellWater water = grid.cell_states.water[face.cell];
    const FaceState<double> state = at_edge(water, face.shape.normal);
    const double roughness = grid.cells[face.cell].roughness;
    const double damping =
        grid.resistance(roughness, water.depth) * sqrt(dot(water.velocity, water.velocity));
    const Edge& edge = grid.edges[number];
    const Sheet& sheet = grid.sheets[face.cell];
    const double bed = (face.shape.low_bed + face.shape.high_bed) / 2 - edge.rise +
                       grid.cell_states.bed_change(face.cell);
    // The cell's state stands at the face, lower by a sheet's tilt and by the head that friction
    // takes on the way.
    const double friction_slope = (1 - sheet.share) * damping * state.u / grid.cell_states.gravity;
    const double lowered = bed + sheet.share * dot(sheet.slope, edge.reach) -
                           head_loss(friction_slope, face.shape.distance, water.depth);
    ports.waters[number] = {state,
                            0,
                            lowered,
                            lowered,
                            lowered + water.depth,
                            bed + water.depth,
                            water.depth / max(face.shape.bed_fall, tiny<double>()),
                            damping,
                            roughness,
                            face.link_budget(water.volume, ports.clock[0].step),
                            face.shape.length};
  }
};

/// Over a movable bed two waves enter at an inflow and one at an outlet, whatever the Froude
/// number. Comes after the inner edges.
struct CrossPorts {
  static constexpr const char* label = "thalweg::upwind::cross_ports";
  Grid grid;
  Ports ports;

  THALWEG_INLINE void operator()(Index number) const {
    const Outflow<double> outflow = ports.outflows[number];
    Crossing crossing{outflow.volume, outflow.momentum, {}, 0, outflow.speed_length, 0};
    if (!grid.cell_states.bed_changes.empty()) {
      move_bed(number, crossing);
    }
    grid.crossings[number] = crossing;
  }

  THALWEG_INLINE void move_bed(Index number, Crossing& crossing) const {
    const PortFace& face = ports.faces[number];
    const Port& boundary = ports.list[face.port];
    const CellWater water = grid.cell_states.water[face.cell];
    const double length = face.shape.length;
    const double speed = dot(water.velocity, face.shape.normal);
    const double celerity = sqrt(grid.cell_states.gravity * water.depth);
    // Without a supply, the flow brings and takes what it can carry.
    if (speed * crossing.volume > 0) {
      crossing.bed = length * grid.bed_flux(grid.cells[face.cell].roughness, water.depth,
                                            water.velocity, face.shape.normal);
    }
    if (crossing.volume < 0 && !boundary.sediment.empty()) {
      const Clock& clock = ports.clock[0];
      crossing.bed =
          crossing.volume * grid.bulking *
          ports.series.mean(boundary.sediment, clock.start, clock.time) /
          max(ports.series.mean(boundary.value, clock.start, clock.time), tiny<double>());
    }
    const bool given_discharge = boundary.given == Given::discharge && boundary.depth.empty();
    if (given_discharge && crossing.volume < 0 && -speed > celerity &&
        -crossing.volume < -2 * speed * water.depth * length) {
      crossing.left_momentum =
          (square(crossing.volume) / (length * water.depth)) * face.shape.normal;
    } else if (crossing.bed > 0 && speed > celerity && boundary.type == BoundaryType::level) {
      // The wave that enters is the bed's, so the level is met through that.
      const double surplus = ports.waters[number].level - ports.conditions[face.port].value;
      crossing.bed += min(crossing.bed / water.depth, length * celerity) *
                      clamp(surplus, -water.depth, water.depth);
    } else if (crossing.bed > 0 && speed > celerity) {
      continue_wave(face, crossing);
    }
  }

  /// The river goes on: the wave that enters is the one that the cell sends on upstream, if it has
  /// an edge opposite the outlet.
  THALWEG_INLINE void continue_wave(const PortFace& face, Crossing& outlet) const {
    for_edges(grid, face.cell, [&](Index number, int, double sign) {
      const Edge& edge = grid.edges[number];
      const Vector<double> normal = -sign * edge.normal;
      if (edge.right == none || dot(normal, face.shape.normal) < 0.9) {
        return;
      }
      const Index other = sign > 0 ? edge.right : edge.left;
      const CellWater water = grid.cell_states.water[other];
      const Crossing& inner = grid.crossings[number];
      const double ratio = face.shape.length / edge.length;
      const double discharge = edge.length * water.depth * dot(water.velocity, normal);
      const double load = edge.length * grid.bed_flux(grid.cells[other].roughness, water.depth,
                                                      water.velocity, normal);
      outlet.volume += ratio * (-sign * inner.volume - discharge);
      outlet.left_momentum =
          outlet.left_momentum + ratio * ((sign > 0 ? inner.right_momentum : inner.left_momentum) -
                                          discharge * water.velocity);
      outlet.bed += ratio * (-sign * inner.bed - load);
    });
  }
};

}  // namespace thalweg::kernels::upwind
