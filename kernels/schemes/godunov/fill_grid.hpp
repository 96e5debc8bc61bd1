// Works out the geometry of cells and faces in double precision, and sends it to the device.
#pragma once

#include "schemes/godunov/geometry.hpp"
#include "schemes/godunov/grid.hpp"

namespace thalweg::kernels::godunov {

/// Calls `fill(cell, set)` for every cell in parallel, where `set(column, number)` stores one of
/// its numbers.
template <class Real, int Count, class Number, class Fill>
void fill_per_cell(const Columns<Real, Count, Number>& columns, const Layout& layout,
                   const Fill& fill) {
  if (columns.empty()) {
    return;
  }
  columns.fill_from_host([&](const auto& at) {
    for_each_on_host(layout.cells(), [&](Index place) {
      fill(layout.cell_at[place],
           [&](int column, auto number) { at(place, column) = static_cast<Number>(number); });
    });
  });
}

/// Stores `number(place, side, the side that faces it)` for every side of every place.
template <class Real, int Sides, class Number, class Give>
void fill_per_side(const Columns<Real, Sides, Number>& columns, const Layout& layout,
                   const Give& number) {
  columns.fill_from_host([&](const auto& at) {
    for_each_on_host(layout.places(), [&](Index place) {
      for (int side = 0; side < Sides; ++side) {
        const Side facing =
            place < layout.cells() ? layout.mesh.across({layout.cell_at[place], side}) : Side{};
        at(place, side) = static_cast<Number>(number(place, side, facing));
      }
    });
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
  fill_per_cell(cells.corners, layout, [&](Index cell, const auto& set) {
    const Point centroid = mesh.centroid(cell);
    for (int corner = 0; corner < cells.kept; ++corner) {
      const Point offset = mesh.corner(cell, corner) - centroid;
      set(2 * corner, offset.x);
      set(2 * corner + 1, offset.y);
    }
  });
  fill_per_cell(cells.slope_weights, layout, [&](Index cell, const auto& set) {
    const auto weights =
        slope_weights(mesh, cell, [&](Side side) { return layout.is_one_sided(side); });
    for (int side = 0; side < mesh.corner_count(cell); ++side) {
      const Point edge = edge_of(mesh, {cell, side});
      set(2 * side, cross(weights[side], edge) / dot(edge, edge));
      set(2 * side + 1, dot(weights[side], edge) / dot(edge, edge));
    }
  });
}

template <class Real, int Sides>
void fill_bed(const Cells<Real, Sides>& cells, const Layout& layout) {
  using Scale = typename Cells<Real, Sides>::Scale;
  const Mesh& mesh = layout.mesh;
  const RoundedBed& bed = layout.bed;
  fill_per_cell(cells.heights, layout, [&](Index cell, const auto& set) {
    for (int corner = 0; corner < cells.kept; ++corner) {
      set(corner, bed.corner_height(cell, corner));
    }
  });
  fill_per_cell(cells.bed_steps, layout, [&](Index cell, const auto& set) {
    for (int side = 0; side < mesh.corner_count(cell); ++side) {
      // Beyond a boundary the bed goes on, which leaves the limiter room for a sloping surface.
      const Index other = bounding_cell(mesh, {cell, side});
      set(side, other != cell ? bed.mean_height(cell, other)
                              : bed.corner_height(cell, side) + bed.corner_height(cell, side + 1));
    }
  });
  fill_per_cell(cells.scales, layout, [&](Index cell, const auto& set) {
    set(Scale::inverse_radius, inverse_radius_of(mesh, cell));
    set(Scale::stretch, stretch_of(mesh, cell));
  });

  if (cells.downhill.empty()) {
    return;
  }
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
  fill_per_side(cells.neighbours, layout, [&](Index place, int side, Side /*facing*/) {
    return place < layout.cells()
               ? layout.place_of[bounding_cell(layout.mesh, {layout.cell_at[place], side})]
               : place;
  });
  fill_per_side(cells.facing_sides, layout, [&](Index /*place*/, int /*side*/, Side facing) {
    return facing.cell == none ? int{Cells<Real, Sides>::no_side} : facing.number;
  });
}

template <class Real>
void fill_faces(const Faces<Real>& faces, const Layout& layout) {
  const std::vector<Index> block_start = Faces<Real>::starts_of(layout);
  const auto for_faces = [&](const auto& visit) {
    for_each_on_host(layout.blocks(), [&](Index block) {
      Index count = block_start[block];
      Side last_left;
      Side last_right;
      layout.for_faces_of(block, [&](Side left, Side right) {
        visit(count++, last_left = left, last_right = right);
      });
      while (count < block_start[block + 1]) {
        visit(count++, last_left, last_right);
      }
    });
  };
  const auto fill = [&](const auto& column, const auto& number) {
    column.fill_from_host([&](const auto& at) {
      for_faces([&](Index face, Side left, Side right) { at(face, 0) = number(left, right); });
    });
  };
  const auto slot = [&](Side side) {
    return slot_of<Real>(layout.place_of[side.cell], side.number, layout.sides);
  };
  fill(faces.left_slots, [&](Side left, Side /*right*/) {
    return static_cast<std::uint8_t>(slot(left) % (block_size * layout.sides));
  });
  fill(faces.right_slots, [&](Side /*left*/, Side right) { return slot(right); });
  fill(faces.squared_lengths, [&](Side left, Side right) {
    const Point edge = edge_of(layout.mesh, left);
    // A triangle's fourth side has no length, and is a wall too.
    return static_cast<Real>(left.cell == right.cell ? -dot(edge, edge) - tiny<double>()
                                                     : dot(edge, edge));
  });
  if (!faces.rises.empty()) {
    const auto rise = [&](Side side) {
      const auto height = [&](int corner) { return layout.bed.corner_height(side.cell, corner); };
      return static_cast<float>(0.5 * (height(side.number) + height(side.number + 1)));
    };
    faces.rises.fill_from_host([&](const auto& at) {
      for_faces([&](Index face, Side left, Side right) {
        at(face, 0) = rise(left);
        at(face, 1) = rise(right);
      });
    });
  }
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
