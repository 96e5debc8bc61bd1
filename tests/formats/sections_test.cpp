#include "formats/sections.hpp"

#include <gmock/gmock.h>

#include "support/files.hpp"

namespace thalweg::testing {
namespace {

const std::string hec_ras = R"(Geom Title=Two sections
River Reach=Creek           ,Main
Type RM Length L Ch R = 1 ,200.5*  ,90,100,110
BEGIN DESCRIPTION:
#Sta/Elev= is not data here
END DESCRIPTION:
#Sta/Elev= 6
-1234.561012.345       0    1010      10    1000      20    1000      30    1010
12345.671012.345
#Mann= 2 , 0 , 0
-1234.56     .08       0       5    .035       0
Bank Sta=0,30
#XS Ineff= 1 ,-1
  808.43 1381.62952.5518
Type RM Length L Ch R = 3 ,150     ,,,
#Sta/Elev= 1
       0       0
Type RM Length L Ch R = 1 ,100     ,,,
#Sta/Elev= 3
       0    1009      10     999      20    1009
#Mann= 1 , 0 , 0
       0     .04       0
)";

TEST(SectionFiles, HecRasNumbersMayTouchAndStationsFall) {
  const Scratch scratch;
  const auto file = scratch.write("creek.g01", hec_ras);
  ::testing::internal::CaptureStderr();
  const std::vector<CrossSection> sections = read_sections(file);
  EXPECT_THAT(::testing::internal::GetCapturedStderr(),
              ::testing::AllOf(::testing::HasSubstr("bridges: 150"),
                               ::testing::HasSubstr("ineffective flow areas: 200.5*"),
                               ::testing::HasSubstr("read in feet")));
  ASSERT_EQ(sections.size(), 2U);
  EXPECT_DOUBLE_EQ(sections[1].chainage, 30.48);
  const auto& vertices = sections[0].vertices;
  ASSERT_EQ(vertices.size(), 7U);  // One more where the roughness changes.
  EXPECT_DOUBLE_EQ(vertices[0].offset, -1234.56 * 0.3048);
  EXPECT_DOUBLE_EQ(vertices[6].elevation, 1012.345 * 0.3048);
  EXPECT_DOUBLE_EQ(vertices[2].elevation, 1005 * 0.3048);
  EXPECT_EQ(vertices[1].manning, 0.08);
  EXPECT_EQ(vertices[2].manning, 0.035);
  EXPECT_TRUE(vertices[1].bank && vertices[5].bank && !vertices[2].bank);

  scratch.write("creek.prj", "Proj Title=Creek\r\nSI Units\r\n");
  EXPECT_EQ(read_sections(file)[1].chainage, 100);
}

TEST(SectionFiles, MascaretMarksTheBanksOfTheMainChannel) {
  const Scratch scratch;
  const auto sections =
      read_sections(scratch.write("river.geo",
                                  "# Survey\nPROFIL Bief_1 P1 -50.0\n0 5 T\n2 3 B\n3 1 B\n4 3 B\n9 "
                                  "5 T\nProfil Bief_1 P2 10\n0 2\n1 0\n2 2\n"));
  ASSERT_EQ(sections.size(), 2U);
  EXPECT_EQ(sections[0].chainage, -50);
  std::vector<bool> banks;
  for (const CrossSection::Vertex& vertex : sections[0].vertices) {
    banks.push_back(vertex.bank);
  }
  EXPECT_THAT(banks, ::testing::ElementsAre(false, true, false, true, false));
}

TEST(SectionFiles, ATableMayGoUpstreamAndNameItsUnits) {
  const Scratch scratch;
  const auto sections = read_sections(scratch.write(
      "river.csv",
      "Elevation (cm);Chainage (km);Offset\n100;1,5;4\n100;1,5;0\n200;0;0\n200;0;3\n"));
  EXPECT_EQ(sections[1].chainage, 1500);
  EXPECT_EQ(sections[1].thalweg(), 1);
  EXPECT_EQ(sections[1].vertices[1].offset - sections[1].vertices[0].offset, 4);
}

TEST(SectionFiles, FaultsAreNamed) {
  const std::string header = "chainage,offset,elevation\n";
  for (const auto& [name, text, cause] : std::vector<std::array<std::string, 3>>{
           {"a.g01", hec_ras.substr(0, hec_ras.find("12345.67")),
            "a.g01:9: the file ends within a list"},
           {"a.g01", hec_ras + "River Reach=Other,Main\n", "a.g01:23: a second reach"},
           {"a.g01", "Geom Title=Empty\n", "no cross section"},
           {"a.geo", "PROFIL A P1 0\n0 1 B\n1 x B\n", "a.geo:3: expected an elevation"},
           {"a.geo", "Point(1) = {0, 0, 0};\n", "expected PROFIL"},
           {"a.csv", header + "0,0,1\n0,1,1\n", "at least two sections"},
           {"a.csv", header + "0,0,1\n0,1,1\n5,0,1\n", "chainage 5 m has no width"},
           {"a.csv", header + "0,0,1\n0,1,1\n5,0,1\n5,1,1\n3,0,1\n3,1,1\n", "is not downstream"},
           {"a.csv", header + "0,0,1\n0,1,1\n5,0,3\n5,4,0\n5,1,0\n5,5,3\n", "crosses itself"}}) {
    const Scratch scratch;
    scratch.write(name, text);
    EXPECT_THAT(refusal([&, name = name] {
                  scratch.read("mesh: {channel: {sections: " + name + "}}\ntime: {end: 1}");
                }),
                ::testing::HasSubstr(cause));
  }
}

}  // namespace
}  // namespace thalweg::testing
