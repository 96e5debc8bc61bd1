// The cells as MAST sees them: triangles, or the two-sided cells of a channel. Each has a flat bed.
#pragma once

#include "boundary/outlets.hpp"
#include "channel/sections.hpp"
#include "common/mesh_placement.hpp"

namespace thalweg::kernels::mast {

using Flat = Vector<double>;

THALWEG_INLINE double size_of(const Flat& vector) { return sqrt(dot(vector, vector)); }

template <int Sides>
struct Links {
  /// A cell; `none` for a wall; and below that, an open face.
  Array<Index, Sides> beyond;
  Array<std::uint8_t, Sides> facing;  ///< The number that the neighbour has for the side.

  THALWEG_INLINE bool inner(int side) const { return beyond[side] >= 0; }
  THALWEG_INLINE bool open(int side) const { return beyond[side] < none; }
  THALWEG_INLINE Index open_face(int side) const { return none - 1 - beyond[side]; }
};

template <int Sides>
struct Shape {
  /// The outward normal times the side's length over the cell's area, 1/m. Times the cell's volume
  /// and velocity it gives the flux, Eq. 64.
  Array<Flat, Sides> gates;
  Array<double, Sides> steps;  ///< The neighbour's bed above this one, m.
  double area;                 ///< m2
  double roughness;            ///< See roughness_of().
};

/// To each neighbour's centre, or to the cell's mirror image. Kokkos has no view of bare arrays.
template <int Sides>
struct Spans : Array<Flat, Sides> {};

/// What follows from a cell's volume.
struct Filling {
  double depth;
  double surface;     ///< m2
  double resistance;  ///< 1/m
};

/// The share of a cell's depth that can cross a side. A step up of over half the depth closes it.
THALWEG_INLINE double aperture(double depth, double step) {
  return depth <= dry_depth<double>()
             ? 0
             : (2 * step <= depth ? 1 : positive_part(2 - 2 * step / depth));
}

template <int Sides>
struct Grid {
  Buffer<Links<Sides>> links;
  Buffer<Shape<Sides>> shapes;
  Buffer<Spans<Sides>> spans;
  Sections sections;  ///< Empty on triangles.

  THALWEG_INLINE Index count() const { return static_cast<Index>(links.size()); }
  THALWEG_INLINE double gravity() const { return sections.gravity; }

  THALWEG_INLINE Filling filling(Index cell, double volume) const {
    if constexpr (Sides == 2) {
      const Station& station = sections.cells[cell];
      const Wetted water = sections.at_area(station, volume / station.length);
      return {water.depth, water.width * station.length, water.resistance};
    } else {
      const Shape<Sides>& shape = shapes[cell];
      const double depth = volume / shape.area;
      return {depth, shape.area,
              shape.roughness == 0 ? 0
                                   : resistance_of(sections.manning, shape.roughness,
                                                   max(depth, dry_depth<double>()))};
    }
  }

  THALWEG_INLINE double volume_at(Index cell, double depth) const {
    if constexpr (Sides == 2) {
      return sections.at_depth(sections.cells[cell], depth).area * sections.cells[cell].length;
    } else {
      return depth * shapes[cell].area;
    }
  }

  /// What water must pass over to leave by a side, above the cell's bed, m.
  THALWEG_INLINE double sill(Index cell, int side) const {
    const double step = shapes[cell].steps[side];
    return Sides == 2 && links[cell].inner(side)
               ? max(step, sections.faces[cell + side].bed - sections.cells[cell].bed)
               : step;
  }

  /// The length in the Courant number, m.
  THALWEG_INLINE double size(Index cell) const {
    return Sides == 2 ? sections.cells[cell].length : sqrt(shapes[cell].area);
  }

  /// The number that the model has for a side.
  static THALWEG_INLINE int model_side(int side) {
    return Sides == 3 ? side : (side == 0 ? Channel::upstream_side : Channel::downstream_side);
  }
  static THALWEG_INLINE int own_side(int side) {
    return Sides == 3 ? side : (side == Channel::upstream_side ? 0 : 1);
  }
};

/// Returns the pattern of the matrices.
template <int Sides>
std::vector<Index> fill_grid(const Grid<Sides>& grid, const Model& model,
                             const MeshPlacement& placement, const OpenPlan& open) {
  const Mesh& mesh = model.mesh;
  std::vector<Links<Sides>> links(placement.cells());
  std::vector<Shape<Sides>> shapes(links.size());
  std::vector<Spans<Sides>> spans(links.size());
  std::vector<Index> columns;
  placement.for_cells([&](Index cell, Index place) {
    shapes[place].area = model.area(cell);
    shapes[place].roughness = roughness_of(model, value_in(model.friction.coefficient, cell));
    columns.push_back(place);
    for (int side = 0; side < Sides; ++side) {
      const Side own{cell, Grid<Sides>::model_side(side)};
      const Side other = mesh.across(own);
      const SideShape face = placement.shape(own);
      const bool inner = other.cell != none;
      const Point span = inner ? model.centroid(other.cell) - model.centroid(cell) : Point{};
      links[place].beyond[side] = inner ? placement.place(other.cell) : none;
      links[place].facing[side] = static_cast<std::uint8_t>(Grid<Sides>::own_side(other.number));
      shapes[place].gates[side] =
          (Sides == 2 ? 0.5 / face.distance : face.length / model.area(cell)) * face.normal;
      shapes[place].steps[side] = inner ? model.bed(other.cell) - model.bed(cell) : 0;
      spans[place][side] = inner ? Flat{span.x, span.y} : 2 * face.distance * face.normal;
      columns.push_back(inner ? links[place].beyond[side] : place);
    }
  });
  for (std::size_t number = 0; number < open.faces.size(); ++number) {
    const OpenFace& face = open.faces[number];
    links[face.cell].beyond[Grid<Sides>::own_side(face.side)] =
        none - 1 - static_cast<Index>(number);
  }
  upload(grid.links, links);
  upload(grid.shapes, shapes);
  upload(grid.spans, spans);
  return columns;
}

}  // namespace thalweg::kernels::mast
