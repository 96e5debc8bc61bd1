#pragma once

#include <algorithm>
#include <cmath>

#include "thalweg/model.hpp"

namespace thalweg {

/// How far a computed series is from a record, at the record's times.
struct Misfit {
  Misfit(const Series& computed, const Series& record) {
    double squares = 0;
    for (const Series::Knot knot : record.knots) {
      const double error = computed.at(knot.argument) - knot.value;
      squares += error * error;
      greatest = std::max(greatest, std::abs(error));
    }
    root_mean_square = std::sqrt(squares / static_cast<double>(record.knots.size()));
  }

  double root_mean_square = 0;
  double greatest = 0;
};

}  // namespace thalweg
