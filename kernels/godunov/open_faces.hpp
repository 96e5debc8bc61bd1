// The faces through which water can enter or leave, and what is given for them.
#pragma once

#include <vector>

#include "common/series.hpp"
#include "godunov/fill_grid.hpp"

namespace thalweg::kernels::godunov {

/// They are few, so they are worked in double in either precision.
struct OpenFace {
  Index boundary;
  Index cell;
  Index slot;
  Vector<double> normal;
  double length;
  double low_bed;      ///< Elevation of one end, m.
  double high_bed;     ///< Of the other.
  double cell_bed;     ///< The cell's mean elevation.
  double distance;     ///< From the cell's centroid, m.
  double still_level;  ///< Of the water outside at the start, m.
  double still_speed;  ///< The fastest that this water can move of itself, m/s.
};

struct OpenBoundary {
  BoundaryType type;
  Index begin;  ///< Of its faces.
  Index end;
  SeriesPlace value;
  SeriesPlace depth;
  double slope;
  double lowest_bed;
};

/// Whether the water outside is given, rather than following from that inside.
THALWEG_INLINE bool is_forced(BoundaryType type) {
  return type == BoundaryType::discharge || type == BoundaryType::level ||
         type == BoundaryType::wave;
}

/// What a boundary asks of its faces in this stage.
struct Demand {
  double value;  ///< A level, or the inflow per unit of a face's conveyance.
  double level;  ///< At which the conveyances are taken.
  double depth;  ///< Of a supercritical inflow.
};

/// The open boundaries on the host.
struct OpenPlan {
  std::vector<OpenFace> faces;
  std::vector<OpenBoundary> boundaries;
  std::vector<SeriesPlace> concentrations;  ///< Per boundary and scalar.
  std::vector<Pace> paces;
  SeriesCollection series;

  template <class Real>
  static OpenPlan of(const Model& model, const Layout& layout) {
    OpenPlan plan;
    for (const Boundary& boundary : model.boundaries) {
      if (boundary.type != BoundaryType::wall) {
        plan.add(boundary, model, layout);
      }
    }
    for (OpenFace& face : plan.faces) {
      face.slot = slot_of<Real>(face.cell, face.slot, layout.sides);
    }
    return plan;
  }

private:
  static double still_level(const Model& model, const Boundary& boundary, Index cell) {
    const InitialState& initial = model.initial;
    if (!initial.level.empty() && !std::isnan(initial.level[cell])) {
      return initial.level[cell];
    }
    if (!initial.depth.empty() && initial.depth[cell] > 0) {
      return model.mesh.mean_bed(cell) + initial.depth[cell];
    }
    return boundary.value.empty() ? -HUGE_VAL : boundary.value.knots.front().value;
  }

  /// Wind can drive it to any speed.
  static double still_speed(const Model& model, Index cell) {
    const auto part = [&](const std::vector<double>& values) {
      return values.empty() ? 0 : values[cell];
    };
    return model.physics.windy()
               ? HUGE_VAL
               : std::hypot(part(model.initial.velocity_x), part(model.initial.velocity_y));
  }

  void add(const Boundary& boundary, const Model& model, const Layout& layout) {
    const Mesh& mesh = model.mesh;
    OpenBoundary open{boundary.type,
                      static_cast<Index>(faces.size()),
                      0,
                      series.add(boundary.value),
                      series.add(boundary.depth),
                      boundary.slope,
                      HUGE_VAL};
    double width = 0;
    double per_radius = 0;
    for (const Side side : boundary.sides) {
      const Point edge = edge_of(mesh, side);
      const Point normal = outward_normal(edge);
      const auto [low, high] = std::minmax(mesh.bed[mesh.node(side.cell, side.number)],
                                           mesh.bed[mesh.node(side.cell, side.number + 1)]);
      faces.push_back({static_cast<Index>(boundaries.size()),
                       layout.place_of[side.cell],
                       side.number,
                       {normal.x, normal.y},
                       length_of(edge),
                       low,
                       high,
                       mesh.mean_bed(side.cell),
                       dot(normal, mesh.corner(side.cell, side.number) - mesh.centroid(side.cell)),
                       still_level(model, boundary, side.cell),
                       still_speed(model, side.cell)});
      open.lowest_bed = std::min(open.lowest_bed, low);
      width += length_of(edge);
      per_radius = std::max(per_radius, inverse_radius_of(mesh, side.cell));
    }
    open.end = static_cast<Index>(faces.size());
    boundaries.push_back(open);
    for (std::size_t scalar = 0; scalar < model.scalars.size(); ++scalar) {
      concentrations.push_back(scalar < boundary.concentrations.size()
                                   ? series.add(boundary.concentrations[scalar])
                                   : SeriesPlace{});
    }

    // No flow that carries a discharge has waves slower than 1.5 times its critical speed, and a
    // level that rises sends a front in at twice the speed that goes with the rise.
    const double gravity = model.physics.gravity;
    if (boundary.type == BoundaryType::discharge) {
      paces.push_back({open.value, false, std::pow(1.5 * per_radius, 3) * gravity / width, 0});
    } else if (boundary.type == BoundaryType::level || boundary.type == BoundaryType::wave) {
      paces.push_back({open.value, true, square(2 * per_radius) * gravity, open.lowest_bed});
    }
  }
};

struct OpenFaces {
  Buffer<OpenFace> faces;
  Buffer<OpenBoundary> boundaries;
  Buffer<SeriesPlace> concentrations;
  Buffer<Demand> demands;
  SeriesTable series;

  OpenFaces(DeviceMemory& memory, const OpenPlan& plan)
      : faces(memory.allocate<OpenFace>("open::faces", plan.faces.size())),
        boundaries(memory.allocate<OpenBoundary>("open::boundaries", plan.boundaries.size())),
        concentrations(
            memory.allocate<SeriesPlace>("open::concentrations", plan.concentrations.size())),
        demands(memory.allocate<Demand>("open::demands", plan.boundaries.size())),
        series{memory.allocate<Series::Knot>("open::series", plan.series.knots.size())} {}

  Index count() const { return static_cast<Index>(faces.size()); }

  void fill(const OpenPlan& plan, const ActiveBlocks& blocks) const {
    upload(faces, plan.faces);
    upload(boundaries, plan.boundaries);
    upload(concentrations, plan.concentrations);
    upload(series.knots, plan.series.knots);
    fill_from_host(blocks.pinned, [&](int* pinned) {
      for (const OpenFace& face : plan.faces) {
        if (is_forced(plan.boundaries[face.boundary].type)) {
          pinned[block_of(face.cell)] = 1;
        }
      }
    });
  }
};

/// How much of something has crossed each open face since the start.
struct Tally {
  Buffer<double> entered;
  Buffer<double> left;

  Tally(DeviceMemory& memory, std::size_t faces)
      : entered(memory.allocate<double>("tally::entered", faces)),
        left(memory.allocate<double>("tally::left", faces)) {}

  /// `volume` is the water that left through the face; each m3 of it held `content`.
  THALWEG_INLINE void add(Index face, double volume, double content) const {
    (volume > 0 ? left : entered)[face] += abs(volume) * content;
  }
};

}  // namespace thalweg::kernels::godunov
