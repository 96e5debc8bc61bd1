// The water that joins two cells over the crest or the step between them. Only that can carry a
// stress, or a scalar by dispersion.
#pragma once

#include "physics/raster_cell.hpp"

namespace thalweg::kernels {

/// At the face between `left` and `right`, in a row of four cells with flat beds, m.
///
/// A hillside is a flight of steps, down which a sheet is unbroken however thin it is. So a step
/// parts the water only by what it has over twice the height of the next wet one on either side.
template <class Value>
THALWEG_INLINE Value joining_depth(const RasterCell<Value>& before, const RasterCell<Value>& left,
                                   const RasterCell<Value>& right, const RasterCell<Value>& after) {
  const auto rises = right.bed > left.bed;
  const auto next_step = [&](const Value& rise, const RasterCell<Value>& beyond) {
    return zero_unless(beyond.depth > dry_depth<Value>(),
                       positive_part(select(rises, rise, -rise)));
  };
  const Value hillside =
      max(next_step(left.bed - before.bed, before), next_step(after.bed - right.bed, after));
  const Value cliff = positive_part(abs(right.bed - left.bed) - 2.0F * hillside);
  return min(select(rises, right.depth, left.depth),
             positive_part(select(rises, left.depth, right.depth) - cliff));
}

/// How far a neighbour counts in a cell's gradient: from 0 beyond a dry crest to 1 in open water.
template <class Value>
THALWEG_INLINE Value joined_share(const Value& joining, const Value& depth, const Value& other) {
  return zero_unless(joining > dry_depth<Value>(),
                     joining / max(min(depth, other), dry_depth<Value>()));
}

}  // namespace thalweg::kernels
