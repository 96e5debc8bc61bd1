#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace thalweg {

enum class Quantity { plain, length, time, discharge, speed };

/// What one `unit` is in SI units. A plain number takes any unit as it is.
std::optional<double> unit_factor(Quantity quantity, std::string_view unit);

std::vector<std::string> unit_names(Quantity quantity);

bool is_unit(std::string_view word);

}  // namespace thalweg
