#include "libdsfs/formats/formats.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

Layout parse_csv_text(const std::string& text) { return parse_layout(text, "room.csv"); }

TEST(Csv, ReadsAnglesAndOptionalColumns) {
  const Layout layout = parse_csv_text(
      "name,channel,azimuth,elevation,distance,gain_db,beta\n\"Left, "
      "top\",7,90,30,2,-20,0.25\nC,2,0,0,3,,\n");
  ASSERT_EQ(layout.loudspeakers.size(), 2);
  const Loudspeaker& left = layout.loudspeakers[0];
  EXPECT_EQ(left.name, "Left, top");
  EXPECT_EQ(left.channel, 7);
  expect_near(left.position_m, {0, std::sqrt(3), 1}, 1e-12);
  EXPECT_NEAR(left.gain, 0.1, 1e-12);
  EXPECT_EQ(left.beta, 0.25);
  EXPECT_EQ(layout.loudspeakers[1].gain, 1);
  EXPECT_FALSE(layout.loudspeakers[1].beta);
}

TEST(Csv, ErrorsNameTheFileTheLineAndTheValue) {
  const std::pair<const char*, const char*> cases[] = {
      {"x,y,z\n1,2,0\n1,abc,0\n", "room.csv, line 3, column 'y': 'abc'"},
      {"x,y,z\n1,NaN,0\n", "line 2, column 'y': 'NaN'"},
      {"x,y,z\n1,2\n", "line 2, column 'z': the cell is empty"},
      {"x,y,z\n1,5,2,0,0\n", "has 5 cells"},
      {"azimuth,elevation,distance\n30,0,-2\n", "'-2' is out of range"},
      {"azimuth,elevation,distance\n30,120,2\n", "'120' is out of range"},
      {"x,y,z,gain\n1,2,0,-3\n", "column 'gain': '-3'"},
      {"x,y,z,gain,gain_db\n1,2,0,1,0\n", "same quantity"},
      {"x,y,z\n\"1,2,0\n", "never closed"},
      {"x,y,z\n", "no loudspeakers"},
      {"", "empty"}};
  for (const auto& one : cases)
    EXPECT_THAT(refusal([&] { parse_csv_text(one.first); }), HasSubstr(one.second));
}

TEST(Csv, AMisspeltColumnIsReported) {
  EXPECT_THAT(codes(parse_csv_text("x,y,z,gian\n1,2,0,0.5\n").warnings), Contains("column_ignored"));
}

}  // namespace
}  // namespace dsfs::test
