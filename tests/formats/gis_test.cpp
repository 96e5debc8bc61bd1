// Rasters and polygons, made with GDAL's own programs where a test needs a binary format.
#include <gmock/gmock.h>

#include "formats/terrain_raster.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class GisFiles : public ::testing::Test {
protected:
  void SetUp() override {
    if (scratch.shell("command -v gdal_translate").status != 0) {
      GTEST_SKIP() << "GDAL's programs are not installed";
    }
    // A plane, 0.1 m higher for each metre east and 0.01 m for each north, at the cells' centres.
    scratch.write("plane.asc",
                  "ncols 4\nnrows 2\nxllcorner 500000\nyllcorner 5000000\ncellsize 10\n0.65 1.65 "
                  "2.65 3.65\n0.55 1.55 2.55 3.55\n");
    make("gdal_translate -a_srs EPSG:32632 -oo DATATYPE=Float64 plane.asc plane.tif");
  }

  void make(const std::string& command) const {
    ASSERT_EQ(scratch.shell(command).status, 0) << command;
  }
  Model model(const std::string& text) const {
    return scratch.read(text + "\ntime: {end: 1}").model;
  }
  Raster raster(const std::string& name) const {
    return read_terrain_raster(scratch / name, std::nullopt).raster;
  }

  Scratch scratch;
};

TEST_F(GisFiles, HeadersGiveCornersCentresAndOblongCells) {
  scratch.write(
      "centred.asc",
      "NCOLS 2\r\nNROWS 1\r\nXLLCENTER 101\r\nYLLCENTER 203\r\nDX 2\r\nDY 6\r\n3000.0001 5\r\n");
  const Raster centred = raster("centred.asc");
  EXPECT_EQ(centred.origin.x, 100);
  EXPECT_EQ(centred.origin.y, 200);
  EXPECT_EQ(centred.cell_size.y, 6);
  EXPECT_THAT(centred.bed, ElementsAre(3000.0001, 5));
  EXPECT_THAT(raster("plane.tif").bed, ElementsAre(0.55, 1.55, 2.55, 3.55, 0.65, 1.65, 2.65, 3.65));
}

TEST_F(GisFiles, ATextGridMayHaveAByteOrderMark) {
  make(
      "gdal_translate -of AAIGrid plane.tif grid.asc; cp grid.prj wide.prj; cp grid.prj "
      "marked.prj; "
      "iconv -t UTF-16 grid.asc >wide.asc; (printf '\\357\\273\\277'; cat grid.asc) >marked.asc");
  for (const char* name : {"wide.asc", "marked.asc"}) {
    EXPECT_EQ(raster(name).bed, raster("grid.asc").bed);
    EXPECT_THAT(read_terrain_raster(scratch / name, std::nullopt).crs, ::testing::HasSubstr("32N"));
  }
}

TEST_F(GisFiles, NoDataComesFromTheHeaderAlone) {
  const std::string grid = "ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
  scratch.write("zero.asc", grid + "NODATA_value 0\n-9999 0 2\n");
  scratch.write("none.asc", grid + "-9999 0 2\n");
  EXPECT_THAT(raster("zero.asc").bed, ElementsAre(-9999, 2));
  EXPECT_EQ(raster("zero.asc").position(1).column, 2);
  EXPECT_THAT(raster("none.asc").bed, ElementsAre(-9999, 0, 2));
}

TEST_F(GisFiles, ScaleOffsetAndCellSizeAreHonoured) {
  make(
      "gdal_translate -ot Int16 -scale 0 1 0 100 -a_scale 0.01 -a_offset 1000 plane.tif "
      "packed.tif");
  EXPECT_NEAR(raster("packed.tif").bed[1], 1001.55, 1e-12);
  EXPECT_THAT(model("mesh: {raster: packed.tif, cell_size: 20}").raster->bed,
              ElementsAre(DoubleNear(1001.1, 1e-9), DoubleNear(1003.1, 1e-9)));
  EXPECT_EQ(model("mesh: {raster: plane.tif, cell_size: 5}").cell_count(), 32);
}

TEST_F(GisFiles, ADemInDegreesIsRefusedWithACommandThatWorks) {
  make("gdalwarp -t_srs EPSG:4326 plane.tif globe.tif");
  scratch.write(
      "bare.asc",
      "ncols 2\nnrows 1\nxllcorner -105.5\nyllcorner -40\ncellsize 0.000833333333\n1 2\n");
  for (const auto& file : {std::pair{"globe.tif", "EPSG:32632"}, {"bare.asc", "EPSG:32713"}}) {
    const std::string message = refusal([&] { raster(file.first); });
    ASSERT_THAT(message, HasSubstr("in degrees"));
    EXPECT_THAT(message, HasSubstr(file.second));
    make("rm -f projected.tif; " + message.substr(message.find("gdalwarp")));
    EXPECT_GT(raster("projected.tif").cell_size.x, 5);
  }
}

TEST_F(GisFiles, AFieldOnAnotherGridOrSystemIsResampled) {
  const std::string mesh =
      "mesh: {rectangle: {x: [500012, 500028], y: [5000008, 5000012], cells: [2, 1]}}\n";
  EXPECT_NEAR(model(mesh + "bed: {file: plane.asc}").mesh.bed[1], 2.08, 1e-9);
  // The same projection, with its false easting 1 km less.
  const std::string moved = "+proj=tmerc +lon_0=9 +k=0.9996 +x_0=499000 +datum=WGS84";
  make("gdal_translate -a_srs '" + moved +
       "' -a_ullr 499000 5000020 499040 5000000 plane.tif moved.tif");
  EXPECT_NEAR(model(mesh + "crs: EPSG:32632\nbed: {file: moved.tif}").mesh.bed[1], 2.08, 1e-6);
  EXPECT_EQ(model("mesh: {raster: plane.tif}\ninitial: {depth: {file: plane.asc}}").initial.depth,
            raster("plane.tif").bed);
}

TEST_F(GisFiles, AHoleUnderTheMeshIsAnErrorThatSaysWhere) {
  make("gdal_translate -a_nodata 2.55 plane.tif holed.tif");
  const std::string mesh =
      "mesh: {rectangle: {x: [500000, 500024], y: [5000004, 5000020], cells: [2, 1]}}\n";
  EXPECT_THAT(refusal([&] { model(mesh + "bed: {file: holed.tif}"); }),
              HasSubstr("has no data at (500024, 5000004)"));
  EXPECT_EQ(model(mesh + "bed: {file: holed.tif, missing: -1}").mesh.bed[2], -1);
}

TEST_F(GisFiles, LandUseClassesAreLookedUpAndNeverBlended) {
  scratch.write("use.asc",
                "ncols 2\nnrows 1\nxllcorner 500000\nyllcorner 5000000\ncellsize 20\n1 3\n");
  const std::string start =
      "mesh: {raster: plane.tif}\nfriction: {manning: {file: use.asc, classes: {1: 0.02";
  EXPECT_THAT(model(start + ", 3: 0.1}}}").friction.coefficient,
              ElementsAre(0.02, 0.02, 0.1, 0.1, 0.02, 0.02, 0.1, 0.1));
  EXPECT_THAT(refusal([&] { model(start + "}}}"); }),
              HasSubstr("the class 3 at (500025, 5000005) has no value"));
}

TEST_F(GisFiles, PolygonsWithHolesComeFromEveryFormatAndSystem) {
  scratch.write("yard.geojson", R"({"type": "Polygon", "coordinates": [
    [[500000, 5000000], [500030, 5000000], [500030, 5000020], [500000, 5000020], [500000, 5000000]],
    [[500012, 5000002], [500018, 5000002], [500018, 5000008], [500012, 5000008], [500012, 5000002]]]})");
  make(
      "ogr2ogr -a_srs EPSG:32632 yard.shp yard.geojson && ogr2ogr -t_srs EPSG:3857 yard.gpkg "
      "yard.shp && ogr2ogr -t_srs EPSG:4326 globe.geojson yard.shp");
  for (const std::string file : {"yard.geojson", "yard.shp", "yard.gpkg", "globe.geojson"}) {
    EXPECT_THAT(model("mesh: {raster: plane.tif, exclude: {polygon: " + file + "}}").raster->bed,
                ElementsAre(1.55, 3.55, 3.65))
        << file;
  }
  const Mesh cut = model(
                       "mesh:\n  rectangle: {x: [500000, 500040], y: [5000000, 5000020], cells: "
                       "[4, 2]}\n  within: {polygon: yard.shp}")
                       .mesh;
  EXPECT_EQ(cut.cell_count(), 5);
  EXPECT_EQ(cut.nodes.size(), 12U);
}

TEST_F(GisFiles, ATruncatedRasterIsRefused) {
  scratch.write("short.asc",
                "ncols 3\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n4 5\n");
  EXPECT_THAT(refusal([&] { raster("short.asc"); }), HasSubstr("short.asc"));
}

}  // namespace
}  // namespace thalweg::testing
