// The halo exchange: keeps a process's ghost cells equal to the cells that they copy.
#pragma once

#include <vector>

#include "storage/active_blocks.hpp"
#include "storage/host.hpp"
#include "storage/placement.hpp"

namespace thalweg::kernels {

/// One of the arrays that ghosts need. Each place has `columns` items of `width` numbers.
template <class Real>
struct HaloField {
  Buffer<Real> numbers;
  int columns = 1;
  int width = 1;

  static HaloField of(const Records<Real>& records, int columns = 1) {
    return {
        {reinterpret_cast<Real*>(records.records.items), 4 * records.records.size()}, columns, 4};
  }

  int count() const { return numbers.empty() ? 0 : columns * width; }
};

template <class Real>
struct CopyHaloField {
  static constexpr const char* label = "thalweg::halo::copy_field";
  HaloField<Real> field;
  Buffer<Index> places;
  Buffer<Real> packet;
  std::size_t pitch;   ///< The numbers that each cell has in the packet.
  std::size_t offset;  ///< Of this field among them.
  bool outgoing;

  THALWEG_INLINE void operator()(Index item) const {
    std::size_t position = item * pitch + offset;
    for (int column = 0; column < field.columns; ++column) {
      const std::size_t first = slot_of<Real>(places[item], column, field.columns);
      for (int number = 0; number < field.width; ++number, ++position) {
        Real& stored = field.numbers[first * field.width + number];
        (outgoing ? packet[position] : stored) = outgoing ? stored : packet[position];
      }
    }
  }
};

template <class Real>
class Halo {
public:
  using HaloFields = std::vector<HaloField<Real>>;

  /// Every exchange must have fields of the shapes of these.
  Halo(DeviceMemory& memory, const Host& host, const HaloFields& halo_fields)
      : peers_(host.part.peers),
        staged_(peers_ != nullptr && !peers_->reaches(host.device.backend)),
        border_limit_(memory.allocate<std::uint64_t>("halo::limit", present() ? 1 : 0)) {
    for (const HaloField<Real>& field : halo_fields) {
      pitch_ += field.count();
    }
    allocate(memory, host.part, &Part::Neighbour::sent, outgoing_);
    allocate(memory, host.part, &Part::Neighbour::received, incoming_);
  }

  void fill(const Placement& placement, const Part& part) {
    address(placement, part, &Part::Neighbour::sent, outgoing_);
    address(placement, part, &Part::Neighbour::received, incoming_);
  }

  bool present() const { return peers_ != nullptr; }

  /// Runs the last kernel of a stage as `update(blocks, limit)`: first on the units that others
  /// wait for, then on the rest while the messages travel. `halo_fields()` gives what to send.
  template <class Update, class GiveFields>
  void update_and_exchange(const BlockList& blocks, const Buffer<std::uint64_t>& limit,
                           const Update& update, const GiveFields& halo_fields) {
    if (!present()) {
      update(blocks, limit);
      return;
    }
    const HaloFields all = halo_fields();
    update(blocks.only(Role::border), border_limit_);
    send(all);
    update(blocks.only(Role::inner), limit);
    receive(all);
    agree_on_limit(limit, download_first(border_limit_));
  }

  void exchange(const HaloFields& halo_fields) {
    if (present()) {
      send(halo_fields);
      receive(halo_fields);
    }
  }

  /// All get the greatest rate. Only the process that has its cell gets a cell with it.
  void agree_on_limit(const Buffer<std::uint64_t>& limit, std::uint64_t other = 0) const {
    if (present()) {
      constexpr std::uint64_t ranks = 1U << 21U;  // With 32 bits of rate, it fits a double.
      const std::uint64_t own = std::max(download_first(limit), other);
      const std::uint64_t bid = (own >> 32U) * ranks + peers_->rank();
      const auto best = static_cast<std::uint64_t>(peers_->largest(static_cast<double>(bid)));
      upload(limit, {best == bid ? own : (best / ranks) << 32U | static_cast<std::uint32_t>(none)});
    }
  }

  void agree_on_largest(const Buffer<std::uint64_t>& count) const {
    if (present()) {
      const double largest = peers_->largest(static_cast<double>(download_first(count)));
      upload(count, {static_cast<std::uint64_t>(largest)});
    }
  }

private:
  using Cells = std::vector<Index> Part::Neighbour::*;

  /// What goes to all the neighbours, or comes from them, one after the other.
  struct Packet {
    Buffer<Index> places;
    Buffer<Real> numbers;
    std::vector<Real> on_host;  ///< If messages cannot reach the device.
    std::vector<Message> messages;
  };

  void allocate(DeviceMemory& memory, const Part& part, Cells cells, Packet& packet) const {
    std::size_t count = 0;
    for (const Part::Neighbour& neighbour : part.neighbours) {
      count += (neighbour.*cells).size();
    }
    packet.places = memory.allocate<Index>("halo::places", count);
    packet.numbers = memory.allocate<Real>("halo::numbers", count * pitch_);
  }

  void address(const Placement& placement, const Part& part, Cells cells, Packet& packet) const {
    packet.on_host.resize(staged_ ? packet.numbers.size() : 0);
    Real* next = staged_ ? packet.on_host.data() : packet.numbers.items;
    fill_from_host(packet.places, [&](Index* places) {
      for (const Part::Neighbour& neighbour : part.neighbours) {
        for (const Index cell : neighbour.*cells) {
          *places++ = placement.place(cell);
        }
        if (const std::size_t count = (neighbour.*cells).size() * pitch_; count > 0) {
          packet.messages.push_back({neighbour.rank, next, count * sizeof(Real)});
          next += count;
        }
      }
    });
  }

  void copy(const HaloFields& halo_fields, const Packet& packet, bool outgoing) const {
    std::size_t offset = 0;
    for (const HaloField<Real>& field : halo_fields) {
      for_each_cheap(
          field.count() > 0 ? static_cast<Index>(packet.places.size()) : 0,
          CopyHaloField<Real>{field, packet.places, packet.numbers, pitch_, offset, outgoing});
      offset += field.count();
    }
  }

  void send(const HaloFields& halo_fields) {
    copy(halo_fields, outgoing_, true);
    Kokkos::fence();
    if (staged_) {
      download(outgoing_.numbers, outgoing_.on_host.data(), outgoing_.on_host.size());
    }
    peers_->start_exchange(outgoing_.messages, incoming_.messages);
  }

  void receive(const HaloFields& halo_fields) {
    peers_->finish_exchange();
    if (staged_) {
      upload(incoming_.numbers, incoming_.on_host);
    }
    copy(halo_fields, incoming_, false);
  }

  Peers* peers_;
  bool staged_;
  Buffer<std::uint64_t> border_limit_;
  std::size_t pitch_ = 0;
  Packet outgoing_;
  Packet incoming_;
};

}  // namespace thalweg::kernels
