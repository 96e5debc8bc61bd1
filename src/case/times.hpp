#pragma once

#include <optional>
#include <vector>

#include "case/entry.hpp"
#include "formats/table.hpp"

namespace thalweg {

/// The seconds since the start of the run, if the column has dates or h:mm:ss. `series` is the
/// entry that names the table.
std::optional<std::vector<double>> read_clock_times(const Table& table, std::size_t column,
                                                    const Entry& series);

}  // namespace thalweg
