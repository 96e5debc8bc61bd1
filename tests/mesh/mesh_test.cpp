#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "mesh/hilbert.hpp"
#include "mesh/outline.hpp"
#include "mesh/rectangle.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

TEST(Mesh, EveryShapeTilesItsRectangle) {
  for (const CellShape shape : {CellShape::quads, CellShape::triangles, CellShape::irregular}) {
    const Mesh mesh = rectangle_mesh({{-1, 100}, {6, 103}}, 7, 5, shape);
    double area = 0;
    Point moment;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
      area += mesh.area(cell);
      moment = moment + mesh.area(cell) * (mesh.origin + mesh.centroid(cell));
    }
    EXPECT_NEAR(area, 21, 1e-12);
    EXPECT_NEAR(moment.x / area, 2.5, 1e-12);
    EXPECT_NEAR(moment.y / area, 101.5, 1e-12);
    EXPECT_EQ(Outline(mesh).size(), 24U);
  }
}

TEST(Mesh, TheHilbertCurveMovesOneCellAtATime) {
  const Mesh mesh = rectangle_mesh({{0, 0}, {16, 16}}, 16, 16, CellShape::quads);
  const std::vector<Index> order = hilbert_order(mesh);
  for (std::size_t place = 1; place < order.size(); ++place) {
    const Point move = mesh.centroid(order[place]) - mesh.centroid(order[place - 1]);
    ASSERT_NEAR(dot(move, move), 1, 1e-12);
  }
}

TEST(Mesh, SidesAreFoundByCompassAndByLine) {
  const Mesh mesh = rectangle_mesh({{0, 0}, {8, 4}}, 8, 4, CellShape::quads);
  int number = 0;
  for (const char* name : {"south", "east", "north", "west"}) {
    const std::vector<Side> sides = Outline(mesh).named(name);
    EXPECT_EQ(sides.size(), number % 2 == 0 ? 8U : 4U);
    EXPECT_THAT(sides, ::testing::Each(::testing::Field(&Side::number, number++)));
  }
  const auto count = [&](const std::vector<Point>& line) {
    return Outline(mesh).along(line).size();
  };
  EXPECT_EQ(count({{0, 1}, {0, 3}}), 2U);
  EXPECT_EQ(count({{-0.2, -1}, {0.2, 5}}), 4U);
  EXPECT_EQ(count({{0, 1.1}, {0, 1.3}}), 1U);
  EXPECT_EQ(count({{0, 1}, {0, 0}, {3, 0}}), 4U);
  EXPECT_EQ(count({{4, 1}, {4, 3}}), 0U);
}

TEST(Mesh, APointIsFoundWithItsBed) {
  Mesh mesh = rectangle_mesh({{0, 0}, {4, 2}}, 4, 2, CellShape::quads);
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
    mesh.bed[node] = dot({2, 3}, mesh.nodes[node]);
  }
  const std::vector<Point> points{{2.25, 1.5}, {4, 0}, {4.01, 1}};
  EXPECT_THAT(locate(mesh, points), ::testing::ElementsAre(6, 3, none));
  EXPECT_NEAR(bed_at(mesh, 6, points[0]), 9, 1e-14);
  EXPECT_NEAR(mesh.mean_bed(6), 9.5, 1e-14);
}

TEST(Mesh, ARepeatedNodeMakesATriangleAndABowTieIsRefused) {
  Mesh mesh;
  mesh.nodes = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  mesh.cells = {{0, 1, 2, 2}};
  connect(mesh);
  EXPECT_EQ(mesh.corner_count(0), 3);
  mesh.cells = {{0, 2, 1, 3}};
  EXPECT_THAT(refusal([&] { connect(mesh); }), ::testing::HasSubstr("folded"));
}

}  // namespace
}  // namespace thalweg::testing
