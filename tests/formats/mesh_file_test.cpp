#include "formats/mesh_file.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cstring>

#include "mesh/outline.hpp"
#include "support/files.hpp"

namespace thalweg::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// A quadrilateral and a clockwise triangle, with gaps in the numbers.
const std::string small_gmsh = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
1 7 "river mouth"
$EndPhysicalNames
$Nodes
5
1 0 0 1
2 1 0 2
30 1 1 3
4 0 1 4
50 2 0 5
$EndNodes
$Elements
3
1 1 2 7 1 4 1
2 3 2 1 1 1 2 30 4
3 2 2 1 1 2 30 50
$EndElements
)";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

Mesh mesh_from(const std::string& bytes, const std::string& name = "mesh.msh") {
  return read_mesh_file(Scratch().write(name, bytes));
}

TEST(Gmsh, ReadsMixedCellsNamesAndTheBed) {
  const Mesh mesh = mesh_from(small_gmsh);
  EXPECT_EQ(mesh.area(0), 1);
  EXPECT_EQ(mesh.area(1), 0.5);
  EXPECT_THAT(mesh.bed, ElementsAre(1, 2, 3, 4, 5));
  EXPECT_EQ(mesh.across({0, 1}).cell, 1);
  ASSERT_EQ(Outline(mesh).named("river mouth").size(), 1U);
  EXPECT_EQ(Outline(mesh).named("river mouth")[0].number, 3);
}

TEST(Gmsh, FaultsAreNamedWithTheirLine) {
  const auto refused = [](const std::string& from, const std::string& to) {
    return refusal([&] { mesh_from(replaced(small_gmsh, from, to)); });
  };
  EXPECT_THAT(refused("2 1 0 2", "2 1 o 2"),
              HasSubstr("mesh.msh:11: expected a number, found 'o'"));
  EXPECT_THAT(refused("2 30 50", "2 30 51"), HasSubstr("mesh.msh:20: an element uses node 51"));
  EXPECT_THAT(refused("Nodes\n5", "Nodes\n5000000000"), HasSubstr("claims 5000000000 nodes"));
  EXPECT_THAT(refused("50 2 0", "30 2 0"), HasSubstr("node 30 is defined twice"));
  EXPECT_THAT(refused("3 2 2 1 1", "3 4 2 1 1"), HasSubstr("elements of type 4"));
  EXPECT_THAT(refused("2.2 0", "4.0 0"), HasSubstr("save the mesh as 2.2 or 4.1"));
  EXPECT_THAT(refused("50 2 0", "50 1 2"), HasSubstr("cell 1 at (1, 1) has no area"));
  EXPECT_THAT(refused("50 2 0", "50 0.5 0.5"), HasSubstr("overlaps"));
  for (std::size_t length = 0; length + 1 < small_gmsh.size(); ++length) {
    EXPECT_NE(refusal([&] { mesh_from(small_gmsh.substr(0, length)); }), "") << length;
  }
}

TEST(Gmsh, AllFourFormatsGiveTheSameMesh) {
  const Scratch scratch;
  scratch.write("two.geo", R"(
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5}; Transfinite Curve{1:7} = 5;
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1}; Transfinite Surface{1}; Recombine Surface{1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2}; Transfinite Surface{2};
Physical Curve("inlet") = {-6}; Physical Curve(9) = {1, 2};
Physical Surface("all") = {1, 2}; Physical Surface("east") = {2};
)");
  if (scratch.shell("command -v gmsh").status != 0) {
    GTEST_SKIP() << "gmsh is not installed";
  }
  for (const std::string options :
       {"msh22", "msh22 -bin", "msh41 -save_parametric", "msh41 -bin", "msh41 -order 2"}) {
    SCOPED_TRACE(options);
    ASSERT_EQ(scratch.shell("gmsh -2 two.geo -format " + options).status, 0);
    const Mesh mesh = read_mesh_file(scratch / "two.msh");
    ASSERT_EQ(mesh.cell_count(), 16 + 32);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
      EXPECT_NEAR(mesh.area(cell), mesh.corner_count(cell) == 4 ? 1.0 / 16 : 1.0 / 32, 1e-9);
    }
    EXPECT_EQ(Outline(mesh).named("inlet").size(), 4U);
    EXPECT_EQ(mesh.named_edges.at("9").size(), 8U);
    const MeshData data = read_mesh_and_data(scratch / "two.msh").data;
    EXPECT_EQ(data.materials.at("all").size(), 48U);
    EXPECT_EQ(data.materials.at("east").size(), 32U);
  }
}

/// One triangle, with a depth before its bed, an origin and a date.
template <class Real>
std::string small_selafin(bool big_endian) {
  std::string file;
  const auto bytes_of = [&](auto number) {
    std::string bytes(sizeof number, '\0');
    std::memcpy(bytes.data(), &number, sizeof number);
    return big_endian ? std::string(bytes.rbegin(), bytes.rend()) : bytes;
  };
  const auto record = [&](const std::string& content) {
    const std::string length = bytes_of(static_cast<std::int32_t>(content.size()));
    file += length + content + length;
  };
  const auto numbers = [&](auto... values) { record((bytes_of(values) + ...)); };
  record(std::string(80, ' '));
  numbers(2, 0);
  record("WATER DEPTH     M               ");
  record("FOND            M               ");
  numbers(1, 0, 500000, 6000000, 0, 0, 0, 0, 0, 1);
  numbers(2000, 1, 1, 0, 0, 0);
  numbers(1, 3, 3, 1);
  numbers(1, 2, 3);
  numbers(1, 2, 3);
  numbers(Real{0}, Real{2}, Real{0});
  numbers(Real{0}, Real{0}, Real{3});
  numbers(Real{0});
  numbers(Real{9}, Real{9}, Real{9});
  numbers(Real{1}, Real{2}, Real{4});
  return file;
}

TEST(Selafin, ReadsEitherByteOrderAndPrecision) {
  for (const std::string& bytes : {small_selafin<float>(true), small_selafin<float>(false),
                                   small_selafin<double>(true), small_selafin<double>(false)}) {
    const Mesh mesh = mesh_from(bytes, "geometry");
    EXPECT_EQ(mesh.area(0), 3);
    EXPECT_THAT(mesh.bed, ElementsAre(1, 2, 4));
    EXPECT_EQ((mesh.origin + mesh.nodes[2]).y, 6000003);
    EXPECT_THAT(
        read_mesh_and_data(Scratch().write("a.slf", bytes)).data.variables.at("WATER DEPTH").values,
        ElementsAre(9, 9, 9));
    EXPECT_THAT(refusal([&] { mesh_from(bytes.substr(0, bytes.size() - 9), "mesh.slf"); }),
                HasSubstr("mesh.slf: at byte"));
  }
}

TEST(MeshFiles, FromOtherProgramsHaveTheirPublishedCounts) {
  const std::vector<std::pair<std::string, Index>> counts{
      {"gmsh/v22_square.msh", 42},
      {"gmsh/v22_partial_dam_break_tri.msh", 4088},
      {"gmsh/v22_hybrid_triquad.msh", 55},
      {"gmsh/v22_square_bin_physnames.msh", 242},
      {"gmsh/v41_annulus.msh", 98},
      {"gmsh/v41_tagged_gmsh4.msh", 80},
      {"gmsh/v41_quadratic_tri.msh", 119},
      {"gmsh/v41_cylinder_stokes.msh", 293},
      {"selafin/geo_yen-exp.slf", 1050},
      {"selafin/geo_wind.slf", 551},
      {"selafin/r2d_bowl_vf_gb_SinglePrecision_LittleEndian.slf", 19602},
      {"selafin/test_sd_6.slf", 35093}};
  for (const auto& [name, cells] : counts) {
    const auto file = data_file("mesh_formats/" + name);
    if (file.empty()) {
      GTEST_SKIP() << "mesh_formats/" << name << " is not under THALWEG_DATA";
    }
    EXPECT_EQ(read_mesh_file(file).cell_count(), cells) << name;
  }
}

}  // namespace
}  // namespace thalweg::testing
