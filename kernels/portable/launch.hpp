// Kernel launches. A kernel is a struct with a `label` and a call operator; none of these waits
// for the device.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "portable/memory.hpp"
#include "thalweg/mesh.hpp"

namespace thalweg::kernels {

namespace detail {

template <class Kernel, class... Arguments>
THALWEG_INLINE void call(const Kernel& kernel, Arguments&&... arguments) {
#ifdef THALWEG_CHECKED
  inside_kernel = true;
  kernel(arguments...);
  inside_kernel = false;
#else
  kernel(arguments...);
#endif
}

template <class Kernel>
struct Looped {
  Kernel kernel;
  THALWEG_INLINE void operator()(Index item) const { call(kernel, item); }
};

template <class Kernel>
struct Reduced {
  Kernel kernel;
  THALWEG_INLINE void operator()(Index item, std::uint64_t& largest) const {
    call(kernel, item, largest);
  }
};

template <class Kernel>
struct Scanned {
  using value_type = Index;  // NOLINT(readability-identifier-naming): Kokkos asks for this name.
  Kernel kernel;
  THALWEG_INLINE void operator()(Index item, Index& sum, bool last_pass) const {
    call(kernel, item, sum, last_pass);
  }
};

/// The hint passes the kernel as an argument; through constant memory each launch would wait.
inline auto range(Index count) {
  return Kokkos::Experimental::require(
      Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>, BlockBounds>(0, count),
      Kokkos::Experimental::WorkItemProperty::HintLightWeight);
}

template <class Kernel>
const std::string& label_of() {
  static const std::string label = Kernel::label;
  return label;
}

inline auto largest_in(const Buffer<std::uint64_t>& result) {
  using Largest = Kokkos::Max<std::uint64_t, MemorySpace>;
  return Largest(Largest::result_view_type(result.items));
}

// On a CPU all kernels go through these three Kokkos loops, which call them for a range of items. A
// loop of its own for each kernel would be no faster, and would lengthen the build.
void for_ranges(const std::string& label, Index count,
                const std::function<void(Index, Index)>& work);
void reduce_ranges(const std::string& label, Index count,
                   const std::function<void(Index, Index, std::uint64_t&)>& work,
                   const Buffer<std::uint64_t>& result);
void scan_ranges(const std::string& label, Index count,
                 const std::function<void(Index, Index, Index&, bool)>& work);

template <class Kernel>
auto over_range(const Kernel& kernel) {
  return [&kernel](Index begin, Index end, auto&&... results) {
    for (Index item = begin; item < end; ++item) {
      call(kernel, item, results...);
    }
  };
}

}  // namespace detail

/// kernel(item) for each item below `count`, always through Kokkos, where a profiler sees it.
template <class Kernel>
void launch(Index count, const Kernel& kernel) {
#ifdef THALWEG_ON_GPU
  Kokkos::parallel_for(detail::label_of<Kernel>(), detail::range(count),
                       detail::Looped<Kernel>{kernel});
#else
  detail::for_ranges(detail::label_of<Kernel>(), count, detail::over_range(kernel));
#endif
}

template <class Kernel>
void for_each(Index count, const Kernel& kernel) {
  if (!device_form && count == 1) {
    kernel(0);  // Not worth waking the threads.
  } else if (count > 0) {
    launch(count, kernel);
  }
}

/// work(item) on the host, by the module's threads if it has any.
template <class Work>
void for_each_on_host(Index count, const Work& work) {
#ifdef THALWEG_DEVICE_FORM
  for (Index item = 0; item < count; ++item) {
    work(item);
  }
#else
  detail::for_ranges("thalweg::set_up", count, detail::over_range(work));
#endif
}

/// Up to so many items of some tens of nanoseconds each are not worth waking a CPU's threads.
inline constexpr Index few_items = device_form ? 0 : 256;

/// for_each() for such items.
template <class Kernel>
void for_each_cheap(Index count, const Kernel& kernel) {
  if (count > few_items) {
    for_each(count, kernel);
  } else if constexpr (!device_form) {
    for (Index item = 0; item < count; ++item) {
      kernel(item);
    }
  }
}

/// kernel(item, largest) for each item; the largest of all goes to `result`, on the device.
template <class Kernel>
void reduce_to_largest(Index count, const Kernel& kernel, const Buffer<std::uint64_t>& result) {
#ifdef THALWEG_ON_GPU
  Kokkos::parallel_reduce(detail::label_of<Kernel>(), detail::range(count),
                          detail::Reduced<Kernel>{kernel}, detail::largest_in(result));
#else
  detail::reduce_ranges(detail::label_of<Kernel>(), count, detail::over_range(kernel), result);
#endif
}

template <class Kernel>
void reduce_cheap(Index count, const Kernel& kernel, const Buffer<std::uint64_t>& result) {
  if (count > few_items) {
    reduce_to_largest(count, kernel, result);
  } else if constexpr (!device_form) {
    result[0] = 0;
    for (Index item = 0; item < count; ++item) {
      kernel(item, result[0]);
    }
  }
}

/// kernel(item, sum, last_pass), where in the last pass `sum` covers all earlier items.
template <class Kernel>
void scan(Index count, const Kernel& kernel) {
#ifdef THALWEG_ON_GPU
  Kokkos::parallel_scan(detail::label_of<Kernel>(), detail::range(count),
                        detail::Scanned<Kernel>{kernel});
#else
  detail::scan_ranges(detail::label_of<Kernel>(), count, detail::over_range(kernel));
#endif
}

/// scan() for items of a few nanoseconds each.
template <class Kernel>
void scan_cheap(Index count, const Kernel& kernel) {
  if (count > 16 * few_items) {
    scan(count, kernel);
  } else if constexpr (!device_form) {
    for (Index item = 0, sum = 0; item < count; ++item) {
      kernel(item, sum, true);
    }
  }
}

}  // namespace thalweg::kernels
