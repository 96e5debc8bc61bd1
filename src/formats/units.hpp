#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace thalweg {

enum class Quantity { plain, length, time, discharge, speed };

/// What one `unit` is in SI units. A plain number takes any unit as it is.
std::optional<double> unit_factor(Quantity quantity, std::string_view unit);

/// What a number without a unit is in SI units: rain and infiltration come in mm/h.
inline double customary_unit(Quantity quantity) {
  return quantity == Quantity::speed ? 0.001 / 3600 : 1;
}

std::vector<std::string> unit_names(Quantity quantity);

bool is_unit(std::string_view word);

/// unit_factor() for a unit that a file names. If it is unknown, the InputError opens with the
/// `subject`, such as "its values have".
double require_unit(Quantity quantity, std::string_view unit, const std::filesystem::path& file,
                    const std::string& subject);

void multiply(std::span<double> values, double factor);

}  // namespace thalweg
