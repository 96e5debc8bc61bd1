#include "mesh/hilbert.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace thalweg {
namespace {

constexpr unsigned bits = 24;

/// Each level picks a quadrant, then turns the coordinates into that quadrant's frame.
std::uint64_t distance_along_curve(std::uint32_t x, std::uint32_t y) {
  std::uint64_t distance = 0;
  for (unsigned level = bits; level-- > 0;) {
    const std::uint32_t east = x >> level & 1U;
    const std::uint32_t north = y >> level & 1U;
    distance = distance << 2U | ((3 * east) ^ north);
    const std::uint32_t south = north - 1;  // All ones or none.
    const std::uint32_t turn = ((x ^ y) ^ (0 - east)) & south;
    x ^= turn;
    y ^= turn;
  }
  return distance;
}

}  // namespace

std::vector<Index> hilbert_order(const Mesh& mesh) {
  return hilbert_order(mesh.cell_count(), bounds(mesh), [&](Index cell) { return mesh.hub(cell); });
}

std::vector<Index> hilbert_order(Index count, const Box& box,
                                 const std::function<Point(Index)>& position) {
  const double scale = ((1U << bits) - 1) / std::max(box.size().x, box.size().y);
  std::vector<std::pair<std::uint64_t, Index>> keyed(count);
  for (Index item = 0; item < count; ++item) {
    const Point place = scale * (position(item) - box.low);
    keyed[item] = {distance_along_curve(static_cast<std::uint32_t>(place.x),
                                        static_cast<std::uint32_t>(place.y)),
                   item};
  }
  std::sort(keyed.begin(), keyed.end());
  std::vector<Index> order(keyed.size());
  std::transform(keyed.begin(), keyed.end(), order.begin(), [](auto pair) { return pair.second; });
  return order;
}

}  // namespace thalweg
