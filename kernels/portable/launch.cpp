// The Kokkos loops of a CPU. Each thread takes one range of a launch's items.
#include "portable/launch.hpp"

#include <algorithm>

#ifndef THALWEG_ON_GPU
namespace thalweg::kernels::detail {
namespace {

Index range_count(Index count) { return std::min(count, Index{host_threads()}); }

Index range_start(Index count, Index number) {
  return static_cast<Index>(std::int64_t{count} * number / range_count(count));
}

}  // namespace

void for_ranges(const std::string& label, Index count,
                const std::function<void(Index, Index)>& work) {
  Kokkos::parallel_for(label, range(range_count(count)), [&](Index number) {
    work(range_start(count, number), range_start(count, number + 1));
  });
}

void reduce_ranges(const std::string& label, Index count,
                   const std::function<void(Index, Index, std::uint64_t&)>& work,
                   const Buffer<std::uint64_t>& result) {
  Kokkos::parallel_reduce(
      label, range(range_count(count)),
      [&](Index number, std::uint64_t& largest) {
        work(range_start(count, number), range_start(count, number + 1), largest);
      },
      largest_in(result));
}

void scan_ranges(const std::string& label, Index count,
                 const std::function<void(Index, Index, Index&, bool)>& work) {
  Kokkos::parallel_scan(
      label, range(range_count(count)), [&](Index number, Index& sum, bool last_pass) {
        work(range_start(count, number), range_start(count, number + 1), sum, last_pass);
      });
}

}  // namespace thalweg::kernels::detail
#endif
