// Fields: the case file's way to give a value that varies in space.
#pragma once

#include <vector>

#include "case/entry.hpp"
#include "case/places.hpp"
#include "formats/units.hpp"

namespace thalweg {

using ValueUser = std::function<void(std::size_t, double)>;

/// Calls `use(place, value)` for the chosen places, with the bed raised by `bed_shift`.
void evaluate_expression(const Entry& entry, const Places& places, const std::vector<bool>& chosen,
                         double bed_shift, const ValueUser& use);

/// `below` is what layers leave where none applies, and add to. `bed_shift` raises the bed that
/// values see, but not the one that regions see. A raster of lengths may name its unit.
std::vector<double> read_field(const Entry& entry, const Places& places, std::vector<double> below,
                               Quantity quantity, double bed_shift = 0);

/// A field that is zero where no layer applies. A number gives one value, and an absent key none.
PerCell read_per_cell(const Entry& entry, const Places& places,
                      Quantity quantity = Quantity::plain);

/// The same, for a field that may not be negative.
PerCell read_amounts(const Entry& entry, const Places& places, Quantity quantity = Quantity::plain);

}  // namespace thalweg
