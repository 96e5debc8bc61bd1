// The kinds of check. Each takes its entry in `expect.checks`.
#pragma once

#include <array>

#include "verify/trial.hpp"
#include "verify/verify.hpp"

namespace thalweg {

inline constexpr std::array keys_of_any_check{"name", "below", "above",     "published",
                                              "set",  "paper", "as_printed"};

/// `error`: a field at the end, against the exact solution or against `other`.
Finding field_error(const Entry& check, const Entry& field, const Trial& trial, const Trial* other);

/// `order`: how the error falls from the mesh of `coarse` to that of `trial`.
Finding order_of_accuracy(const Entry& check, const Trial& trial, const Trial& coarse);

/// `measure`: one number that needs no reference.
Finding measure(const Entry& check, const Trial& trial);

/// `peaks`: the error of the gauges' highest levels.
Finding peak_error(const Entry& check, const Trial& trial);

/// `arrivals`: the greatest relative error of the gauges' arrival times.
Finding arrival_error(const Entry& check, const Trial& trial);

/// `series`: a gauge against a record, or against `other`.
Finding series_error(const Entry& check, const Trial& trial, const Trial* other);

}  // namespace thalweg
