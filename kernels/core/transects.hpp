// The discharge through lines that the user has drawn, from the very fluxes that move the water.
#pragma once

#include <vector>

#include "core/clock.hpp"
#include "storage/archive.hpp"
#include "thalweg/engine.hpp"

namespace thalweg::kernels {

struct CrossedSide {
  Index cell;
  int side;
  int sign;
  double discharge;  ///< In the latest step, m3/s.
  double volume;     ///< Since the start, m3.
};

template <class FlowView>
struct TallyTransects {
  static constexpr const char* label = "thalweg::transects::tally";
  FlowView view;
  Buffer<CrossedSide> sides;

  THALWEG_INLINE void operator()(Index number) const {
    if (const double step = view.clock()[0].step; step > 0) {
      CrossedSide& crossed = sides[number];
      crossed.discharge = crossed.sign * double{view.template volume_out<typename FlowView::Number>(
                                             crossed.cell, crossed.side)};
      crossed.volume += step * crossed.discharge;
    }
  }
};

class Transects {
public:
  Transects(DeviceMemory& memory, const Model& model) : model_(model) {
    std::size_t count = 0;
    for (const Transect& transect : model.transects) {
      count += transect.crossings.size();
    }
    sides_ = memory.allocate<CrossedSide>("transects::sides", count);
  }

  void fill(const Placement& placement) const {
    fill_from_host(sides_, [&](CrossedSide* sides) {
      for (const Transect& transect : model_.transects) {
        for (const Transect::Crossing& crossing : transect.crossings) {
          *sides++ = {placement.place(crossing.side.cell), crossing.side.number, crossing.sign, 0,
                      0};
        }
      }
    });
  }

  template <class FlowView>
  void tally(const FlowView& view) const {
    for_each_cheap(static_cast<Index>(sides_.size()), TallyTransects<FlowView>{view, sides_});
  }

  std::vector<Passage> passages() const {
    const std::vector<CrossedSide> sides = download(sides_, sides_.size());
    std::vector<Passage> result;
    auto side = sides.begin();
    for (const Transect& transect : model_.transects) {
      Passage& passage = result.emplace_back();
      for (std::size_t left = transect.crossings.size(); left > 0; --left, ++side) {
        passage.discharge += side->discharge;
        passage.volume += side->volume;
      }
    }
    return result;
  }

  void archive(const Archive& state) const {
    state.on_host(sides_, [&](CrossedSide* sides) {
      std::vector<double> values(sides_.size());
      for (const auto& [name, member] : {std::pair{"lines/discharge", &CrossedSide::discharge},
                                         std::pair{"lines/volume", &CrossedSide::volume}}) {
        for (std::size_t number = 0; number < values.size(); ++number) {
          values[number] = sides[number].*member;
        }
        state.numbers(name, Archive::Per::crossing, values.data(), values.size());
        for (std::size_t number = 0; number < values.size(); ++number) {
          sides[number].*member = values[number];
        }
      }
    });
  }

private:
  const Model& model_;
  Buffer<CrossedSide> sides_;
};

}  // namespace thalweg::kernels
