// Rain, inflows and infiltration.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "case/channel.hpp"
#include "case/region.hpp"
#include "case/sampler.hpp"
#include "case/sections.hpp"
#include "case/series.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

/// Each value holds until the next time.
Series held(const Series& points) {
  Series steps;
  for (const Series::Knot knot : points.knots) {
    if (!steps.empty() && steps.knots.back().value != knot.value) {
      steps.knots.push_back({knot.argument, steps.knots.back().value});
    }
    if (steps.empty() || steps.knots.back().value != knot.value) {
      steps.knots.push_back(knot);
    }
  }
  if (steps.knots.front().argument > 0) {
    // No rain falls before the record starts.
    steps.knots.insert(steps.knots.begin(), {steps.knots.front().argument, 0});
  }
  return steps;
}

Series read_rate(const Entry& entry, double end_time) {
  const Series series = read_series(entry, Quantity::speed, end_time);
  require_not_negative(series, entry);
  return entry.is_list() || entry.is_map() ? held(series) : series;
}

Rain read_rain_layers(const Entry& entry, const Places& cells, double end_time) {
  Rain rain{{}, std::vector<Index>(cells.count, none)};
  for (const Entry& layer : entry.items()) {
    layer.allow({"value", "where", "name"});
    rain.names.push_back(read_name(layer));
    const std::vector<bool> within = read_region(layer["where"], cells);
    for (std::size_t cell = 0; cell < cells.count; ++cell) {
      rain.series_of_cell[cell] =
          within[cell] ? static_cast<Index>(rain.series.size()) : rain.series_of_cell[cell];
    }
    rain.series.push_back(read_rate(layer.required("value"), end_time));
  }
  return rain;
}

/// Each cell of the grids that lies over the domain becomes a series.
class GriddedRain {
public:
  GriddedRain(const Entry& entry, const Places& cells)
      : entry_(entry), cells_(cells), all_(cells.count, true) {}

  void add(double time, const std::filesystem::path& file, const RasterFile& raster, int band) {
    if (!sampler_) {
      find_cells(file, raster.frame());
    }
    const GridFrame& frame = raster.frame();
    const auto key = [](const GridFrame& one) {
      return std::tuple(one.columns, one.rows, one.origin.x, one.origin.y, one.cell_size.x,
                        one.cell_size.y);
    };
    if (key(frame) != key(frame_)) {
      entry_.fail(file.string() + " has another grid than the first file");
    }
    sampler_->load(raster, band);
    const double factor = unit(raster);
    for (std::size_t number = 0; number < sources_.size(); ++number) {
      const double value = sampler_->in_cell(sources_[number].grid_cell);
      if (!(value >= 0)) {
        entry_.fail(fmt::format("band {} of {} has {} {}", band + 1, file.string(),
                                value < 0 ? "negative rain" : "no data",
                                cells_.position(sources_[number].first_cell)));
      }
      rain_.series[number].knots.push_back({time, factor * value});
    }
  }

  Rain finish(std::optional<double> stop) {
    for (Series& series : rain_.series) {
      if (stop) {
        series.knots.push_back({*stop, 0});
      }
      series = held(series);
    }
    return std::move(rain_);
  }

private:
  struct Source {
    std::ptrdiff_t grid_cell;
    std::size_t first_cell;
  };

  void find_cells(const std::filesystem::path& file, const GridFrame& frame) {
    frame_ = frame;
    sampler_.emplace(frame, file, cells_, all_);
    std::map<std::ptrdiff_t, Index> numbers;
    sampler_->for_places([&](std::size_t cell, Point position) {
      const auto [number, added] =
          numbers.emplace(sampler_->cell_of(position), static_cast<Index>(sources_.size()));
      if (added) {
        sources_.push_back({number->first, cell});
      }
      rain_.series_of_cell.push_back(number->second);
    });
    rain_.series.resize(sources_.size());
  }

  double unit(const RasterFile& raster) const {
    const std::string name = entry_["unit"] ? entry_["unit"].text() : raster.unit();
    const auto factor =
        name.empty() ? customary_unit(Quantity::speed) : unit_factor(Quantity::speed, name);
    if (!factor) {
      entry_.fail("the unit of the rain is " + excerpt(name) + "; give it with 'unit'" +
                  suggestion("", unit_names(Quantity::speed)));
    }
    return *factor;
  }

  const Entry& entry_;
  const Places& cells_;
  std::vector<bool> all_;
  GridFrame frame_;
  std::optional<Sampler> sampler_;
  std::vector<Source> sources_;
  Rain rain_;
};

Rain read_rain_grids(const Entry& entry, const Places& cells) {
  const Entry grids = entry.allow({"grids", "every", "unit"})["grids"];
  GriddedRain rain(entry, cells);
  if (!grids.is_list()) {
    const double interval = entry.required("every").duration();
    int frames = 0;
    for (const std::filesystem::path& file : grids.files()) {
      const auto raster = gis().open_raster(file, std::nullopt);
      for (int band = 0; band < raster->bands(); ++band) {
        rain.add(interval * frames++, file, *raster, band);
      }
    }
    return rain.finish(interval * frames);
  }
  if (entry["every"] || grids.items().empty()) {
    entry.fail("give the grids either as a list of [time, file], or as files with 'every'");
  }
  double last = -HUGE_VAL;
  for (const Entry& item : grids.items()) {
    const auto parts = item.items(2);
    const auto raster = gis().open_raster(parts[1].file(), std::nullopt);
    if (parts[0].number() <= last || raster->bands() > 1) {
      item.fail("the times must rise, and each file must have one band");
    }
    rain.add(last = parts[0].number(), parts[1].file(), *raster, 0);
  }
  return rain.finish(std::nullopt);
}

/// One chainage, or the cells whose middles lie between two.
std::vector<Index> read_inflow_chainage(const Entry& entry, const Channel& channel) {
  const Point range = entry.is_list() ? entry.point() : Point{entry.number(), entry.number()};
  std::vector<Index> chosen;
  for (Index cell = 0; cell < channel.cell_count(); ++cell) {
    if (channel.chainage(cell) >= range.x && channel.chainage(cell) <= range.y) {
      chosen.push_back(cell);
    }
  }
  if (chosen.empty()) {
    chosen = {cell_at_chainage(channel, (range.x + range.y) / 2)};
  }
  if (range.x > range.y || chosen.front() == none) {
    entry.expected("a chainage within the channel, or two that rise");
  }
  return chosen;
}

/// A region too small to hold a centroid is the cell that its circle's centre lies in.
std::vector<Index> read_inflow_cells(const Entry& at, const Model& model, const Places& cells) {
  if (model.channel && (at.is_number() || at["chainage"])) {
    return read_inflow_chainage(at.is_number() ? at : at.allow({"chainage"})["chainage"],
                                *model.channel);
  }
  std::vector<Index> chosen = cells_in_region(at, cells);
  if (!at.anywhere(!chosen.empty()) && at["circle"]) {
    const auto parts = at["circle"].items(3);
    chosen =
        locate(model, std::vector{Point{parts[0].number(), parts[1].number()} - model.origin()});
    std::erase(chosen, none);
  }
  if (!at.anywhere(!chosen.empty())) {
    at.fail("no cell lies there");
  }
  return chosen;
}

}  // namespace

Rain read_rain(const Entry& entry, const Places& cells, double end_time) {
  if (!entry) {
    return {};
  }
  if (entry["grids"]) {
    return read_rain_grids(entry, cells);
  }
  if (entry.is_list() && !entry.items().empty() && entry.items().front().is_map()) {
    return read_rain_layers(entry, cells, end_time);
  }
  return {{read_rate(entry, end_time)}, {}};
}

std::vector<Inflow> read_inflows(const Entry& entry, const Model& model, double end_time) {
  std::vector<Inflow> inflows;
  for (const Entry& item : entry.items()) {
    item.allow({"at", "discharge", "concentrations", "name"});
    inflows.push_back({read_inflow_cells(item.required("at"), model, cell_places(model)),
                       read_series(item.required("discharge"), Quantity::discharge, end_time),
                       read_concentrations(item["concentrations"], model, end_time),
                       read_name(item)});
    require_not_negative(inflows.back().discharge, item["discharge"]);
  }
  return inflows;
}

Infiltration read_infiltration(const Entry& entry, const Places& cells) {
  Infiltration infiltration;
  if (!entry) {
    return infiltration;
  }
  if (entry.allow({"rate", "green_ampt"}).one_of({"rate", "green_ampt"}) == "rate") {
    infiltration.conductivity = read_amounts(entry["rate"], cells);
  } else {
    const Entry soil = entry["green_ampt"];
    soil.allow({"conductivity", "suction", "moisture_deficit"});
    infiltration = {read_amounts(soil.required("conductivity"), cells),
                    read_amounts(soil.required("suction"), cells, Quantity::length),
                    read_amounts(soil.required("moisture_deficit"), cells)};
    if (*std::max_element(infiltration.moisture_deficit.begin(),
                          infiltration.moisture_deficit.end()) > 1) {
      soil["moisture_deficit"].fail("this is a share of the soil's volume, at most 1");
    }
  }
  multiply(infiltration.conductivity, customary_unit(Quantity::speed));
  return infiltration;
}

}  // namespace thalweg
