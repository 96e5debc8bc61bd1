#include "ranks/share.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/sections.hpp"
#include "case/support.hpp"
#include "mesh/geometry.hpp"
#include "mesh/hilbert.hpp"
#include "mesh/staircase.hpp"
#include "ranks/division.hpp"
#include "run/make_engine.hpp"

namespace thalweg {
namespace {

template <class Value>
std::vector<Value> own_values(const std::vector<Value>& whole, const Numbering& cells) {
  if (std::ssize(whole) != cells.whole_size) {
    return whole;  // One for all, or none.
  }
  std::vector<Value> values;
  values.reserve(cells.size());
  for (const Numbering::Span& span : cells.spans()) {
    values.insert(values.end(), whole.begin() + span.whole,
                  whole.begin() + span.whole + span.count);
  }
  return values;
}

/// Every rank has read all of a mesh, and now picks its part out.
void take_part_of_mesh(Share& share, Ranks& ranks) {
  const Model& whole = share.whole.model;
  const Numbering& cells = share.cells;
  const auto own = [&](const auto& values) { return own_values(values, cells); };
  const std::vector<Index> order = hilbert_order(whole.mesh);
  Model& model = share.model;
  share.local_steps = takes_local_steps(whole);
  model.mesh = divide_mesh(whole, order, share.local_steps, ranks, share.cells);
  for (const Index cell : order) {
    if (const Index local = cells.local(cell); local != none) {
      share.order.push_back(local);
    }
  }
  model.physics = whole.physics;
  model.scheme = whole.scheme;
  const InitialState& initial = whole.initial;
  model.initial = {own(initial.depth), own(initial.level), own(initial.velocity_x),
                   own(initial.velocity_y)};
  model.friction = {whole.friction.law, own(whole.friction.coefficient)};
  model.rain = {whole.rain.series, own(whole.rain.series_of_cell)};
  const Infiltration& soil = whole.infiltration;
  model.infiltration = {own(soil.conductivity), own(soil.suction), own(soil.moisture_deficit)};
  model.scalars = whole.scalars;
  for (Scalar& scalar : model.scalars) {
    scalar.initial = own(scalar.initial);
    scalar.source = own(scalar.source);
  }
  model.inflows = whole.inflows;
  for (Inflow& inflow : model.inflows) {
    share.part.inflow_areas.push_back(area_of(whole, inflow.cells));
    std::transform(inflow.cells.begin(), inflow.cells.end(), inflow.cells.begin(),
                   [&](Index cell) { return cells.local(cell); });
    std::erase(inflow.cells, none);
  }
}

/// Each rank tells the owners of its ghosts which cells it wants.
void find_neighbours(Share& share, Ranks& ranks) {
  Part& part = share.part;
  part.peers = &ranks;
  part.whole_number = [&cells = share.cells](Index cell) { return cells.whole(cell); };
  Network::Lists wanted(ranks.count());
  for (const Numbering::Span& span : share.cells.spans()) {
    const bool ghosts = span.owner != ranks.rank();
    part.ghosts.insert(part.ghosts.end(), span.count, ghosts);
    for (Index offset = 0; ghosts && offset < span.count; ++offset) {
      wanted[span.owner].push_back(span.whole + offset);
    }
  }
  const Network::Lists asked = ranks.all_to_all(wanted);
  const auto here = [&](const std::vector<std::int64_t>& numbers) {
    std::vector<Index> cells(numbers.size());
    std::transform(numbers.begin(), numbers.end(), cells.begin(), [&](std::int64_t number) {
      return share.cells.local(static_cast<Index>(number));
    });
    return cells;
  };
  for (int rank = 0; rank < ranks.count(); ++rank) {
    if (!asked[rank].empty() || !wanted[rank].empty()) {
      part.neighbours.push_back({rank, here(asked[rank]), here(wanted[rank])});
    }
  }
}

/// Keeps the items whose cell, `cell_of(item)`, is here, and gives them its number here.
template <class Item, class CellOf>
void keep_present(std::vector<Item>& items, const Numbering& cells, Numbering& numbering,
                  const CellOf& cell_of) {
  std::vector<Item> kept;
  for (Item& item : items) {
    Index& cell = cell_of(item);
    cell = cells.local(cell);
    if (cell != none) {
      numbering.add(numbering.whole_size, 1, cells.owner(cell));
      kept.push_back(item);
    }
    ++numbering.whole_size;
  }
  items = std::move(kept);
}

void take_sides_and_gauges(Share& share) {
  const Model& whole = share.whole.model;
  Model& model = share.model;
  model.arrival_depth = whole.arrival_depth;
  model.boundaries = whole.boundaries;
  Numbering walls;
  for (Boundary& boundary : model.boundaries) {
    keep_present(boundary.sides, share.cells,
                 boundary.type == BoundaryType::wall ? walls : share.open_sides,
                 [](Side& side) -> Index& { return side.cell; });
  }
  for (const auto& [side, normal] : staircase_normals(whole)) {
    if (const Index cell = share.cells.local(side.first); cell != none) {
      share.part.staircase_normals[{cell, side.second}] = normal;
    }
  }
  model.gauges = whole.gauges;
  keep_present(model.gauges, share.cells, share.gauges,
               [](Gauge& gauge) -> Index& { return gauge.cell; });
}

/// Without ghosts, so that what each rank finds can just be added up.
void take_transects(Share& share) {
  share.model.transects = share.whole.model.transects;
  for (Transect& transect : share.model.transects) {
    for (Transect::Crossing& crossing : transect.crossings) {
      const Index cell = share.cells.local(crossing.side.cell);
      crossing.side.cell = cell != none && share.part.owns(cell) ? crossing.side.cell : none;
    }
    keep_present(transect.crossings, share.cells, share.crossings,
                 [](Transect::Crossing& crossing) -> Index& { return crossing.side.cell; });
  }
}

/// What takes more than one rank's cells to know.
void complete_raster(Share& share, Ranks& ranks) {
  const Model& model = share.model;
  std::vector<double> counts;
  for (const Inflow& inflow : model.inflows) {
    counts.push_back(
        static_cast<double>(std::count_if(inflow.cells.begin(), inflow.cells.end(),
                                          [&](Index cell) { return share.part.owns(cell); })));
  }
  for (const double count : ranks.sum(counts)) {
    share.part.inflow_areas.push_back(count * model.area(0));
  }
  std::vector<double> beds;
  for (const Gauge& gauge : model.gauges) {
    beds.push_back(model.bed(gauge.cell));
  }
  const std::vector<double> all_beds = share.gauges.gather(ranks, beds);
  for (std::size_t gauge = 0; gauge < all_beds.size(); ++gauge) {
    share.whole.model.gauges[gauge].bed = all_beds[gauge];
  }
}

}  // namespace

std::unique_ptr<Share> read_share(const std::filesystem::path& file, const CaseOptions& options,
                                  Ranks& ranks) {
  auto share = std::make_unique<Share>();
  const Entry root = Entry::load(file, options).polling([&](bool here) {
    return ranks.largest(here ? 1 : 0) > 0;
  });
  if (!ranks.agree(root.as_yaml())) {
    throw InputError("the ranks have different cases, and the same --out");
  }
  RasterPart raster{[&](const Model& whole) { return divide_raster(whole, ranks, share->cells); }};
  share->whole = read_case(root, &raster);
  const Model& whole = share->whole.model;
  if (!scheme_of(whole.scheme.method).supports(Feature::ranks)) {
    throw InputError(
        fmt::format("the method {} is not distributed over ranks, as godunov is; run it as one "
                    "process, with threads",
                    name_of(whole.scheme.method)));
  }
  if (whole.raster) {
    share->model = std::move(raster.model);
  } else {
    take_part_of_mesh(*share, ranks);
  }
  find_neighbours(*share, ranks);
  take_sides_and_gauges(*share);
  take_transects(*share);
  if (whole.raster) {
    complete_raster(*share, ranks);
  }
  return share;
}

}  // namespace thalweg
