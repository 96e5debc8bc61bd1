// The state of a channel at time zero. Host code.
#pragma once

#include <functional>

#include "schemes/channel/tabulate.hpp"
#include "schemes/shared/makers.hpp"

namespace thalweg::kernels {

struct ChannelStart {
  std::vector<double> depths;
  std::vector<double> discharges;  ///< Of the cells, m3/s.
  std::vector<double> face_discharges;
};

/// Each cell's discharge goes to the face that it flows to, and to an open end that it comes from.
std::vector<double> assign_to_faces(const Model& model, const std::vector<double>& discharges);

ChannelStart given_start(const Model& model, const InitialState& initial,
                         const SectionTables& tables);

using ChannelDomainMaker = std::function<DomainPointer(const Model&, const ChannelStart&)>;

/// As the model gives it. For a steady start, `make` gives the domain that is run until it settles;
/// throws RunError if it does not.
ChannelStart find_start(const Model& model, const SectionTables& tables, const Host& host,
                        const ChannelDomainMaker& make);

}  // namespace thalweg::kernels
