// Sums on the device in a fixed order, so that they are the same on any number of threads.
#pragma once

#include <utility>

#include "portable/launch.hpp"

namespace thalweg::kernels {

class OrderedSum {
public:
  OrderedSum(DeviceMemory& memory, Index most_terms)
      : partial_(memory.allocate<double>("sum::partial", groups(most_terms))),
        spare_(memory.allocate<double>("sum::spare", groups(groups(most_terms)))) {}

  /// The sum of term(0) to term(count - 1). Waits for the device.
  template <class Term>
  double operator()(Index count, const Term& term) const {
    if (count == 0) {
      return 0;
    }
    Buffer<double> sums = partial_;
    Buffer<double> next = spare_;
    fold(Fold<Term>{term, count, sums});
    for (count = groups(count); count > 1; count = groups(count)) {
      fold(Fold<Stored>{{sums}, count, next});
      std::swap(sums, next);
    }
    return download_first(sums);
  }

  double operator()(const Buffer<double>& terms) const {
    return (*this)(static_cast<Index>(terms.size()), Stored{terms});
  }

  struct Stored {
    Buffer<double> terms;
    THALWEG_INLINE double operator()(Index item) const { return terms[item]; }
  };

  template <class Term>
  struct Fold {
    static constexpr const char* label = "thalweg::sum::fold";
    Term term;
    Index count;
    Buffer<double> sums;

    THALWEG_INLINE void operator()(Index group) const {
      double sum = 0;
      for (Index item = group * group_size; item < count && item < (group + 1) * group_size;
           ++item) {
        sum += term(item);
      }
      sums[group] = sum;
    }
  };

private:
  static constexpr Index group_size = 64;
  static Index groups(Index count) { return (count + group_size - 1) / group_size; }

  template <class Term>
  static void fold(const Fold<Term>& kernel) {
    if (kernel.count > 16 * few_items) {
      for_each(groups(kernel.count), kernel);
    } else {
      for_each_cheap(groups(kernel.count), kernel);
    }
  }

  Buffer<double> partial_;
  Buffer<double> spare_;
};

}  // namespace thalweg::kernels
