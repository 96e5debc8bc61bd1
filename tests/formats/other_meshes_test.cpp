// SMS, ADCIRC, Triangle and UGRID meshes, and what a case can take from a mesh file.
#include <gmock/gmock.h>

#include "formats/mesh_file.hpp"
#include "formats/text.hpp"
#include "mesh/inspect.hpp"
#include "mesh/outline.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// Each is the rectangle from (0, 0) to (200, 100), with the bed x / 100 + 1 and a name for its west
// side. Numbers have gaps, a node is unused, and a cell is clockwise.
const std::string small_sms = R"(MESH2D
MESHNAME "two fields"
E4Q 1 1 2 5 6 1
E6T 7 2 21 3 22 4 23 2
E3T 9 2 5 4 2
E2L 10 2 5 1
ND 1 0 0 1
ND 2 1.0E+002 0 2
ND 3 200 0 3
ND 4 200 100 3
ND 5 100 100 2
ND 6 0 100 1
ND 21 150 0 2.5
ND 22 200 50 3
ND 23 150 50 2.5
NS 6
NS -1 4 "river mouth"
NS 3 22 -4
MAT 2 "Forest"
)";

const std::string small_adcirc = R"(Two fields ! a title
3 7 ! NE, NP
1 0 0 -1
2, 1.0D2, 0, -2
3,200,0,-3
4 200 100 -3
5 100 100 -2
60 0 100 -1
70 9 9 9
1 4 1 2 5 60
2 3 2 3 4
3 3 2 5 4
1 = Number of open boundaries
2
2
60
1
1
3
3 20
2
3
4
)";

const std::string small_nodes =
    "# by hand\n7 2 2 1\n0 0 0 1 .1 5\n1 100 0 2 .2 1\n2 200 0 3 .3 1\n3 200 100 3 .3 1\n"
    "4 100 100 2 .2 1\n5 0 100 1 .1 5\n9 7 7 0 0 0\n";
const std::string small_elements =
    "4 3 1\n0 0 1 4 1\n1 0 5 4 1 # clockwise\n2 1 2 3 2\n3 1 3 4 2\n";

void expect_two_fields(const Mesh& mesh, const std::string& west) {
  double area = 0;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    area += mesh.area(cell);
    EXPECT_NEAR(mesh.mean_bed(cell), mesh.centroid(cell).x / 100 + 1, 1e-14);
  }
  EXPECT_EQ(area, 20000);
  EXPECT_EQ(Outline(mesh).size(), 6U);
  const std::vector<Side> sides = Outline(mesh).named(west);
  ASSERT_EQ(sides.size(), 1U);
  EXPECT_EQ(mesh.corner(sides[0].cell, sides[0].number).x +
                mesh.corner(sides[0].cell, sides[0].number + 1).x,
            0);
}

TEST(Sms, ReadsSecondOrderElementsStringsAndMaterials) {
  const MeshFile file = read_mesh_and_data(Scratch().write("mesh.2dm", small_sms));
  expect_two_fields(file.mesh, "river mouth");
  expect_two_fields(file.mesh, "4");
  EXPECT_EQ(Outline(file.mesh).named("2").size(), 1U);
  EXPECT_THAT(file.data.materials.at("Forest"), ElementsAre(1, 2));
}

TEST(Adcirc, ReadsDepthsAndBoundaries) {
  const Mesh mesh = read_mesh_file(Scratch().write("fort.14", small_adcirc));
  expect_two_fields(mesh, "open_1");
  EXPECT_EQ(Outline(mesh).named("land").size(), 2U);
}

TEST(Triangle, ReadsAttributesAndMarkers) {
  const Scratch scratch;
  scratch.write("mesh.1.node", small_nodes);
  const MeshFile file = read_mesh_and_data(scratch.write("mesh.1.ele", small_elements));
  expect_two_fields(file.mesh, "5");
  EXPECT_THAT(file.data.materials.at("2"), ElementsAre(2, 3));
  EXPECT_EQ(file.data.variables.at("attribute_2").values[1], 0.2);
  scratch.write("mesh.1.poly", "0 2 0 1\n1 1\n1 0 5 8\n0\n");
  expect_two_fields(read_mesh_file(scratch / "mesh.1.node"), "8");
}

TEST(Ugrid, ReadsOurOwnResults) {
  const Scratch scratch;
  scratch.write("mesh.2dm", small_sms);
  scratch.write("case.yaml",
                "mesh: {file: mesh.2dm}\ninitial: {depth: x / 1000}\ntime: {end: 1e-9}");
  ASSERT_EQ(scratch.shell("thalweg run case.yaml --out out $device").status, 0);
  const Model model = scratch
                          .read(
                              "mesh: {file: out/results.nc}\ninitial: {depth: {from_mesh: "
                              "max_depth}}\ntime: {end: 1}")
                          .model;
  expect_two_fields(model.mesh, "west");
  EXPECT_NEAR(model.initial.depth[0], 0.05, 1e-9);
}

TEST(MeshFiles, FaultsAreNamedWithTheirLine) {
  const Scratch scratch;
  const auto refused = [&](const std::string& name, std::string text, const std::string& from,
                           const std::string& to) {
    return refusal([&] {
      read_mesh_file(scratch.write(name, text.replace(text.find(from), from.size(), to)));
    });
  };
  EXPECT_THAT(refused("a.2dm", small_sms, "2 5 4 2", "2 5 44 2"),
              HasSubstr("a.2dm:5: an element uses node 44"));
  EXPECT_THAT(refused("a.2dm", small_sms, "ND 3 200 0 3", "ND 3 200 0 3,5"),
              HasSubstr("a.2dm:9: expected a number, found '3,5'"));
  EXPECT_THAT(refused("a.2dm", small_sms, "E2L", "E5P"),
              HasSubstr("a.2dm:6: elements of the kind 'E5P'"));
  EXPECT_THAT(refused("a.14", small_adcirc, "3 7 !", "3 7000000000 !"),
              HasSubstr("a.14:2: the file claims 7000000000 nodes"));
  EXPECT_THAT(refused("a.14", small_adcirc, "2 3 2 3 4", "2 6 2 3 4"),
              HasSubstr("a.14:11: this element has 6 nodes"));
  EXPECT_THAT(refused("a.ele", small_elements, "", ""), HasSubstr("a.node: cannot be read"));
}

TEST(MeshFiles, ThatAreCutOrSpoiltAreReadOrRefusedAndNothingElse) {
  const Scratch scratch;
  scratch.write("a.node", small_nodes);
  int refusals = 0;
  for (const auto& file : {std::pair{"a.2dm", small_sms},
                           {"a.14", small_adcirc},
                           {"a.ele", small_elements},
                           {"a.node", small_nodes}}) {
    for (std::size_t place = 0; place < file.second.size(); ++place) {
      for (const std::string rest : {"", "-", "9999999999", "\n", " "}) {
        const std::string text = file.second.substr(0, place) +
                                 (rest.empty() ? "" : rest + file.second.substr(place + 1));
        refusals +=
            refusal([&] { read_mesh_file(scratch.write(file.first, text)); }).empty() ? 0 : 1;
      }
    }
    scratch.write(file.first, file.second);
  }
  EXPECT_GT(refusals, 1000);
}

TEST(MeshFiles, InOtherFormatsHaveTheirPublishedCountsOrTheTrueReason) {
  if (data_file("mesh_formats").empty()) {
    GTEST_SKIP() << "mesh_formats is not under THALWEG_DATA";
  }
  const auto read = [](const std::string& name) {
    return read_mesh_file(data_file("mesh_formats/" + name));
  };
  for (const auto& [name, nodes, cells] : std::vector<std::tuple<std::string, std::size_t, Index>>{
           {"2dm/regular_grid.2dm", 1976, 1875},
           {"2dm/quad_and_triangle.2dm", 5, 2},
           {"2dm/quad_and_triangle_large_coordinates.2dm", 5, 2},
           {"2dm/mesh_with_numbering_gaps.2dm", 5, 2},
           {"2dm/triangleE6T.2dm", 22, 6},
           {"adcirc/quarter_annular/fort.14", 63, 96},
           {"triangle/ell.ele", 21, 24},
           {"triangle/A.1.node", 29, 29},
           {"triangle/square_circle_hole.1.ele", 826, 1517},
           {"ugrid/simplebox_clm.nc", 55, 40},
           {"ugrid/simple_time_integer.nc", 6, 2}}) {
    EXPECT_EQ(read(name).nodes.size(), nodes) << name;
    EXPECT_EQ(read(name).cell_count(), cells) << name;
  }
  EXPECT_EQ(read("adcirc/quarter_annular/fort.14").bed[0], -3.048);
  EXPECT_EQ(Outline(read("adcirc/quarter_annular/fort.14")).named("open").size(), 8U);
  EXPECT_EQ(read("ugrid/simplebox_clm.nc").bed[0], -5);
  EXPECT_THAT(refusal([&] { read("adcirc/shinnecock_inlet/fort.14"); }), HasSubstr("in degrees"));
  EXPECT_THAT(refusal([&] { read("ugrid/simplebox_hex7_map.nc"); }),
              HasSubstr("more than four sides"));
  const std::string whole = read_bytes(data_file("mesh_formats/ugrid/simplebox_hex7_map.nc"));
  EXPECT_THAT(refusal([&] { read_mesh_file(Scratch().write("a.nc", whole.substr(0, 30000))); }),
              HasSubstr("ends too early"));
}

TEST(MeshData, MaterialsAndVariablesServeTheCaseAlsoAfterACut) {
  const Scratch scratch;
  scratch.write("mesh.node", small_nodes);
  scratch.write("mesh.ele", small_elements);
  const std::string text = R"(
mesh: {file: mesh.ele, exclude: x < 50}
bed: [{add: 10, where: {material: 1}}]
friction: {manning: {from_mesh: Attribute_2}}
initial: {depth: [{value: 7, where: {material: [2]}}]}
time: {end: 1})";
  const Model model = scratch.read(text).model;
  EXPECT_THAT(model.mesh.bed, ElementsAre(11, 12, 3, 3, 12));
  EXPECT_THAT(model.initial.depth, ElementsAre(0, 7, 7));
  EXPECT_DOUBLE_EQ(model.friction.coefficient[1], 0.8 / 3);
  EXPECT_THAT(refusal([&] { scratch.read(text, {"bed.0.where.material=3"}); }),
              HasSubstr("no material '3'. Expected one of: 1, 2"));
}

TEST(Inspection, FindsSliversSmallCellsAndDoubledNodes) {
  Mesh mesh{{}, {{0, 0}, {9, 0}, {9, 9}, {0, 9}, {9.03, 3}, {0, 0}, {9, 0}, {3, -6}},
            {}, {{0, 1, 2, none}, {0, 2, 3, none}},
            {}, {}};
  connect(mesh);
  EXPECT_THAT(inspect(mesh), ElementsAre());
  mesh.cells.insert(mesh.cells.end(), {{1, 4, 2, none}, {5, 6, 7, none}});
  connect(mesh);
  EXPECT_THAT(inspect(mesh),
              ElementsAre(HasSubstr("doubled: 2; cell 0 at (6, 3); cell 3 at (4, -2)"),
                          HasSubstr("as wide: 1; cell 2 at (9.01, 4), 0.03 m wide"),
                          HasSubstr(": 1; cell 2 at (9.01, 4), 0.015 m")));
}

}  // namespace
}  // namespace thalweg::testing
