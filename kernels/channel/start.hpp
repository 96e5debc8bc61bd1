// The state of a channel at time zero. Host code.
#pragma once

#include <functional>

#include "channel/tabulate.hpp"
#include "common/flat_engine.hpp"

namespace thalweg::kernels {

struct ChannelStart {
  std::vector<double> depths;
  std::vector<double> discharges;
};

using ChannelEngineMaker =
    std::function<std::unique_ptr<Engine>(const Model&, const ChannelStart&)>;

/// As the model gives it. For a steady start, `make` gives the engine that is run until it settles;
/// throws RunError if it does not.
ChannelStart find_start(const Model& model, const SectionTables& tables,
                        const ChannelEngineMaker& make);

template <class ChannelEngine>
std::unique_ptr<Engine> make_channel_engine(const Model& model, const Host& host) {
  const SectionTables tables(model);
  const ChannelEngineMaker make = [&](const Model& posed, const ChannelStart& start) {
    MeshPlacement placement(posed, {}, 1);
    const Plans plans(posed, placement, host);
    return std::make_unique<ChannelEngine>(posed, std::move(placement), plans, tables, start, host);
  };
  return make(model, find_start(model, tables, make));
}

}  // namespace thalweg::kernels
