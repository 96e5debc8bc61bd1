#include "links/port_fluxes.hpp"

#include "links/boundaries.hpp"

namespace thalweg::kernels {

struct SetConditions {
  static constexpr const char* label = "thalweg::links::set_conditions";
  Ports ports;
  Stage stage;

  THALWEG_INLINE void operator()(Index number) const {
    const Clock clock = ports.clock[0];
    if (clock.step == 0) {
      return;
    }
    // The last stage carries the whole step, so it takes the mean and gets the volume exactly.
    const auto now = [&](SeriesPlace place) {
      return stage.last() ? ports.series.mean(place, clock.start, clock.time)
                          : ports.series.at(place, clock.start + stage.time * clock.step);
    };
    const Port& port = ports.list[number];
    ports.conditions[number] =
        with_law(port.type, [&](auto law) { return decltype(law)::condition(ports, port, now); });
  }
};

struct FindOutflows {
  static constexpr const char* label = "thalweg::links::find_outflows";
  Ports ports;

  THALWEG_INLINE void operator()(Index number) const {
    const PortFace& face = ports.faces[number];
    PortWater water = ports.waters[number];
    water.state = facing_line(face, water.state);
    const FaceFlux<double> flux =
        ports.clock[0].step > 0 ? BoundaryLaw::at(ports, number).flux(water) : FaceFlux<double>{};
    const double wanted = flux.volume * face.width;
    const double share =
        granted_share(wanted, water.budget, flux.speed * water.state.h * face.width);
    Outflow<double> outflow = outflow_of(flux, flux.normal_left, face.normal, share * face.width);
    outflow.volume = min(wanted, water.budget);
    ports.outflows[number] = outflow;
  }
};

void find_conditions(const Ports& ports, const Stage& stage) {
  for_each_cheap(static_cast<Index>(ports.list.size()), SetConditions{ports, stage});
}

void find_outflows(const Ports& ports, const Stage& stage) {
  find_conditions(ports, stage);
  for_each_cheap(ports.count(), FindOutflows{ports});
}

}  // namespace thalweg::kernels
