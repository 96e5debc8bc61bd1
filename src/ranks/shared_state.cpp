#include "ranks/shared_state.hpp"

namespace thalweg {

const Numbering* SharedState::numbering_of(const StateArray& array) const {
  switch (array.per) {
    case StateArray::Per::cell:
      return &share_.cells;
    case StateArray::Per::open_side:
      return &share_.open_sides;
    case StateArray::Per::crossing:
      return &share_.crossings;
    case StateArray::Per::gauge:
      return &share_.gauges;
    default:
      return nullptr;
  }
}

void SharedState::write(const StateArray& array, std::int64_t /*first*/, std::int64_t /*count*/,
                        const void* items) {
  if (const Numbering* numbering = numbering_of(array)) {
    const StateArray whole{array.name, array.per, array.type, numbering->whole_size};
    numbering->gather(ranks_, items, array.item_bytes(),
                      [&](std::int64_t start, std::int64_t length, void* piece) {
                        writer_->write(whole, start, length, piece);
                      });
    return;
  }
  std::int64_t total = 0;
  if (array.per == StateArray::Per::share) {
    total = static_cast<std::int64_t>(
        ranks_.sum({static_cast<double>(*static_cast<const std::int64_t*>(items))})[0]);
    items = &total;
  }
  if (ranks_.leads()) {
    writer_->write(array, 0, array.length, items);
  }
}

void SharedState::read(const StateArray& array, std::int64_t /*first*/, std::int64_t /*count*/,
                       void* items) {
  if (const Numbering* numbering = numbering_of(array)) {
    const StateArray whole{array.name, array.per, array.type, numbering->whole_size};
    numbering->scatter(ranks_, items, array.item_bytes(),
                       [&](std::int64_t start, std::int64_t length, void* piece) {
                         reader_->read(whole, start, length, piece);
                       });
    return;
  }
  if (ranks_.leads()) {
    reader_->read(array, 0, array.length, items);
  }
  // A share goes to rank 0 alone. The others keep the nought of a new engine.
  if (array.per != StateArray::Per::share) {
    ranks_.broadcast(items, array.length * array.item_bytes());
  }
}

bool SharedState::has(const std::string& name) {
  return ranks_.largest(ranks_.leads() && reader_->has(name) ? 1 : 0) > 0;
}

}  // namespace thalweg
