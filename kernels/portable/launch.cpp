// The Kokkos loops of a CPU. Each thread takes one range of a launch's items.
#include "portable/launch.hpp"

#include <strings.h>

#include <algorithm>
#include <atomic>
#include <ctime>

#include "portable/thread_watch.hpp"

#ifndef THALWEG_ON_GPU
namespace thalweg::kernels::detail {
namespace {

std::int64_t nanoseconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

double seconds_now() { return 1e-9 * static_cast<double>(nanoseconds_on(CLOCK_MONOTONIC)); }

bool may_go_alone() {
  static const bool allowed = [] {
    const char* dynamic = std::getenv("OMP_DYNAMIC");
    return !device_form && (dynamic == nullptr || strcasecmp(dynamic, "false") != 0);
  }();
  // A profiler sees only what goes through Kokkos.
  return allowed && host_threads() > 1 && !Kokkos::Profiling::profileLibraryLoaded();
}

/// One launch, which tells the ThreadWatch how it went.
class Ranges {
public:
  explicit Ranges(Index items) : items_(items) {
    if (may_go_alone()) {
      start_ = seconds_now();
      choice_ = watch().choice(start_);
    }
  }

  Ranges(const Ranges&) = delete;
  Ranges& operator=(const Ranges&) = delete;

  ~Ranges() {
    if (measured()) {
      watch().note(start_, seconds_now(), 1e-9 * static_cast<double>(worked_));
    }
  }

  bool alone() const { return choice_ == ThreadWatch::Choice::alone; }
  Index count() const { return std::min(items_, Index{host_threads()}); }

  template <class Work, class... Results>
  void run(Index number, const Work& work, Results&... results) {
    const std::int64_t before = measured() ? nanoseconds_on(CLOCK_THREAD_CPUTIME_ID) : 0;
    work(first_of(number), first_of(number + 1), results...);
    if (measured()) {
      worked_ += nanoseconds_on(CLOCK_THREAD_CPUTIME_ID) - before;
    }
  }

private:
  static ThreadWatch& watch() {
    thread_local ThreadWatch own;
    return own;
  }

  bool measured() const { return choice_ == ThreadWatch::Choice::measured_threads; }
  Index first_of(Index number) const {
    return static_cast<Index>(std::int64_t{items_} * number / count());
  }

  Index items_;
  ThreadWatch::Choice choice_ = ThreadWatch::Choice::threads;
  double start_ = 0;
  std::atomic<std::int64_t> worked_{0};  ///< ns
};

}  // namespace

void for_ranges(const std::string& label, Index count,
                const std::function<void(Index, Index)>& work) {
  Ranges ranges(count);
  if (ranges.alone()) {
    work(0, count);
    return;
  }
  Kokkos::parallel_for(label, range(ranges.count()),
                       [&](Index number) { ranges.run(number, work); });
}

void reduce_ranges(const std::string& label, Index count,
                   const std::function<void(Index, Index, std::uint64_t&)>& work,
                   const Buffer<std::uint64_t>& result) {
  Ranges ranges(count);
  if (ranges.alone()) {
    std::uint64_t largest = 0;
    work(0, count, largest);
    result[0] = largest;
    return;
  }
  Kokkos::parallel_reduce(
      label, range(ranges.count()),
      [&](Index number, std::uint64_t& largest) { ranges.run(number, work, largest); },
      largest_in(result));
}

void scan_ranges(const std::string& label, Index count,
                 const std::function<void(Index, Index, Index&, bool)>& work) {
  Ranges ranges(count);
  if (ranges.alone()) {
    Index sum = 0;
    work(0, count, sum, true);
    return;
  }
  Kokkos::parallel_scan(
      label, range(ranges.count()),
      [&](Index number, Index& sum, bool last_pass) { ranges.run(number, work, sum, last_pass); });
}

}  // namespace thalweg::kernels::detail
#endif
