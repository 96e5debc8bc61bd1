#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>

#include "gis/gdal_support.hpp"

namespace thalweg::gdal {
namespace {

void collect(const OGRGeometry& geometry, const std::filesystem::path& file,
             std::vector<Polygon>& polygons) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (geometry.hasCurveGeometry() != 0) {
    collect(*std::unique_ptr<OGRGeometry>(geometry.getLinearGeometry()), file, polygons);
  } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) {
      collect(*part, file, polygons);
    }
  } else if (OGR_GT_IsSubClassOf(type, wkbPolygon) != 0) {
    Polygon& polygon = polygons.emplace_back();
    for (const OGRLinearRing* ring : *geometry.toPolygon()) {
      std::vector<Point>& points = polygon.emplace_back();
      for (const OGRPoint& point : *ring) {
        points.push_back({point.getX(), point.getY()});
      }
    }
  } else {
    refuse(file, std::string("expected only polygons, found a ") + OGRGeometryTypeToName(type));
  }
}

/// GeoJSON without a `crs` member counts as degrees, though many write it in metres.
bool could_be_degrees(const std::vector<Point>& ring) {
  return std::all_of(ring.begin(), ring.end(), [](Point point) {
    return std::abs(point.x) <= 360 && std::abs(point.y) <= 90;
  });
}

}  // namespace

std::vector<Polygon> Module::read_polygons(const std::filesystem::path& file,
                                           const std::string& crs) const {
  const GDALDatasetUniquePtr data(
      GDALDataset::Open(file.c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR));
  if (!data) {
    refuse(file, std::string("this cannot be read as polygons: ") + CPLGetLastErrorMsg());
  }
  std::vector<Polygon> polygons;
  std::string own_crs;
  int layers = 0;
  for (OGRLayer* layer : data->GetLayers()) {
    if (layer->GetGeomType() == wkbNone) {
      continue;
    }
    if (++layers > 1) {
      refuse(file, "this has several layers; pick one out with ogr2ogr");
    }
    own_crs = wkt_of(layer->GetSpatialRef());
    for (const auto& feature : *layer) {
      if (const OGRGeometry* geometry = feature->GetGeometryRef()) {
        collect(*geometry, file, polygons);
      }
    }
  }
  if (polygons.empty()) {
    refuse(file, "this holds no polygon");
  }
  if (crs.empty() || own_crs.empty()) {
    return polygons;
  }

  std::vector<Point> all;
  for (const Polygon& polygon : polygons) {
    for (const auto& ring : polygon) {
      all.insert(all.end(), ring.begin(), ring.end());
    }
  }
  if (reference_of(own_crs).IsGeographic() == 0 || could_be_degrees(all)) {
    transform(all, own_crs, crs);
  }
  auto next = all.begin();
  for (Polygon& polygon : polygons) {
    for (auto& ring : polygon) {
      std::generate(ring.begin(), ring.end(), [&] { return *next++; });
    }
  }
  return polygons;
}

}  // namespace thalweg::gdal
