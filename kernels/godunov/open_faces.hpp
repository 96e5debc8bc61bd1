// Stage 3, per open face: the flux through the boundary, and the tally of what has crossed it.
#pragma once

#include "godunov/face_fluxes.hpp"
#include "godunov/fill_grid.hpp"

namespace thalweg::kernels::godunov {

template <class Real>
struct OpenFace {
  Index slot;
  Vector<Real> normal;
  Real length;
};

template <class Real>
struct OpenFaces {
  Buffer<OpenFace<Real>> faces;
  Buffer<double> entered;  ///< m3 since the start.
  Buffer<double> left;     ///< m3 since the start.

  OpenFaces(DeviceMemory& memory, const Layout& layout)
      : faces(memory.allocate<OpenFace<Real>>("open::faces", layout.open_faces)),
        entered(memory.allocate<double>("open::entered", layout.open_faces)),
        left(memory.allocate<double>("open::left", layout.open_faces)) {}

  Index count() const { return static_cast<Index>(faces.size()); }

  template <int Sides>
  void fill(const Model& model, const Layout& layout) const {
    std::vector<OpenFace<Real>> all;
    for (const Boundary& boundary : model.boundaries) {
      for (const Side side : boundary.sides) {
        if (boundary.type != BoundaryType::wall) {
          const Point edge = edge_of(model.mesh, side);
          const Point normal = outward_normal(edge);
          all.push_back({slot_of<Real, Sides>(layout.place_of[side.cell], side.number),
                         {static_cast<Real>(normal.x), static_cast<Real>(normal.y)},
                         static_cast<Real>(length_of(edge))});
        }
      }
    }
    upload(faces, all);
  }
};

template <class Real, int Sides>
struct OpenFluxes {
  static constexpr const char* label = "thalweg::godunov::open_fluxes";
  OpenFaces<Real> open;
  Flow<Real, Sides> flow;

  THALWEG_INLINE void operator()(Index number) const {
    if (flow.clock[0].step == 0) {
      return;
    }
    const OpenFace<Real> face = open.faces[number];
    const auto offer = Offer<Real>::from(flow.slots.template load<Real>(face.slot));
    const FaceState<Real> inside = in_face_frame(offer, face.normal);
    const FaceFlux<Real> flux = hllc(inside, inside, flow.gravity);
    const Real length = inside.h > dry_depth<Real>() ? face.length : 0;
    flow.slots.store(face.slot, outflow_of(flux, flux.normal_left, face.normal, length).record());
    flow.at_risk[block_of(cell_of<Real, Sides>(face.slot))] = 1;
  }
};

/// Runs after the overdraft correction, so that it counts what really crossed.
template <class Real, int Sides>
struct TallyOpenFaces {
  static constexpr const char* label = "thalweg::godunov::tally_open_faces";
  OpenFaces<Real> open;
  Flow<Real, Sides> flow;

  THALWEG_INLINE void operator()(Index number) const {
    const auto step = static_cast<double>(static_cast<Real>(flow.clock[0].step));
    const auto outflow =
        Outflow<Real>::from(flow.slots.template load<Real>(open.faces[number].slot));
    const double volume = step * static_cast<double>(outflow.volume);
    if (step > 0) {
      (volume > 0 ? open.left : open.entered)[number] += abs(volume);
    }
  }
};

}  // namespace thalweg::kernels::godunov
