// Keeps a part's ghosts the same as the cells that they stand for.
#pragma once

#include <vector>

#include "common/clock.hpp"
#include "common/placement.hpp"
#include "module/engines.hpp"

namespace thalweg::kernels {

/// One of the arrays that ghosts need. Each place has `columns` items of `width` numbers.
template <class Real>
struct Strand {
  Buffer<Real> numbers;
  int columns = 1;
  int width = 1;

  static Strand of(const Records<Real>& records, int columns = 1) {
    const auto& view = records.records.view;
    return {{DeviceView<Real>(reinterpret_cast<Real*>(view.data()), 4 * view.size())}, columns, 4};
  }

  int count() const { return numbers.empty() ? 0 : columns * width; }
};

template <class Real>
struct CopyStrand {
  static constexpr const char* label = "thalweg::halo::copy_strand";
  Strand<Real> strand;
  Buffer<Index> places;
  Buffer<Real> post;
  std::size_t pitch;   ///< The numbers that each cell has in the post.
  std::size_t offset;  ///< Of this strand among them.
  bool outgoing;

  THALWEG_INLINE void operator()(Index item) const {
    std::size_t position = item * pitch + offset;
    for (int column = 0; column < strand.columns; ++column) {
      const std::size_t first = slot_of<Real>(places[item], column, strand.columns);
      for (int number = 0; number < strand.width; ++number, ++position) {
        Real& stored = strand.numbers[first * strand.width + number];
        (outgoing ? post[position] : stored) = outgoing ? stored : post[position];
      }
    }
  }
};

template <class Real>
class Halo {
public:
  using Strands = std::vector<Strand<Real>>;

  /// Every exchange must have strands of the shapes of these.
  Halo(DeviceMemory& memory, const Host& host, const Strands& strands)
      : peers_(host.part.peers),
        staged_(peers_ != nullptr && !peers_->reaches(host.device.backend)),
        border_limit_(memory.allocate<std::uint64_t>("halo::limit", present() ? 1 : 0)) {
    for (const Strand<Real>& strand : strands) {
      pitch_ += strand.count();
    }
    set_aside(memory, host.part, &Part::Neighbour::sent, outgoing_);
    set_aside(memory, host.part, &Part::Neighbour::received, incoming_);
  }

  void fill(const Placement& placement, const Part& part) {
    address(placement, part, &Part::Neighbour::sent, outgoing_);
    address(placement, part, &Part::Neighbour::received, incoming_);
  }

  bool present() const { return peers_ != nullptr; }

  /// Runs the last kernel of a stage as `update(roster, limit)`. It takes first the units that
  /// others wait for, and then the rest while the messages travel. `strands()` gives what to send.
  template <class Update, class GiveStrands>
  void update_and_exchange(const Roster& roster, const Buffer<std::uint64_t>& limit,
                           const Update& update, const GiveStrands& strands) {
    if (!present()) {
      update(roster, limit);
      return;
    }
    const Strands all = strands();
    update(roster.only(Role::border), border_limit_);
    send(all);
    update(roster.only(Role::inner), limit);
    receive(all);
    agree_on_limit(limit, download_first(border_limit_));
  }

  void exchange(const Strands& strands) {
    if (present()) {
      send(strands);
      receive(strands);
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
  struct Post {
    Buffer<Index> places;
    Buffer<Real> numbers;
    std::vector<Real> on_host;  ///< If messages cannot reach the device.
    std::vector<Message> messages;
  };

  void set_aside(DeviceMemory& memory, const Part& part, Cells cells, Post& post) const {
    std::size_t count = 0;
    for (const Part::Neighbour& neighbour : part.neighbours) {
      count += (neighbour.*cells).size();
    }
    post.places = memory.allocate<Index>("halo::places", count);
    post.numbers = memory.allocate<Real>("halo::numbers", count * pitch_);
  }

  void address(const Placement& placement, const Part& part, Cells cells, Post& post) const {
    post.on_host.resize(staged_ ? post.numbers.size() : 0);
    Real* next = staged_ ? post.on_host.data() : post.numbers.view.data();
    fill_from_host(post.places, [&](Index* places) {
      for (const Part::Neighbour& neighbour : part.neighbours) {
        for (const Index cell : neighbour.*cells) {
          *places++ = placement.place(cell);
        }
        if (const std::size_t count = (neighbour.*cells).size() * pitch_; count > 0) {
          post.messages.push_back({neighbour.rank, next, count * sizeof(Real)});
          next += count;
        }
      }
    });
  }

  void copy(const Strands& strands, const Post& post, bool outgoing) const {
    std::size_t offset = 0;
    for (const Strand<Real>& strand : strands) {
      for_each_cheap(strand.count() > 0 ? static_cast<Index>(post.places.size()) : 0,
                     CopyStrand<Real>{strand, post.places, post.numbers, pitch_, offset, outgoing});
      offset += strand.count();
    }
  }

  void send(const Strands& strands) {
    copy(strands, outgoing_, true);
    Kokkos::fence();
    if (staged_) {
      download(outgoing_.numbers, outgoing_.on_host.data(), outgoing_.on_host.size());
    }
    peers_->start_exchange(outgoing_.messages, incoming_.messages);
  }

  void receive(const Strands& strands) {
    peers_->finish_exchange();
    if (staged_) {
      upload(incoming_.numbers, incoming_.on_host);
    }
    copy(strands, incoming_, false);
  }

  Peers* peers_;
  bool staged_;
  Buffer<std::uint64_t> border_limit_;
  std::size_t pitch_ = 0;
  Post outgoing_;
  Post incoming_;
};

}  // namespace thalweg::kernels
