#include "tests/support.hpp"

namespace dsfs::test {
namespace {

TEST_F(Program, BadLayoutsAreNamedAndQuoted) {
  folder_.write("bad.csv", "x,y,z\n1,2,0\n1,two,0\n");
  expect_refusal("map rign:12", {"'rign:12'", "ring:"});
  expect_refusal("map ring:12,raduis=3", {"'raduis'", "radius"});
  expect_refusal("map ring:12,radius=-3.0", {"radius", "'-3.0'"});
  expect_refusal("map ring:12,radius=NaN", {"radius", "'NaN'"});
  expect_refusal("map ring:1e9", {"'1e9'"});
  expect_refusal("map ring:2.5", {"'2.5'"});
  expect_refusal("map itu:4+7+1", {"'4+7+1'", "4+7+0"});
  expect_refusal("map rect:8,size=3", {"size", "'3'"});
  expect_refusal("map missing.csv", {"'missing.csv'"});
  expect_refusal("map bad.csv", {"bad.csv, line 3", "'two'"});
  EXPECT_FALSE(exists("dsfs-out"));
}

TEST_F(Program, BadOptionsAreNamedAndQuoted) {
  const std::pair<std::string, std::string> cases[] = {
      {"--beta", "nan"},           {"--beta", "1,5"},     {"--grid", "100000"},    {"--grid", "1"},
      {"--source", "lime"},        {"--hrtf", "no.sofa"}, {"--bands", "6000,400"}, {"--extent", "1,0,0,1"},
      {"--audience", "circle:-1"}, {"--outputs", "jpg"},  {"--threads", "0"},      {"--ild-jnd", "-1"},
      {"--radius", "-2"},          {"--yaw", "inf"}};
  for (const auto& [option, value] : cases) {
    const Finished finished = run("map ring:12", {option, value});
    EXPECT_EQ(finished.status, 2) << option;
    EXPECT_THAT(finished.err, testing::AllOf(HasSubstr(option), HasSubstr("'" + value + "'")));
  }
  expect_refusal("map sphere:10000 --grid 4001", {"--grid 4001"});
  expect_refusal("map ring:12 --gird 5", {"--gird"});
  expect_refusal("map ring:12 --beta 1 --beta 2", {"--beta"});
  expect_refusal("probe ring:12", {"--at"});
  expect_refusal("probe ring:12 --at 1", {"--at", "'1'"});
  expect_refusal("compare ring:12 --vary betta=1,2", {"--vary", "'betta'"});
  expect_refusal("mpa ring:12", {"mpa"});
}

}  // namespace
}  // namespace dsfs::test
