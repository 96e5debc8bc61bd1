#include "schemes/channel/backwater.hpp"

#include <algorithm>

#include "schemes/channel/reach.hpp"
#include "storage/mesh_placement.hpp"

namespace thalweg::kernels {
namespace {

class Backwater {
public:
  Backwater(const Model& held, const SectionTables& tables, const Host& host,
            const std::vector<double>& gains)
      : gains_(gains),
        water_(gains.size()),
        discharges_(gains.size() + 1),
        reach_{tables.tables(), tables.cells.data(), tables.faces.data(),
               water_.data(),   discharges_.data(),  tables.count()} {
    plan_ = plan_ports(held, MeshPlacement(held, {}, 1), host.part, series_);
    for (const PortFace& face : plan_.faces) {
      const Index at = face.shape.normal.x > 0 ? reach_.count : 0;
      const BoundaryLaw law{{&plan_.ports[face.port],
                             &face,
                             nullptr,
                             {},
                             {series_.knots.data()},
                             PortPhysics::of(held)}};
      ends_[at > 0 ? 1 : 0] = End(none, law, reach_.faces[at], 0, 0);
    }
  }

  ChannelStart solve() {
    const double first = level_of(0);
    const double last = level_of(reach_.count);
    direction_ =
        ends_[1].gives_discharge() || (!ends_[0].gives_discharge() && last > first) ? -1 : 1;
    const End& inlet = end(inlet_face());
    const bool drains = !end(outlet_face()).gives_discharge();
    if (drains && inlet.gives_discharge() && inlet.discharge <= 0) {
      carry(-inlet.discharge);
    } else if (drains && inlet.gives_level()) {
      carry(find_root([&](double inflow) { return inlet_surplus(inflow); }, 1));
    } else {
      set_discharges(-inlet.discharge);
      for (Index cell = 0; cell < reach_.count; ++cell) {
        set_depth(cell, positive_part(std::max(first, last) - reach_.cells[cell].bed));
      }
    }
    ChannelStart start{{}, {}, discharges_};
    for (Index cell = 0; cell < reach_.count; ++cell) {
      start.depths.push_back(water_[cell].depth);
      start.discharges.push_back((discharges_[cell] + discharges_[cell + 1]) / 2);
    }
    return start;
  }

private:
  const End& end(Index face) const { return ends_[face > 0 ? 1 : 0]; }
  Index inlet_face() const { return direction_ > 0 ? 0 : reach_.count; }
  Index outlet_face() const { return reach_.count - inlet_face(); }

  double level_of(Index face) const {
    return end(face).gives_level() && end(face).depth > 0 ? reach_.faces[face].bed + end(face).depth
                                                          : -HUGE_VAL;
  }

  void set_depth(Index cell, double depth) {
    water_[cell] = reach_.tables.at_depth(reach_.cells[cell], depth);
  }

  void set_discharges(double inflow) {
    discharges_[inlet_face()] = direction_ * inflow;
    for (Index face = inlet_face(); face != outlet_face(); face += direction_) {
      discharges_[face + direction_] =
          discharges_[face] + direction_ * gains_[Reach::donor(face, -direction_)];
    }
  }

  /// Each cell takes the depth that balances the forces at its downstream face. A sweep up the
  /// river finds the subcritical flow, one down it the supercritical, and later ones move jumps.
  void carry(double inflow) {
    set_discharges(inflow);
    tailwater_ = end(outlet_face())
                     .tailwater(reach_.tables, reach_.faces[outlet_face()],
                                direction_ * discharges_[outlet_face()], 1);
    for (Index cell = 0; cell < reach_.count; ++cell) {
      set_depth(cell, reach_.tables.critical_head(reach_.cells[cell], std::abs(discharges_[cell])));
    }
    constexpr int most_sweeps = 60;
    double change = HUGE_VAL;
    for (int sweep = 0; sweep < most_sweeps && change > 1e-12; ++sweep) {
      change = 0;
      for (Index number = 0; number < reach_.count; ++number) {
        const Index cell =
            (sweep % 2 == 0) == (direction_ > 0) ? reach_.count - 1 - number : number;
        const double before = water_[cell].depth;
        set_depth(cell, balanced_depth(cell));
        change = std::max(change, std::abs(water_[cell].depth - before) / (before + 1e-9));
      }
    }
  }

  double balanced_depth(Index cell) {
    const Index exit = direction_ > 0 ? cell + 1 : cell;
    const Index entry = exit - direction_;
    const double discharge = direction_ * discharges_[exit];
    if (discharge <= 0) {
      const WaterAt beyond = exit == outlet_face() ? WaterAt{reach_.faces[exit], tailwater_}
                                                   : reach_.water_at(cell + direction_);
      return !beyond.water.dry() && beyond.above(reach_.faces[exit].bed) > 0
                 ? positive_part(beyond.above(reach_.cells[cell].bed))
                 : 0;
    }
    const auto resistance = [&](double depth) {
      set_depth(cell, std::max(depth, 2 * dry_depth<double>()));
      const double force = exit == outlet_face()
                               ? reach_.end_force(exit, water_[cell], tailwater_, 1, discharge)
                               : reach_.forces(exit, direction_).at(discharge).at(discharge);
      const double passed =
          entry == inlet_face()
              ? reach_.inflow_momentum(entry, end(entry), direction_ * discharges_[entry])
              : reach_.forces(entry, direction_).passed;
      return force - passed;
    };
    return find_root(resistance, water_[cell].depth);
  }

  /// The force with which a level at the inlet could drive more than `inflow`, m4/s2.
  double inlet_surplus(double inflow) {
    carry(inflow);
    const Wetted outside =
        reach_.tables.at_depth(reach_.faces[inlet_face()], end(inlet_face()).depth);
    const Wetted& inside = direction_ > 0 ? water_.front() : water_.back();
    return std::min(
        -reach_.end_force(inlet_face(), inside, outside, -1, inflow),
        outside.momentum_flux(reach_.most_inflow(outside)) - outside.momentum_flux(inflow));
  }

  const std::vector<double>& gains_;
  std::vector<Wetted> water_;
  std::vector<double> discharges_;
  Reach reach_;
  SeriesCollection series_;
  PortPlan plan_;
  std::array<End, 2> ends_{};
  int direction_ = 1;
  Wetted tailwater_{};
};

}  // namespace

ChannelStart solve_backwater(const Model& held, const SectionTables& tables, const Host& host,
                             const std::vector<double>& gains) {
  return Backwater(held, tables, host, gains).solve();
}

}  // namespace thalweg::kernels
