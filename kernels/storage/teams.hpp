// Launches for kernels that take a whole unit of cells through a workspace of fast memory.
#pragma once

#include <algorithm>
#include <atomic>

#include "storage/active_blocks.hpp"

namespace thalweg::kernels {

#ifdef THALWEG_DEVICE_FORM

using TeamMember = Kokkos::TeamPolicy<ExecutionSpace>::member_type;

/// The threads of a GPU block.
struct Team {
  const TeamMember& member;

  /// work(row, column) over a rectangle, shared out along its rows.
  template <class Work>
  THALWEG_INLINE void over(int first_row, int end_row, int first_column, int end_column,
                           const Work& work) const {
    const int width = end_column - first_column;
    for (int item = member.team_rank(); item < (end_row - first_row) * width;
         item += member.team_size()) {
      work(first_row + item / width, first_column + item % width);
    }
  }

  THALWEG_INLINE void barrier() const { member.team_barrier(); }
};

namespace detail {

template <class Kernel>
struct OverActiveUnits {
  Kernel kernel;
  BlockList units;

  THALWEG_INLINE void operator()(const TeamMember& member, std::uint64_t& largest) const {
    call([&] {
      const Index position = member.league_rank();
      if (position < units.counts[0].in_step && units.wants(units.list[position])) {
        auto* space = static_cast<typename Kernel::Space*>(
            member.team_shmem().get_shmem(sizeof(typename Kernel::Space)));
        kernel(Team{member}, units.list[position], *space, largest);
        // Where units outnumber the launch's teams, this team's next one takes over the workspace.
        member.team_barrier();
      }
    });
  }
};

template <class Kernel>
struct InOneTeam {
  Kernel kernel;

  THALWEG_INLINE void operator()(const TeamMember& member) const {
    call([&] { kernel(Team{member}); });
  }
};

inline constexpr int team_size = 128;
static_assert(team_size % wavefront_width == 0);

inline auto team_policy(Index teams) {
  constexpr bool on_host = std::is_same_v<ExecutionSpace, Kokkos::DefaultHostExecutionSpace>;
  return Kokkos::TeamPolicy<ExecutionSpace, Kokkos::LaunchBounds<team_size, 1>>(
      teams, on_host ? std::min(host_threads(), wavefront_width) : team_size);
}

}  // namespace detail

/// kernel(team), for work that is too little for a launch at each of its barriers.
template <class Kernel>
void in_one_team(const Kernel& kernel) {
  Kokkos::parallel_for(
      detail::label_of<Kernel>(),
      Kokkos::Experimental::require(detail::team_policy(1),
                                    Kokkos::Experimental::WorkItemProperty::HintLightWeight),
      detail::InOneTeam<Kernel>{kernel});
}

/// kernel(team, unit, workspace, largest) for the units of this step.
template <class Kernel>
void reduce_active_units(const BlockList& units, const Kernel& kernel,
                         const Buffer<std::uint64_t>& result) {
  using Space = typename Kernel::Space;
  static_assert(sizeof(Space) <= 46 * 1024, "CUDA has 48 KB for a team, and Kokkos takes some");
  auto policy = detail::team_policy(units.total);
  policy.set_scratch_size(0, Kokkos::PerTeam(sizeof(Space)));
  Kokkos::parallel_reduce(detail::label_of<Kernel>(),
                          Kokkos::Experimental::require(
                              policy, Kokkos::Experimental::WorkItemProperty::HintLightWeight),
                          detail::OverActiveUnits<Kernel>{kernel, units},
                          detail::largest_in(result));
}

#else

/// The calling thread alone.
struct Team {
  template <class Work>
  void over(int first_row, int end_row, int first_column, int end_column, const Work& work) const {
    for (int row = first_row; row < end_row; ++row) {
      for (int column = first_column; column < end_column; ++column) {
        work(row, column);
      }
    }
  }

  void barrier() const {}
};

template <class Kernel>
void in_one_team(const Kernel& kernel) {
  kernel(Team{});
}

namespace detail {

template <class Kernel>
struct OverActiveUnits {
  static constexpr const char* label = Kernel::label;
  Kernel kernel;
  BlockList units;
  std::atomic<Index>* next;

  /// Tiles differ in cost and cores in speed, so each thread takes the next few when it is free.
  void operator()(Index /*worker*/, std::uint64_t& largest) const {
    // Zeroed, since packs overhang the rows that are filled.
    alignas(64) typename Kernel::Space space{};
    const Index count = units.counts[0].in_step;
    const Index few = std::clamp(count / (16 * host_threads()), 1, 16);
    for (Index first = next->fetch_add(few); first < count; first = next->fetch_add(few)) {
      for (Index position = first; position < std::min(first + few, count); ++position) {
        if (units.wants(units.list[position])) {
          run(units.list[position], space, largest);
        }
      }
    }
  }

  __attribute__((flatten, noinline)) void run(Index unit, typename Kernel::Space& __restrict space,
                                              std::uint64_t& largest) const {
    // A copy of its own, which the compiler knows that no store can change.
    const Kernel own = kernel;
    own(unit, space, largest);
  }
};

}  // namespace detail

/// kernel(unit, workspace, largest) for the units of this step.
template <class Kernel>
void reduce_active_units(const BlockList& units, const Kernel& kernel,
                         const Buffer<std::uint64_t>& result) {
  std::atomic<Index> next{0};
  reduce_to_largest(host_threads(), detail::OverActiveUnits<Kernel>{kernel, units, &next}, result);
}

#endif

}  // namespace thalweg::kernels
