#pragma once

#include "case/entry.hpp"

namespace thalweg {

/// `mesh.channel` and `bed`.
void read_channel(const Entry& root, Model& model);

/// `none` beyond the ends. A face belongs to the cell upstream of it.
Index cell_at_chainage(const Channel& channel, double chainage);

/// Gives a gauge that has its cell the bed at its chainage, and the cell to interpolate towards.
void place_in_channel(const Channel& channel, double chainage, Gauge& gauge);

}  // namespace thalweg
