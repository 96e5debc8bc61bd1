#include "formats/units.hpp"

#include <algorithm>
#include <span>

#include "formats/text.hpp"

namespace thalweg {
namespace {

struct Unit {
  Quantity quantity;
  double factor;
  std::vector<std::string_view> spellings;
};

const std::vector<Unit>& units() {
  constexpr double foot = 0.3048;
  static const std::vector<Unit> all{
      {Quantity::length,
       1,
       {"m", "metre", "metres", "meter", "meters", "maod", "m aod", "mahd", "m ahd", "masl",
        "m asl"}},
      {Quantity::length, 0.01, {"cm"}},
      {Quantity::length, 0.001, {"mm"}},
      {Quantity::length, 1000, {"km"}},
      {Quantity::length, foot, {"ft", "feet", "foot"}},
      {Quantity::length, 1200.0 / 3937, {"us survey foot", "ftus"}},
      {Quantity::time, 1, {"s", "sec", "secs", "second", "seconds"}},
      {Quantity::time, 60, {"min", "mins", "minute", "minutes"}},
      {Quantity::time, 3600, {"h", "hr", "hrs", "hour", "hours"}},
      {Quantity::time, 86400, {"d", "day", "days"}},
      {Quantity::discharge, 1, {"m3/s", "m^3/s", "m³/s", "m3s", "cms", "cumecs"}},
      {Quantity::discharge, 0.001, {"l/s"}},
      {Quantity::discharge, foot * foot * foot, {"cfs", "ft3/s", "ft^3/s", "ft³/s"}},
      {Quantity::speed, 1, {"m/s", "m s-1"}},
      {Quantity::speed, 0.001 / 3600, {"mm/h", "mm/hr", "mm h-1", "mm/hour"}},
      {Quantity::speed, 0.001 / 60, {"mm/min"}},
      {Quantity::speed, 0.001 / 86400, {"mm/d", "mm/day"}},
      {Quantity::speed, 0.0254 / 3600, {"in/h", "in/hr"}},
  };
  return all;
}

const Unit* find_unit(std::string_view word) {
  const std::string lower = lower_case(trim(word));
  for (const Unit& unit : units()) {
    if (std::find(unit.spellings.begin(), unit.spellings.end(), lower) != unit.spellings.end()) {
      return &unit;
    }
  }
  return nullptr;
}

}  // namespace

std::optional<double> unit_factor(Quantity quantity, std::string_view unit) {
  if (quantity == Quantity::plain) {
    return 1;
  }
  const Unit* found = find_unit(unit);
  return found != nullptr && found->quantity == quantity ? std::optional(found->factor)
                                                         : std::nullopt;
}

std::vector<std::string> unit_names(Quantity quantity) {
  std::vector<std::string> names;
  for (const Unit& unit : units()) {
    if (unit.quantity == quantity) {
      names.emplace_back(unit.spellings.front());
    }
  }
  return names;
}

bool is_unit(std::string_view word) { return find_unit(word) != nullptr; }

double require_unit(Quantity quantity, std::string_view unit, const std::filesystem::path& file,
                    const std::string& subject) {
  const auto factor = unit_factor(quantity, unit);
  if (!factor) {
    refuse_file(file,
                subject + " the unit " + excerpt(unit) + suggestion("", unit_names(quantity)));
  }
  return *factor;
}

void multiply(std::span<double> values, double factor) {
  for (double& value : values) {
    value *= factor;
  }
}

}  // namespace thalweg
