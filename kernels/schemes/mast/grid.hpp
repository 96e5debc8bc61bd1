// Triangles as MAST sees them. Each has a flat bed.
#pragma once

#include "physics/friction.hpp"
#include "physics/water.hpp"
#include "schemes/mast/neighbours.hpp"
#include "storage/mesh_placement.hpp"

namespace thalweg::kernels::mast {

inline constexpr int sides = 3;

struct Shape {
  /// The outward normal times the side's length over the cell's area, 1/m. Times the cell's volume
  /// and velocity it gives the flux, Eq. 64.
  Array<Vector2, sides> normals;
  Array<double, sides> steps;  ///< The neighbour's bed above this one, m.
  double area;                 ///< m2
  double roughness;            ///< See roughness_of().
};

struct Stencil {
  Array<Vector2, sides> spans;  ///< To each neighbour's centre, or to the cell's mirror image, m.
  /// From halfway there to the middle of the side; at an open side, from the cell's centre, m.
  Array<Vector2, sides> skews;
  Array<Vector2, sides> weights;  ///< Times the rises along the spans, they give a slope, 1/m.
};

/// The depth of a cell's water that bears on a side, m. Over a step it is what stands above that,
/// but on a slope it is no less than the depth beyond, so a sheet feels all of its weight.
THALWEG_INLINE double bearing_depth(double depth, double beyond, double step) {
  return depth <= dry_depth<double>()
             ? 0
             : min(depth, max(beyond > dry_depth<double>() ? beyond : 0, depth - step));
}

struct Grid {
  Buffer<Neighbours<sides>> neighbours;
  Buffer<Shape> shapes;
  Buffer<Stencil> stencils;
  double gravity;
  bool manning;

  /// Of friction, 1/m.
  THALWEG_INLINE double resistance(Index cell, double depth) const {
    const double roughness = shapes[cell].roughness;
    return roughness == 0 ? 0 : resistance_of(manning, roughness, max(depth, dry_depth<double>()));
  }

  /// The length in the Courant number, m.
  THALWEG_INLINE double size(Index cell) const { return sqrt(shapes[cell].area); }
};

/// By least squares, in which each side counts by its length over its span. An open side shows no
/// level, and counts only where the others leave the slope unknown.
inline void fit_weights(const Neighbours<sides>& neighbours, const Shape& shape, Stencil& stencil) {
  Array<double, sides> shares{};
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (int side = 0; side < sides; ++side) {
    const Vector2 span = stencil.spans[side];
    shares[side] =
        (neighbours.open(side) ? 1e-3 : 1) * size_of(shape.normals[side]) / size_of(span);
    xx += shares[side] * span.x * span.x;
    xy += shares[side] * span.x * span.y;
    yy += shares[side] * span.y * span.y;
  }
  for (int side = 0; side < sides; ++side) {
    const Vector2 span = stencil.spans[side];
    stencil.weights[side] = (shares[side] / (xx * yy - xy * xy)) *
                            Vector2{yy * span.x - xy * span.y, xx * span.y - xy * span.x};
  }
}

/// Each face between two cells once, as a side of the first of their places, and in that order.
inline std::vector<Side> inner_faces(const Mesh& mesh, const MeshPlacement& placement) {
  std::vector<Side> faces;
  for (Index place = 0; place < placement.cells(); ++place) {
    for (int side = 0; side < sides; ++side) {
      const Index other = mesh.across({placement.cell(place), side}).cell;
      if (other != none && placement.place(other) > place) {
        faces.push_back({place, side});
      }
    }
  }
  return faces;
}

/// Returns the neighbours, which it does not upload.
inline std::vector<Neighbours<sides>> fill_grid(const Grid& grid, const Model& model,
                                                const MeshPlacement& placement,
                                                const PortPlan& ports) {
  const Mesh& mesh = model.mesh;
  std::vector<Neighbours<sides>> neighbours(placement.cells(), {{{none, none, none}}, {}});
  std::vector<Shape> shapes(neighbours.size());
  std::vector<Stencil> stencils(neighbours.size());
  for (std::size_t number = 0; number < ports.faces.size(); ++number) {
    const PortFace& face = ports.faces[number];
    neighbours[face.cell].beyond[face.side] = none - 1 - static_cast<Index>(number);
  }
  placement.for_cells([&](Index cell, Index place) {
    Shape& shape = shapes[place];
    Stencil& stencil = stencils[place];
    shape.area = model.area(cell);
    shape.roughness = roughness_of(model, value_in(model.friction.coefficient, cell));
    const auto from_centre = [&](Point point) {
      const Point offset = point - model.centroid(cell);
      return Vector2{offset.x, offset.y};
    };
    for (int side = 0; side < sides; ++side) {
      const Side other = mesh.across({cell, side});
      const SideShape face = placement.shape({cell, side});
      shape.normals[side] = (face.length / shape.area) * face.normal;
      stencil.spans[side] = 2 * face.distance * face.normal;
      if (other.cell != none) {
        neighbours[place].beyond[side] = placement.place(other.cell);
        neighbours[place].facing[side] = static_cast<std::uint8_t>(other.number);
        shape.steps[side] = model.bed(other.cell) - model.bed(cell);
        stencil.spans[side] = from_centre(model.centroid(other.cell));
      }
      stencil.skews[side] =
          0.5 * (from_centre(mesh.corner(cell, side)) + from_centre(mesh.corner(cell, side + 1))) -
          (neighbours[place].open(side) ? 0 : 0.5) * stencil.spans[side];
    }
    fit_weights(neighbours[place], shape, stencil);
  });
  upload(grid.shapes, shapes);
  upload(grid.stencils, stencils);
  return neighbours;
}

}  // namespace thalweg::kernels::mast
