// `mesh.channel`, and what else in a case is said differently of a channel.
#include "case/channel.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/field.hpp"
#include "case/macdonald.hpp"
#include "formats/sections.hpp"
#include "mesh/geometry.hpp"

namespace thalweg {
namespace {

Channel read_rectangular_channel(const Entry& entry, const Entry& bed, const Model& model) {
  entry.allow({"x", "cells", "width"});
  const Point ends = entry.required("x").range();
  const Index cells = entry.required("cells").count();
  entry.blame([&] { require_cell_count(cells, 1000); });
  std::vector<Point> points(cells + 1);
  for (Index face = 0; face <= cells; ++face) {
    points[face].x = face == cells ? ends.y : ends.x + (ends.y - ends.x) * face / cells;
  }
  const Places faces = listed_places(model, points);
  const PerCell widths =
      entry["width"] ? read_amounts(entry["width"], faces, Quantity::length) : PerCell{1};
  const PerCell beds = bed["macdonald"] ? macdonald_bed(bed.allow({"macdonald"})["macdonald"],
                                                        faces, faces, model.physics.gravity)
                                        : read_per_cell(bed, faces, Quantity::length);
  Channel channel;
  channel.wide = !entry["width"];
  for (Index face = 0; face <= cells; ++face) {
    const double elevation = value_in(beds, face);
    channel.sections.push_back(
        {points[face].x, {{0, elevation}, {value_in(widths, face), elevation}}});
  }
  return channel;
}

Channel read_surveyed_channel(const Entry& entry, const Entry& root) {
  entry.allow({"sections", "spacing", "unit"});
  if (root["bed"]) {
    root["bed"].fail("a channel with sections has its bed from them");
  }
  const auto factor =
      entry["unit"] ? std::optional(entry["unit"].unit(Quantity::length)) : std::nullopt;
  Channel channel;
  channel.sections = read_sections(entry["sections"].named_file(), factor);
  bool overridden = false;
  for (CrossSection& section : channel.sections) {
    for (CrossSection::Vertex& vertex : section.vertices) {
      if (root["friction"] && !std::isnan(vertex.manning)) {
        overridden = true;
        vertex.manning = std::nan("");
      }
    }
  }
  if (overridden) {
    root["friction"].warn("this takes the place of the roughness that the sections have");
  }
  return channel;
}

}  // namespace

void read_channel(const Entry& root, Model& model) {
  const Entry entry = root["mesh"].allow({"channel"})["channel"];
  if (root["crs"]) {
    root["crs"].fail("a channel has chainages, and no map coordinates");
  }
  model.channel = entry["sections"] ? read_surveyed_channel(entry, root)
                                    : read_rectangular_channel(entry, root["bed"], model);
  Channel& channel = *model.channel;
  if (entry["sections"] && !entry["spacing"] && root.context().rules >= 3) {
    model.mesh = entry.blame([&] { return divide_as_needed(channel); });
    return;
  }
  const double spacing = entry["spacing"].positive_or(HUGE_VAL);
  model.mesh = entry.blame([&] { return divide(channel, spacing); });
  if (const auto reach = entry["spacing"] ? find_coarse_reach(channel) : std::nullopt) {
    entry["spacing"].warn(fmt::format(
        "the area more than doubles within a cell between chainages {:g} and {:g} m, so levels may "
        "be too low above there; give a shorter spacing, or none",
        channel.sections[*reach].chainage, channel.sections[*reach + 1].chainage));
  }
}

Index cell_at_chainage(const Channel& channel, double chainage) {
  const auto& faces = channel.faces;
  if (chainage < faces.front().chainage || chainage > faces.back().chainage) {
    return none;
  }
  const auto end =
      std::partition_point(faces.begin() + 1, faces.end(),
                           [&](const Channel::Face& face) { return face.chainage < chainage; });
  return static_cast<Index>(end - faces.begin()) - 1;
}

void place_in_channel(const Channel& channel, double chainage, Gauge& gauge) {
  const Index cell = gauge.cell;
  const double offset = chainage - channel.chainage(cell);
  gauge.bed = std::lerp(channel.faces[cell].bed, channel.faces[cell + 1].bed,
                        0.5 + offset / channel.length(cell));
  if (channel.cell_count() > 1) {
    // In the outer half of an end cell, the line from the cell before it goes on.
    const bool next = cell == 0 || (offset > 0 && cell + 1 < channel.cell_count());
    gauge.beside = next ? cell + 1 : cell - 1;
    gauge.share = offset / (channel.chainage(gauge.beside) - channel.chainage(cell));
  }
}

}  // namespace thalweg
