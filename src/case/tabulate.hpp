#pragma once

#include "case/entry.hpp"
#include "thalweg/model.hpp"

namespace thalweg {

/// An expression in t as a series that reaches `end_time`, to about a millionth of its range. No
/// pulse above a ten-thousandth of that range is left out without a warning.
Series tabulate_expression(const Entry& entry, double end_time);

}  // namespace thalweg
