#include "case/field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "case/expression.hpp"
#include "case/mesh_data.hpp"
#include "case/region.hpp"
#include "case/sampler.hpp"
#include "formats/terrain_raster.hpp"

namespace thalweg {
namespace {

std::map<double, double> read_classes(const Entry& entry) {
  std::map<double, double> classes;
  for (const std::string& key : entry.keys()) {
    const auto code = parse_number(key);
    if (!code) {
      entry[key].fail("a class is a number in the raster");
    }
    classes[*code] = entry[key].number();
  }
  return classes;
}

/// Classes take the value of the cell that a place is in; anything else is interpolated.
void sample_raster(const Entry& entry, const Places& places, const std::vector<bool>& chosen,
                   Quantity quantity, const ValueUser& use) {
  entry.allow({"file", "classes", "missing", "band"});
  const std::filesystem::path file = entry.required("file").file();
  const auto raster = entry.blame([&] { return gis().open_raster(file, std::nullopt); });
  const int band = entry["band"] ? entry["band"].count() : 1;
  if (band > raster->bands() || (!entry["band"] && raster->bands() > 1)) {
    entry.fail(fmt::format("the file has {} bands; say which with 'band'", raster->bands()));
  }
  const bool classified = static_cast<bool>(entry["classes"]);
  const std::map<double, double> classes = read_classes(entry["classes"]);
  const double factor =
      quantity == Quantity::length && !classified ? metres_per_unit(file, *raster) : 1;
  const double missing = entry["missing"].number_or(std::nan(""));
  Sampler sampler = entry.blame([&] { return Sampler(raster->frame(), file, places, chosen); });
  sampler.load(*raster, band - 1);
  sampler.for_places([&](std::size_t place, Point position) {
    double value = classified ? sampler.in_cell(sampler.cell_of(position))
                              : factor * sampler.interpolate(position);
    if (std::isnan(value) && std::isnan(missing)) {
      entry.fail(
          fmt::format("{} has no data {}; fill the gap, or give a value for it with 'missing'",
                      file.string(), places.position(place)));
    }
    if (classified && !std::isnan(value)) {
      if (!classes.contains(value)) {
        entry["classes"].fail(
            fmt::format("the class {} {} has no value here", value, places.position(place)));
      }
      value = classes.at(value);
    }
    use(place, std::isnan(value) ? missing : value);
  });
}

void take_from_mesh(const Entry& entry, const Places& places, const std::vector<bool>& chosen,
                    const ValueUser& use) {
  const std::vector<double> values =
      mesh_variable(entry.allow({"from_mesh", "missing"})["from_mesh"], places);
  const double missing = entry["missing"].number_or(std::nan(""));
  for (std::size_t place = 0; place < values.size(); ++place) {
    const double value = std::isfinite(values[place]) ? values[place] : missing;
    if (chosen[place] && std::isnan(value)) {
      entry.fail(fmt::format("this has no value {}; give one for its gaps with 'missing'",
                             places.position(place)));
    }
    if (chosen[place]) {
      use(place, value);
    }
  }
}

struct FieldReader {
  const Places& places;
  Quantity quantity;
  double bed_shift;

  void apply(const Entry& field, const std::vector<bool>& chosen,
             std::vector<double>& values) const {
    const auto set = [&](std::size_t place, double value) { values[place] = value; };
    if (field["from_mesh"]) {
      take_from_mesh(field, places, chosen, set);
    } else if (field.is_map()) {
      sample_raster(field, places, chosen, quantity, set);
    } else if (!field.is_list()) {
      evaluate_expression(field, places, chosen, bed_shift, set);
    } else {
      for (const Entry& layer : field.items()) {
        apply_layer(layer, chosen, values);
      }
    }
  }

  void apply_layer(const Entry& layer, std::vector<bool> within,
                   std::vector<double>& values) const {
    const std::string kind = layer.allow({"value", "add", "where"}).one_of({"value", "add"});
    const std::vector<bool> region = read_region(layer["where"], places);
    std::transform(within.begin(), within.end(), region.begin(), within.begin(),
                   std::logical_and<>());
    if (kind == "value") {
      apply(layer["value"], within, values);
    } else {
      std::vector<double> added(values.size());
      apply(layer["add"], within, added);
      std::transform(values.begin(), values.end(), added.begin(), values.begin(), std::plus<>());
    }
  }
};

}  // namespace

void evaluate_expression(const Entry& entry, const Places& places, const std::vector<bool>& chosen,
                         double bed_shift, const ValueUser& use) {
  Expression expression(entry, places.bed ? std::vector<std::string>{"x", "y", "bed"}
                                          : std::vector<std::string>{"x", "y"});
  const bool uses_bed = places.bed && entry.text().find("bed") != std::string::npos;
  places.for_each([&](std::size_t place, Point point) {
    if (chosen[place]) {
      use(place, expression({point.x, point.y, uses_bed ? places.bed(place) + bed_shift : 0}));
    }
  });
}

std::vector<double> read_field(const Entry& entry, const Places& places, std::vector<double> below,
                               Quantity quantity, double bed_shift) {
  FieldReader{places, quantity, bed_shift}.apply(entry, std::vector<bool>(below.size(), true),
                                                 below);
  return below;
}

PerCell read_per_cell(const Entry& entry, const Places& places, Quantity quantity) {
  if (!entry || entry.is_number()) {
    return entry ? PerCell{entry.number()} : PerCell();
  }
  return read_field(entry, places, std::vector<double>(places.count), quantity);
}

PerCell read_amounts(const Entry& entry, const Places& places, Quantity quantity) {
  PerCell values = read_per_cell(entry, places, quantity);
  const auto least = std::min_element(values.begin(), values.end());
  if (least != values.end() && *least < 0) {
    entry.fail(fmt::format("may not be negative, but is {:.6g} {}", *least,
                           places.position(least - values.begin())));
  }
  return values;
}

}  // namespace thalweg
