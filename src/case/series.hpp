#pragma once

#include "case/entry.hpp"
#include "formats/units.hpp"
#include "thalweg/model.hpp"

namespace thalweg {

/// A number, an expression in t, a list of [t, value] or a table, in SI units. An expression is
/// tabulated up to `end_time`, to a millionth of its range.
Series read_series(const Entry& entry, Quantity quantity, double end_time);

void require_not_negative(const Series& series, const Entry& entry);

/// A series for each scalar of the model, from a map by their names.
std::vector<Series> read_concentrations(const Entry& entry, const Model& model, double end_time);

/// Discharge against level, from a list or a table. It may not fall.
Series read_rating(const Entry& entry);

}  // namespace thalweg
