// Cells with flat beds, and the edges between them. A channel's cells have two edges each.
#pragma once

#include "physics/bed_load.hpp"
#include "physics/friction.hpp"
#include "schemes/shared/flat_bed_domain.hpp"

namespace thalweg::kernels::upwind {

struct Edge {
  Index left;
  Index right;  ///< `none` at a wall. Port faces come first among the edges, in their own order.
  Vector<double> normal;
  Vector<double> span;   ///< From the left centre to the right one, m.
  Vector<double> reach;  ///< From the left centre to the edge's middle, m.
  double length;
  double rise;          ///< Of the bed at the start, to the right centre or the port face, m.
  bool linked = false;  ///< To another domain, whose flux has the first claim on the cell's water.

  /// To the edge's middle from the left centre, or with a negative `sign` from the right one.
  THALWEG_INLINE Vector<double> from_centre(double sign) const {
    return sign > 0 ? reach : reach - span;
  }
};

struct Cell {
  Array<Index, 4> edges;  ///< By the model's sides; `none` where it has no edge.
  double roughness;       ///< See roughness_of().
  double erodible;        ///< The thickness of the bed above its floor at the start, m.
  Vector<double> slope;   ///< The bed's gradient at the start.
};

/// See sheets.hpp.
struct Sheet {
  double share;  ///< Of the slope and the friction that act in the cell, and not at its edges.
  Vector<double> slope;  ///< The bed's gradient.
};

/// What crosses an edge in this step, from left to right and over its whole length.
struct Crossing {
  double volume;                     ///< m3/s
  Vector<double> left_momentum;      ///< Out of the left cell, less its own pressure, m4/s2.
  Vector<double> right_momentum;     ///< Out of the right cell.
  double bed;                        ///< m3/s, pores and all.
  double speed_length;               ///< The fastest wave's speed times the length, m2/s.
  double source_speed_length;        ///< The same by the rules for theta and gamma.
  double resistance = 0;             ///< Of the friction that it has upwinded, 1/m.
  double dominant_speed_length = 0;  ///< Lambda theta times the length, if a theta is negative.
  /// What Roe's waves carry of a solute besides `volume` at the donor's concentration, per unit of
  /// the rise in concentration from left to right, m3/s.
  double exchange = 0;
};

struct Grid {
  Buffer<Edge> edges;
  Buffer<Cell> cells;
  Buffer<double> areas;
  Buffer<Crossing> crossings;
  Buffer<Sheet> sheets;

  CellStates cell_states;
  Index port_count;
  bool manning;
  bool pointwise_friction;
  bool redistribute;
  bool solute_waves;
  BedLoad load;
  double bulking;  ///< xi, the volume of bed in which a unit of grains lies.

  /// Of the bed from left to right, m.
  THALWEG_INLINE double rise(const Edge& edge) const {
    return edge.rise + (cell_states.bed_change(edge.right) - cell_states.bed_change(edge.left));
  }

  THALWEG_INLINE double resistance(double roughness, double depth) const {
    return roughness == 0 ? 0 : resistance_of(manning, roughness, max(depth, dry_depth<double>()));
  }

  /// The bed's flux along `normal` under this water, m2/s. The layer that moves, Eq. 118, is no
  /// deeper than the water.
  THALWEG_INLINE double bed_flux(double roughness, double depth, const Vector<double>& velocity,
                                 const Vector<double>& normal) const {
    const double speed = sqrt(dot(velocity, velocity));
    const double stress =
        load.law == BedLoadLaw::grass ? 0 : resistance(roughness, depth) * depth * square(speed);
    return min(bulking * bed_load(load, speed, stress, cell_states.gravity), depth * speed) *
           dot(velocity, normal) / max(speed, tiny<double>());
  }
};

/// Calls `visit(edge's number, side, sign)`; the sign is 1 if the cell lies on the edge's left.
template <class Visit>
THALWEG_INLINE void for_edges(const Grid& grid, Index cell, const Visit& visit) {
  for (int side = 0; side < 4; ++side) {
    if (const Index edge = grid.cells[cell].edges[side]; edge != none) {
      visit(edge, side, grid.edges[edge].left == cell ? 1.0 : -1.0);
    }
  }
}

struct GridPlan {
  std::vector<Edge> edges;
  std::vector<Cell> cells;

  GridPlan(const Model& model, const MeshPlacement& placement, const PortPlan& ports)
      : cells(placement.cells()) {
    placement.for_cells([&](Index cell, Index place) {
      const bool floored = model.sediment && !model.sediment->thickness.empty();
      cells[place] = {{{none, none, none, none}},
                      roughness_of(model, value_in(model.friction.coefficient, cell)),
                      floored ? value_in(model.sediment->thickness, cell) : HUGE_VAL,
                      bed_slope(model, placement, cell)};
    });
    for (const PortFace& face : ports.faces) {
      add_edge(model, placement, {placement.cell(face.cell), face.side});
      edges.back().linked = face.link_share > 0;
    }
    placement.for_cells([&](Index cell, Index place) {
      for (int side = 0; side < model.mesh.corner_count(cell); ++side) {
        if (!is_bank(model, side) && cells[place].edges[side] == none) {
          add_edge(model, placement, {cell, side});
        }
      }
    });
  }

  /// The outlets take a face's fall over its distance for the slope across it. In a skewed cell
  /// that fall holds some of the slope along the face too, which this takes out.
  void square_falls(PortPlan& ports) const {
    for (PortFace& face : ports.faces) {
      SideShape& shape = face.shape;
      const Edge& edge = edges[cells[face.cell].edges[face.side]];
      shape.bed_fall +=
          cross(shape.normal, cells[face.cell].slope) * cross(shape.normal, edge.reach);
    }
  }

private:
  static bool is_bank(const Model& model, int side) { return model.channel && side % 2 == 0; }

  static Vector<double> bed_slope(const Model& model, const MeshPlacement& placement, Index cell) {
    Vector<double> slope{};
    for (int side = 0; side < model.mesh.corner_count(cell); ++side) {
      if (!is_bank(model, side)) {
        const SideShape shape = placement.shape({cell, side});
        slope = slope - (shape.length * shape.bed_fall / model.area(cell)) * shape.normal;
      }
    }
    return slope;
  }

  void add_edge(const Model& model, const MeshPlacement& placement, Side side) {
    const Side other = model.mesh.across(side);
    const SideShape shape = placement.shape(side);
    const Point middle = 0.5 * (model.mesh.corner(side.cell, side.number) +
                                model.mesh.corner(side.cell, side.number + 1)) -
                         model.centroid(side.cell);
    const Vector<double> reach{middle.x, model.channel ? 0 : middle.y};
    Edge edge{
        placement.place(side.cell), none, shape.normal, {}, reach, shape.length, -shape.bed_fall};
    cells[edge.left].edges[side.number] = static_cast<Index>(edges.size());
    if (other.cell != none) {
      const Point span = model.centroid(other.cell) - model.centroid(side.cell);
      const double datum = model.mesh.bed[model.mesh.node(side.cell, 0)];
      edge.right = placement.place(other.cell);
      edge.span = {span.x, span.y};
      edge.rise = model.mesh.mean_bed(other.cell, datum) - model.mesh.mean_bed(side.cell, datum);
      cells[edge.right].edges[other.number] = static_cast<Index>(edges.size());
    }
    edges.push_back(edge);
  }
};

}  // namespace thalweg::kernels::upwind
