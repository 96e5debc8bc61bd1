// The predictor and the corrector of Catella, Paris and Solari (2008), Eq. 11, 12 and 14. Each is
// one pass over the faces and one over the cells.
#pragma once

#include "schemes/channel/flow.hpp"

namespace thalweg::kernels::catella {

/// A face in one stage, m3/s.
struct Advance {
  double discharge;  ///< At its end.
  double flux;       ///< That moves the water.
};

struct AccelerateFaces {
  static constexpr const char* label = "thalweg::catella::accelerate_faces";
  ChannelFlow flow;
  MomentumExchange exchange;
  Buffer<Advance> advances;

  THALWEG_FLATTENED void operator()(Index face) const {
    const double step = exchange.clock[0].step;
    if (step == 0) {
      return;
    }
    const Reach reach = flow.reach();
    const double push = exchange.on(reach, face);
    if (reach.is_end(face)) {
      const Wetted& inside = reach.water[face > 0 ? face - 1 : 0];
      const double discharge =
          (face > 0 ? 1 : -1) * reach.outflow(face, exchange.end(reach, face), inside, push, step);
      advances[face] = {discharge, discharge};
      return;
    }
    const FaceMomentum& face_momentum = exchange.momenta[face];
    const int way = reach.way(face);
    const double old = way * reach.flow(face, way);
    const double step_per_length = step / face_momentum.inertia;
    const FaceFlow next =
        reach.slowed(face, face_momentum.forces, old + step_per_length * push, step_per_length);
    // Under strong drag the old discharge belongs to older levels, and would make flood waves grow.
    advances[face] = {next.discharge, old + next.forgetting * (next.discharge - old)};
  }
};

struct FillCells {
  static constexpr const char* label = "thalweg::catella::fill_cells";
  ChannelFlow result;
  Buffer<double> before;  ///< The volumes at the start of the stage, m3.
  Buffer<double> after;
  Buffer<Advance> advances;
  MomentumExchange exchange;
  CellStates cell_states;
  Buffer<double> first_fluxes;
  /// The result is then the mean of this stage's and of what `result` and `after` held, Eq. 14.
  bool correcting;

  /// No cell gives more than it holds.
  THALWEG_INLINE Advance granted(Index face, double step) const {
    const Advance wanted = advances[face];
    const Index donor = wanted.flux > 0 ? face - 1 : face;
    if (donor < 0 || donor >= result.sections.count()) {
      return wanted;
    }
    const double demand =
        step * (positive_part(-advances[donor].flux) + positive_part(advances[donor + 1].flux));
    const double supply = (1 - 8 * epsilon<double>()) * before[donor];
    const double share = demand > supply ? supply / demand : 1;
    return {share * wanted.discharge, share * wanted.flux};
  }

  THALWEG_FLATTENED void operator()(Index cell) const {
    const double step = exchange.clock[0].step;
    if (step == 0) {
      return;
    }
    const Advance first = granted(cell, step);
    const Advance second = granted(cell + 1, step);
    const double volume = cell_states.not_overdrawn(
        cell, before[cell] + exchange.gain(cell) + step * (first.flux - second.flux));
    after[cell] = correcting ? (after[cell] + volume) / 2 : volume;
    WetCells{result, after}(cell);
    keep(cell, first, step);
    if (cell + 1 == result.sections.count()) {
      keep(cell + 1, second, step);
    }
  }

  THALWEG_INLINE void keep(Index face, const Advance& advance, double step) const {
    if (!correcting) {
      result.discharges[face] = advance.discharge;
      first_fluxes[face] = advance.flux;
      return;
    }
    const bool given =
        result.reach().is_end(face) && exchange.end(result.reach(), face).gives_discharge();
    result.discharges[face] =
        given ? advance.discharge : (result.discharges[face] + advance.discharge) / 2;
    exchange.ends.record(cell_states, face, (first_fluxes[face] + advance.flux) / 2, step);
  }
};

}  // namespace thalweg::kernels::catella
