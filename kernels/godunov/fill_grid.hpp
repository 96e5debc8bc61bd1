// Works out the geometry of cells and faces in double precision, and sends it to the device.
#pragma once

#include "godunov/geometry.hpp"
#include "godunov/grid.hpp"

namespace thalweg::kernels::godunov {

/// Calls `fill(cell, set)` for every cell, where `set(column, number)` stores one of its numbers.
template <class Real, int Count, class Number, class Fill>
void fill_per_cell(const Columns<Real, Count, Number>& columns, const Layout& layout,
                   const Fill& fill) {
  columns.fill_from_host([&](const auto& at) {
    for (Index place = 0; place < layout.cells(); ++place) {
      fill(layout.cell_at[place],
           [&](int column, auto number) { at(place, column) = static_cast<Number>(number); });
    }
  });
}

template <class Real, int Sides>
void fill_shapes(const Cells<Real, Sides>& cells, const Layout& layout) {
  const Mesh& mesh = layout.mesh;
  cells.inverse_area.fill_from_host([&](const auto& at) {
    for (Index place = 0; place < layout.places(); ++place) {
      // A place that is no cell has no radius, by which the update knows it.
      const double area = place < layout.cells() ? mesh.area(layout.cell_at[place]) : 1;
      at(place, 0) = static_cast<Real>(1 / area);
    }
  });
  fill_per_cell(cells.stretch, layout,
                [&](Index cell, const auto& set) { set(0, stretch_of(mesh, cell)); });
  fill_per_cell(cells.corners, layout, [&](Index cell, const auto& set) {
    const Point centroid = mesh.centroid(cell);
    for (int corner = 0; corner < Sides; ++corner) {
      const Point offset = mesh.corner(cell, corner) - centroid;
      set(2 * corner, offset.x);
      set(2 * corner + 1, offset.y);
    }
  });
  fill_per_cell(cells.slope_weights, layout, [&](Index cell, const auto& set) {
    const auto weights = slope_weights(mesh, cell, [&](Side side) { return layout.is_open(side); });
    for (int side = 0; side < Sides; ++side) {
      set(2 * side, weights[side].x);
      set(2 * side + 1, weights[side].y);
    }
  });
}

template <class Real, int Sides>
void fill_bed(const Cells<Real, Sides>& cells, const Layout& layout) {
  using Scale = typename Cells<Real, Sides>::Scale;
  const Mesh& mesh = layout.mesh;
  const auto height = [&](Index cell, int corner) {
    return -mesh.mean_bed(cell, mesh.bed[mesh.node(cell, corner)]);
  };
  fill_per_cell(cells.heights, layout, [&](Index cell, const auto& set) {
    for (int corner = 0; corner < Sides; ++corner) {
      set(corner, height(cell, corner));
    }
  });
  fill_per_cell(cells.bed_steps, layout, [&](Index cell, const auto& set) {
    for (int side = 0; side < mesh.corner_count(cell); ++side) {
      // Beyond a boundary the bed goes on, which leaves the limiter room for a sloping surface.
      const Index other = bounding_cell(mesh, {cell, side});
      set(side, other != cell ? layout.bed_step(cell, other)
                              : height(cell, side) + height(cell, side + 1));
    }
  });
  fill_per_cell(cells.scales, layout, [&](Index cell, const auto& set) {
    double relief = 0;
    const auto include = [&](Index other) {
      const auto [low, high] = layout.bed_range(other);
      relief = std::max(relief, high - low);
    };
    include(cell);
    layout.for_downhill_of(cell, [&](Index other, double) { include(other); });
    for (int side = 0; side < mesh.corner_count(cell); ++side) {
      include(bounding_cell(mesh, {cell, side}));
    }
    set(Scale::inverse_radius, inverse_radius_of(mesh, cell));
    set(Scale::highest, -mesh.mean_bed(cell, layout.bed_range(cell).second));
    set(Scale::relief, relief);
  });

  std::vector<Index> start(layout.places() + 1);
  fill_from_host(cells.downhill, [&](Downhill<Real>* entries) {
    Index count = 0;
    for (Index place = 0; place < layout.places(); ++place) {
      if (place < layout.cells()) {
        const Index cell = layout.cell_at[place];
        layout.for_downhill_of(cell, [&](Index other, double step) {
          entries[count++] = {layout.place_of[other], static_cast<Real>(step)};
        });
      }
      start[place + 1] = count;
    }
  });
  upload(cells.downhill_start, start);
}

template <class Real, int Sides>
void fill_neighbours(const Cells<Real, Sides>& cells, const Layout& layout) {
  const auto fill = [&](const IndexColumns<Real, Sides>& columns, const auto& entry) {
    columns.fill_from_host([&](const auto& at) {
      for (Index place = 0; place < layout.places(); ++place) {
        for (int side = 0; side < Sides; ++side) {
          at(place, side) = entry(place, side, place < layout.cells());
        }
      }
    });
  };
  fill(cells.neighbours, [&](Index place, int side, bool in_mesh) {
    return in_mesh ? layout.place_of[bounding_cell(layout.mesh, {layout.cell_at[place], side})]
                   : place;
  });
  fill(cells.facing_slots, [&](Index place, int side, bool in_mesh) {
    const Side facing = in_mesh ? layout.mesh.across({layout.cell_at[place], side}) : Side{};
    return facing.cell == none ? slot_of<Real>(place, side, Sides)
                               : slot_of<Real>(layout.place_of[facing.cell], facing.number, Sides);
  });
}

template <class Real>
void fill_faces(const Faces<Real>& faces, const Layout& layout) {
  std::vector<Index> block_start(layout.blocks() + 1);
  const auto for_faces = [&](const auto& visit) {
    Index count = 0;
    for (Index block = 0; block < layout.blocks(); ++block) {
      Side last_left;
      Side last_right;
      layout.for_faces_of(block, [&](Side left, Side right) {
        visit(count++, last_left = left, last_right = right);
      });
      while (count < Faces<Real>::padded(count)) {
        visit(count++, last_left, last_right);
      }
      block_start[block + 1] = count;
    }
  };
  for (int point = 0; point < layout.points; ++point) {
    const auto slot = [&](Side side, int plane) {
      return slot_of<Real>(layout.place_of[side.cell], side.number, layout.sides) +
             plane * layout.places() * layout.sides;
    };
    faces.slots[point].fill_from_host([&](const auto& at) {
      for_faces([&](Index face, Side left, Side right) {
        // The two cells go along their common side in opposite directions.
        at(face, 0) = slot(left, point);
        at(face, 1) = slot(right, left.cell == right.cell ? point : layout.points - 1 - point);
      });
    });
  }
  faces.shape.fill_from_host([&](const auto& at) {
    for_faces([&](Index face, Side left, Side right) {
      const Point edge = edge_of(layout.mesh, left);
      const Point normal = outward_normal(edge);
      const double sign = left.cell == right.cell ? -1 : 1;
      at(face, Faces<Real>::normal_x) = static_cast<Real>(normal.x);
      at(face, Faces<Real>::normal_y) = static_cast<Real>(normal.y);
      at(face, Faces<Real>::length) = static_cast<Real>(sign * length_of(edge));
    });
  });
  upload(faces.block_start, block_start);
}

template <class Real, int Sides>
void fill_grid(const Cells<Real, Sides>& cells, const Faces<Real>& faces, const Layout& layout) {
  fill_shapes(cells, layout);
  fill_bed(cells, layout);
  fill_neighbours(cells, layout);
  fill_faces(faces, layout);
}

}  // namespace thalweg::kernels::godunov
