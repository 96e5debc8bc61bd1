// Holes in the domain, gauges on its edge, and what resampling does to a DEM.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "support/files.hpp"

namespace thalweg::testing {
namespace {

std::string warnings_of(const Scratch& scratch, const std::string& text) {
  ::testing::internal::CaptureStderr();
  scratch.read(text + "\ntime: {end: 1}");
  return ::testing::internal::GetCapturedStderr();
}

/// The length of the first boundary, on cells of 1 m that are `#` in the rows of the picture.
std::size_t open_length(const std::vector<std::string>& picture, const std::string& shape,
                        const std::string& at = "outline") {
  std::string within = "0";
  for (std::size_t row = 0; row < picture.size(); ++row) {
    for (std::size_t column = 0; column < picture[row].size(); ++column) {
      if (picture[row][column] == '#') {
        within += fmt::format(" + (max(abs(x - {}.5), abs(y - {}.5)) < 0.5)", column, row);
      }
    }
  }
  return Scratch()
      .read(fmt::format(
          "mesh:\n  rectangle: {{x: [0, {0}], y: [0, {1}], cells: [{0}, {1}], shape: {2}}}\n"
          "  within: '{3}'\nboundaries: [{{at: {4}, type: free}}]\ntime: {{end: 1}}",
          picture[0].size(), picture.size(), shape, within, at))
      .model.boundaries[0]
      .sides.size();
}

TEST(Holes, AreNoPartOfTheOutline) {
  for (const char* shape : {"raster", "quads", "triangles"}) {
    SCOPED_TRACE(shape);
    EXPECT_EQ(open_length({"#####", "#.#.#", "#####"}, shape), 16U);
    // Two holes that touch, and one that touches the outside at a corner.
    EXPECT_EQ(open_length({"####", "#.##", "##.#", "####"}, shape), 16U);
    EXPECT_EQ(open_length({".##", "#.#", "###"}, shape), 12U);
    EXPECT_EQ(open_length({".#.", "#.#", ".#."}, shape), 12U);
    // A bay is outside, and so is a piece that lies in it or apart.
    EXPECT_EQ(open_length({"#.#.#", "#...#", "#####"}, shape), 20U + 4);
    EXPECT_EQ(open_length({"###.###", "#.#.#.#", "###.###"}, shape), 24U);
    // A courtyard is inside its building.
    EXPECT_EQ(open_length({"#####", "#...#", "#.#.#", "#...#", "#####"}, shape), 20U);
    EXPECT_EQ(open_length({"#####", "#.#.#", "#####"}, shape, "east"), 3U);
  }
}

TEST(Holes, CanBeOpenedOnPurpose) {
  for (const char* at :
       {"{circle: [1.5, 1.5, 0.6]}", "{line: [[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]]}",
        "{polygon: [[0.9, 0.9], [2.1, 0.9], [2.1, 2.1], [0.9, 2.1]]}"}) {
    EXPECT_EQ(open_length({"#####", "#.#.#", "#####"}, "raster", at), 4U) << at;
    EXPECT_EQ(open_length({"#####", "#.#.#", "#####"}, "triangles", at), 4U) << at;
  }
}

TEST(Holes, ThatAreCutIntoAnOpenRimGetAWarning) {
  for (const char* shape : {"raster", "irregular"}) {
    const auto warnings = [&](const char* circle, const char* more) {
      return warnings_of(
          Scratch(),
          fmt::format("mesh:\n  rectangle: {{x: [0, 20], y: [0, 20], cells: [20, 20], shape: {}}}\n"
                      "  exclude: {{circle: {}}}\nboundaries: [{{at: outline, type: free}}{}]",
                      shape, circle, more));
    };
    EXPECT_EQ(warnings("[9, 9, 3]", ""), "");
    EXPECT_THAT(warnings("[9, 0, 3]", ""), ::testing::HasSubstr("mesh.exclude cuts a hole"));
    EXPECT_EQ(warnings("[9, 0, 3]", ", {at: {circle: [9, 0, 5]}, type: wall}"), "");
  }
}

TEST(Gauges, OnTheEdgeAreInsideAtAnyCoordinates) {
  for (const char* shape : {"raster", "quads", "irregular"}) {
    for (int trial = 0; trial < 20; ++trial) {
      const Point low{713002.17 + 1.013 * trial, 9120345.61 + 0.707 * trial};
      const auto with_gauge = [&](double x, double y) {
        return refusal([&] {
          Scratch().read(fmt::format(
              "mesh: {{rectangle: {{x: [{:.3f}, {:.3f}], y: [{:.3f}, {:.3f}], cells: [7, 3], "
              "shape: {}}}}}\n"
              "time: {{end: 1}}\noutput: {{gauges: [{{name: a, x: {:.6f}, y: {:.6f}}}]}}",
              low.x, low.x + 0.7, low.y, low.y + 0.3, shape, low.x + x, low.y + y));
        });
      };
      EXPECT_EQ(with_gauge(0.7, 0.3) + with_gauge(0, 0) + with_gauge(0.33, 0.3), "");
      EXPECT_THAT(with_gauge(0.33, 0.30001), ::testing::HasSubstr("outside the domain"));
    }
  }
}

TEST(Gauges, OnTheCornersOfADemAreInside) {
  const Scratch scratch;
  for (int trial = 0; trial < 10; ++trial) {
    const double south = 8765432.19 + 0.37 * trial;
    scratch.write(
        "dem.asc",
        fmt::format("ncols 1\nnrows 3\nxllcorner 5e5\nyllcorner {:.2f}\ncellsize 0.1\n1\n2\n3\n",
                    south));
    const Model model =
        scratch
            .read(fmt::format("mesh: {{raster: dem.asc}}\ntime: {{end: 1}}\noutput: {{gauges: "
                              "[{{name: a, x: 5e5, y: {:.2f}}}, "
                              "{{name: b, x: 500000.1, y: {:.2f}}}]}}",
                              south, south + 0.3))
            .model;
    EXPECT_EQ(model.gauges[0].bed, 3);
    EXPECT_EQ(model.gauges[1].bed, 1);
  }
}

/// Of a DEM of 120 by 120 cells of 1 m, about its middle.
std::string resampling_warnings(const std::function<double(Point)>& ground, double cell_size) {
  std::string text = "ncols 120\nnrows 120\nxllcorner -60\nyllcorner -60\ncellsize 1\n";
  for (int cell = 0; cell < 120 * 120; ++cell) {
    const int row = cell / 120;
    text += fmt::format("{:.4f}{}", ground({cell % 120 - 59.5, 59.5 - row}),
                        cell % 120 == 119 ? '\n' : ' ');
  }
  const Scratch scratch;
  scratch.write("dem.asc", text);
  return warnings_of(scratch, fmt::format("mesh: {{raster: dem.asc, cell_size: {}}}", cell_size));
}

TEST(Resampling, WarnsOfALeveeThatItLowersAtAnyAngle) {
  for (const double angle : {0.0, 0.3, 0.785, 1.2, 1.571, 2.5}) {
    for (const double cell_size : {4.0, 7.5, 15.0}) {
      const auto across = [&](Point at) {
        return std::abs(dot(at, {std::cos(angle), std::sin(angle)}) - 4);
      };
      const auto wall = [&](Point at) { return 0.01 * at.y + (across(at) < 1 ? 0.6 : 0); };
      const auto bank = [&](Point at) {
        return 0.004 * at.x + std::clamp(3 - across(at) / 2, 0.0, 2.5);
      };
      EXPECT_THAT(resampling_warnings(wall, cell_size), ::testing::HasSubstr("cell_size"))
          << angle << ' ' << cell_size;
      EXPECT_THAT(resampling_warnings(bank, cell_size), ::testing::HasSubstr("cell_size"))
          << angle << ' ' << cell_size;
    }
  }
}

TEST(Resampling, IsSilentOnGroundWithoutOne) {
  std::mt19937 random(5);
  const std::vector<std::function<double(Point)>> grounds{
      [](Point at) { return 0.3 * at.x - 0.2 * at.y; },
      [](Point at) { return 0.2 * std::abs(at.x + 0.4 * at.y); },
      [](Point at) { return -0.2 * std::abs(at.x - 3); },
      [](Point at) { return 9 * std::cos(at.x / 20) * std::sin(at.y / 25); },
      [](Point at) { return at.x > 3 ? 2 : 0; },
      [](Point at) { return std::abs(at.y - 3) < 1 ? -2 : 0; },
      [](Point at) { return dot(at, at) < 2 ? 3 : 0; },
      [&](Point) { return std::uniform_real_distribution(-0.08, 0.08)(random); }};
  for (std::size_t number = 0; number < grounds.size(); ++number) {
    for (const double cell_size : {0.5, 2.5, 8.0}) {
      EXPECT_EQ(resampling_warnings(grounds[number], cell_size), "") << number << ' ' << cell_size;
    }
  }
}

TEST(Limiter, LcdOnARasterGetsAWarning) {
  const std::string text =
      "scheme: {limiter: lcd}\nmesh: {rectangle: {x: [0, 2], y: [0, 1], cells: [2, 1], shape: ";
  EXPECT_THAT(warnings_of(Scratch(), text + "raster}}"), ::testing::HasSubstr("scheme.limiter"));
  EXPECT_EQ(warnings_of(Scratch(), text + "quads}}"), "");
}

}  // namespace
}  // namespace thalweg::testing
