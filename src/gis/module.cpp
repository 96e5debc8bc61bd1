#include <cpl_conv.h>

#include <cmath>

#include "gis/gdal_support.hpp"
#include "thalweg/errors.hpp"

namespace thalweg::gdal {

void refuse(const std::filesystem::path& file, const std::string& cause) {
  throw InputError(file.string() + ": " + cause);
}

OGRSpatialReference reference_of(const std::string& wkt) {
  OGRSpatialReference reference(wkt.c_str());
  reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return reference;
}

std::string wkt_of(const OGRSpatialReference* reference) {
  char* text = nullptr;
  if (reference != nullptr && (reference->IsProjected() != 0 || reference->IsGeographic() != 0)) {
    reference->exportToWkt(&text);
  }
  std::string wkt = text != nullptr ? text : "";
  CPLFree(text);
  return wkt;
}

void Module::transform(std::span<Point> points, const std::string& from,
                       const std::string& to) const {
  const OGRSpatialReference source = reference_of(from);
  const OGRSpatialReference target = reference_of(to);
  const std::unique_ptr<OGRCoordinateTransformation> change(
      OGRCreateCoordinateTransformation(&source, &target));
  if (!change) {
    throw InputError(std::string("there is no way from ") + source.GetName() + " to " +
                     target.GetName());
  }
  for (Point& point : points) {
    if (change->Transform(1, &point.x, &point.y) == 0) {
      point = {HUGE_VAL, HUGE_VAL};
    }
  }
}

Module::Module() {
  CPLSetErrorHandler(CPLQuietErrorHandler);
  // Text grids would otherwise be rounded to single precision.
  CPLSetConfigOption("AAIGRID_DATATYPE", "Float64");
  CPLSetConfigOption("GRASSASCIIGRID_DATATYPE", "Float64");
  GDALSetCacheMax(128 << 20);
  GDALAllRegister();
}

bool Module::is_raster(const std::filesystem::path& file) const {
  return GDALIdentifyDriverEx(PlainCopy(file).name(), GDAL_OF_RASTER, nullptr, nullptr) != nullptr;
}

std::string Module::parse_crs(const std::string& text) const {
  OGRSpatialReference reference;
  if (reference.SetFromUserInput(text.c_str(),
                                 OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) !=
          OGRERR_NONE ||
      wkt_of(&reference).empty()) {
    throw InputError("this is no known coordinate system; give one such as EPSG:32756");
  }
  return wkt_of(&reference);
}

CrsUnits Module::units_of(const std::string& crs) const {
  const OGRSpatialReference reference = reference_of(crs);
  if (reference.IsGeographic() != 0) {
    return CrsUnits::degrees;
  }
  return reference.GetLinearUnits() == 1 ? CrsUnits::metres : CrsUnits::other;
}

bool Module::same_crs(const std::string& first, const std::string& second) const {
  const OGRSpatialReference other = reference_of(second);
  return reference_of(first).IsSame(&other) != 0;
}

}  // namespace thalweg::gdal

extern "C" __attribute__((visibility("default"))) const thalweg::Gis* thalweg_gis() {
  static const thalweg::gdal::Module module;
  return &module;
}
