#include <algorithm>

#include "case/channel.hpp"
#include "case/macdonald.hpp"
#include "case/mesh_data.hpp"
#include "case/region.hpp"
#include "case/sections.hpp"
#include "formats/mesh_file.hpp"
#include "formats/terrain_raster.hpp"
#include "mesh/outline.hpp"
#include "mesh/rectangle.hpp"

namespace thalweg {
namespace {

void read_rectangle(const Entry& entry, bool with_bed, Model& model) {
  entry.allow({"x", "y", "cells", "shape"});
  const Point x = entry.required("x").range();
  const Point y = entry.required("y").range();
  const Box box{{x.x, y.x}, {x.y, y.y}};
  const auto counts = entry.required("cells").items(2);
  const Index columns = counts[0].count();
  const Index rows = counts[1].count();
  std::optional<CellShape> shape = CellShape::quads;
  if (const Entry given = entry["shape"]) {
    shape = given.choice<std::optional<CellShape>>({{"quads", CellShape::quads},
                                                    {"triangles", CellShape::triangles},
                                                    {"irregular", CellShape::irregular},
                                                    {"raster", std::nullopt}});
  }
  if (shape) {
    model.mesh = entry.blame([&] { return rectangle_mesh(box, columns, rows, *shape); });
  } else {
    model.raster = entry.blame([&] { return rectangle_raster(box, columns, rows, with_bed); });
  }
}

void read_crs(const Entry& entry, Model& model) {
  const std::string crs = entry.blame([&] { return gis().parse_crs(entry.text()); });
  if (gis().units_of(crs) != CrsUnits::metres) {
    entry.expected("a projected system in metres");
  }
  if (!model.crs.empty() && !gis().same_crs(crs, model.crs)) {
    entry.warn(
        "the raster names another system; its coordinates are taken as they are, in this one");
  }
  model.crs = crs;
}

void read_bed(const Entry& entry, const Model& whole, Model& model) {
  const Places places = model.raster ? cell_places(model) : node_places(model);
  std::vector<double>& bed = model.raster ? model.raster->bed : model.mesh.bed;
  std::vector<double> below = bed;
  below.resize(places.count);
  bed = entry["macdonald"]
            ? macdonald_bed(entry.allow({"macdonald"})["macdonald"], places,
                            model.raster ? cell_places(whole) : places, model.physics.gravity)
            : read_field(entry, places, std::move(below), Quantity::length);
}

/// The bed of a raster that does not hold it, for cells that are asked for in their order.
std::function<double(std::size_t)> bed_run_by_run(const Raster& raster, const BedReader& read) {
  return [&, first = std::size_t{0}, values = std::vector<double>()](std::size_t cell) mutable {
    if (cell < first || cell >= first + values.size()) {
      const Raster::Run& run = raster.run_of(static_cast<Index>(cell));
      first = run.first_cell;
      values.resize(run.count);
      read({run.column, run.row}, values);
    }
    return values[cell - first];
  };
}

/// The boundary's sides in the cells that are not `dropped`, by the numbers that those will have.
std::set<std::pair<Index, int>> kept_sides(const Model& model, const std::vector<bool>& dropped) {
  std::vector<Side> sides = Outline::of(model).all();
  std::ranges::sort(sides, {}, &Side::cell);
  std::set<std::pair<Index, int>> kept;
  Index passed = 0;
  Index number = 0;
  for (const Side side : sides) {
    for (; passed < side.cell; ++passed) {
      number += dropped[passed] ? 0 : 1;
    }
    if (!dropped[side.cell]) {
      kept.emplace(number, side.number);
    }
  }
  return kept;
}

/// Drops the cells that are in the region or, for `keep`, those that are not.
void cut(const Entry& region, bool keep, const BedReader* later, Model& model) {
  Places cells = cell_places(model);
  if (model.raster && later != nullptr) {
    cells.bed = bed_run_by_run(*model.raster, *later);
  }
  if (!model.raster && model.mesh.bed.empty()) {
    cells.bed = nullptr;
  }
  std::vector<bool> within = read_region(region, cells);
  if (std::find(within.begin(), within.end(), keep) == within.end()) {
    region.fail("this leaves no cell");
  }
  if (!keep) {
    region.context().sides_before_exclusion = kept_sides(model, within);
  }
  if (model.raster) {
    Raster whole = *model.raster;
    model.raster->runs.clear();
    model.raster->bed = std::vector<double>();
    for (const Raster::Run& run : whole.runs) {
      for (Index offset = 0; offset < run.count; ++offset) {
        if (within[run.first_cell + offset] == keep) {
          model.raster->add_positions({run.column + offset, run.row}, 1);
          if (later == nullptr) {
            model.raster->bed.push_back(whole.bed[run.first_cell + offset]);
          }
        }
      }
    }
  } else {
    if (!keep) {
      within.flip();
    }
    keep_cells(within, model.mesh, region.context().mesh_data);
  }
}

}  // namespace

void read_terrain(const Entry& root, Model& model, BedReader* later) {
  const Entry entry = root.required("mesh");
  const std::string kind =
      entry.allow({"file", "rectangle", "raster", "channel", "cell_size", "within", "exclude"})
          .one_of({"file", "rectangle", "raster", "channel"});
  if (kind == "channel") {
    read_channel(root, model);
    return;
  }
  const Entry cell_size = entry["cell_size"];
  BedReader from_file = [](Raster::Position, std::span<double> bed) {
    std::fill(bed.begin(), bed.end(), 0);
  };
  if (kind == "raster") {
    Terrain terrain = read_terrain_raster(
        entry["raster"].file(), cell_size ? std::optional(cell_size.positive()) : std::nullopt,
        later == nullptr);
    from_file = std::move(terrain.read_bed);
    model.raster = std::move(terrain.raster);
    model.crs = terrain.crs;
  } else if (cell_size) {
    cell_size.fail("this goes only with 'raster'");
  } else if (kind == "file") {
    MeshFile file = read_mesh_and_data(entry["file"].file(), static_cast<bool>(root["crs"]));
    model.mesh = std::move(file.mesh);
    root.context().mesh_data = std::move(file.data);
  } else {
    read_rectangle(entry["rectangle"], later == nullptr, model);
  }
  if (later != nullptr) {
    *later = std::move(from_file);
  }
  if (const Entry crs = root["crs"]) {
    read_crs(crs, model);
  }
  for (const std::string key : {"within", "exclude"}) {
    if (const Entry region = entry[key]) {
      cut(region, key == "within", later, model);
    }
  }
  if (model.raster && later != nullptr) {
    return;
  }
  if (const Entry bed = root["bed"]) {
    read_bed(bed, model, model);
  } else if (!model.raster && model.mesh.bed.empty()) {
    entry["file"].fail("this mesh has no bed elevation; give one with the key 'bed'");
  }
}

void read_bed_of_part(const Entry& root, const Model& whole, const BedReader& from_file,
                      Model& part) {
  Raster& raster = *part.raster;
  require_cell_count(raster.cell_count(), raster_bytes_per_cell);
  raster.bed.resize(raster.cell_count());
  for (const Raster::Run& run : raster.runs) {
    from_file({run.column, run.row}, std::span(raster.bed).subspan(run.first_cell, run.count));
  }
  if (const Entry bed = root["bed"]) {
    read_bed(bed, whole, part);
  }
}

}  // namespace thalweg
