#include "libdsfs/formats/formats.hpp"

#include <rapidcheck.h>

#include <random>

#include "libdsfs/formats/audience.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace dsfs::test {
namespace {

constexpr const char* seeds = DSFS_SOURCE_DIR "/tests/fuzz/seeds/";

Layout parse(const std::string& text) { return parse_layout(text, "room"); }
std::string seed(const std::string& name) { return read_file(seeds + name); }

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

void expect_positions(const Layout& layout, const std::map<int, Vec3>& by_channel, double tolerance = 1e-9) {
  ASSERT_EQ(layout.loudspeakers.size(), by_channel.size());
  for (const Loudspeaker& one : layout.loudspeakers)
    expect_near(one.position_m, by_channel.at(one.channel), tolerance);
}

TEST(Formats, RealFilesHoldTheExpectedLoudspeakers) {
  SKIP_WITHOUT_SHARED();
  const std::string folder = shared_file("data/layouts/");
  std::map<std::string, std::map<int, Vec3>> expected;
  for (const Row& row : read_csv(folder + "expected.csv"))
    expected[row.at("file")][std::stoi(row.at("channel"))] = {row.number("x_m"), row.number("y_m"),
                                                              row.number("z_m")};
  EXPECT_EQ(expected.size(), 8);
  for (const auto& [file, positions] : expected) {
    SCOPED_TRACE(file);
    const Layout layout =
        load_layout(folder + file, {.front = file == "tu_studio_xyz.csv" ? FrontAxis::y : FrontAxis::x});
    expect_positions(layout, positions, 1e-4);
    EXPECT_THAT(codes(layout.warnings), Not(Contains("key_ignored")));
  }
  EXPECT_THAT(refusal([&] { load_layout(folder + "iem_decoder_only.json"); }), HasSubstr("only a Decoder"));
  EXPECT_THAT(codes(load_layout(folder + "iem_unit_radius.json").warnings), Contains("unit_radius"));
}

TEST(Formats, EachIsToldByItsContent) {
  const Layout iem = parse(seed("iem.json"));
  expect_positions(iem, {{2, {0, 2.5, 0}}, {1, {std::sqrt(1.5), -std::sqrt(1.5), 1}}});
  EXPECT_EQ(iem.loudspeakers[0].gain, 0.5);
  EXPECT_EQ(iem.subwoofers.at(0).channel, 3);
  EXPECT_EQ(iem.imaginary.size(), 1);

  const Layout ear = parse(seed("ear.yaml"));
  expect_positions(ear, {{1, {0, 3, 0}}, {2, 3 * unit_vector(-25)}, {5, {-3, 0, 0}}});
  EXPECT_EQ(ear.loudspeakers[2].gain, 0.5);
  EXPECT_THAT(codes(ear.warnings), testing::ElementsAre("distance_assumed"));

  expect_positions(
      parse(seed("ssr.asd")),
      {{1, {2, 0.5}}, {5, {-2, 1}}, {6, {-2, 0}}, {7, {-2, -1}}, {8, {1, 2}}, {9, {-1, 0}}, {10, {1, -2}}});
  expect_positions(parse(seed("triangle.ambdec")),
                   {{1, 2 * unit_vector(60)}, {2, 2 * unit_vector(-60)}, {3, 2.5 * unit_vector(180, 10)}});
}

TEST(Formats, TablesAreReadAsPeopleSaveThem) {
  using namespace std::string_literals;
  const std::string texts[] = {"\xEF\xBB\xBFX,Y,Z\r\n1.5,-2,0\r\n",
                               "z;y;x\n0;−2;1,5\n;;\n",
                               "Speakers: 1\n\nX [cm]\tY [cm]\tZ [cm]\n150\t-200\t0\n",
                               "[Studio]\nx_mm y_mm z_mm\n1500 -2000 0\n",
                               "Speakers:\nx,y,z\n1.5,-2,0\n",
                               "sep=;\nx;y;z\n1,5 m;-2 m;0 m\n",
                               "Az (\xB0),El,Dist\n-53.13010235415598\xB0,0,2.5\n",
                               "# x y z\n1.5 -2 0\n",
                               "```csv\nx,y\n1.5,-2\n```\n",
                               "\xFF\xFEx\0,\0y\0\n\0"
                               "1\0.\0"
                               "5\0,\0-\0"
                               "2\0"s};
  for (const std::string& text : texts) {
    SCOPED_TRACE(text);
    expect_positions(parse(text), {{1, {1.5, -2, 0}}});
  }
  EXPECT_THAT(parse("30,0,2\n-30,0,2\n").warnings.at(0).message, HasSubstr("azimuth, elevation, distance"));
  EXPECT_THAT(refusal([] { parse("x_mm;y_mm\n1,500;200\n"); }), HasSubstr("thousands"));
  EXPECT_THAT(refusal([] { parse("x,y\n#DIV/0!,2\n1,2\n"); }), HasSubstr("line 2, column 'x': '#DIV/0!'"));
}

TEST(Formats, ErrorsNameTheLineTheKeyAndTheValue) {
  const std::array<std::string, 4> cases[] = {
      {"iem.json", "-45.0", "\"left\"", "room, line 5, 'Azimuth': 'left'"},
      {"iem.json", "2.5", "-2.5", "'-2.5'"},
      {"iem.json", "\"Radius\": 2,", "", "line 5: 'Radius' is missing"},
      {"iem.json", "0.5}", "0.5, \"gain\": 1}", "twice"},
      {"iem.json", "]}", "", "not valid JSON"},
      {"ear.yaml", "M+090", "side", "'side' is not a BS.2051 label"},
      {"ear.yaml", "-25", ".nan", "line 3, 'az': '.nan'"},
      {"ear.yaml", "0.5}", "0.5", "not valid YAML"},
      {"ssr.asd", "<skip", "<skipp", "line 4, 'skipp'"},
      {"ssr.asd", "y=\"0.5\"", "", "'y' is missing"},
      {"ssr.asd", "</asdf>", "", "not valid XML"},
      {"triangle.ambdec", "2.5", "far", "line 6, distance: 'far'"},
      {"triangle.ambdec", "speakers 3", "speakers 4", "says 4"}};
  for (const auto& one : cases)
    EXPECT_THAT(refusal([&] { parse(replace_all(seed(one[0]), one[1], one[2])); }), HasSubstr(one[3]));
  EXPECT_THAT(codes(parse(replace_all(seed("iem.json"), "Gain", "Gian")).warnings), Contains("key_ignored"));
}

TEST(Formats, LimitsStopHugeDocuments) {
  std::string aliases = "k0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n";
  for (int i = 1; i < 12; ++i) {
    const std::string n = std::to_string(i);
    aliases.append("k" + n)
        .append(": &a" + n)
        .append(" [" + repeated("*a" + std::to_string(i - 1) + ", ", 8) + "]\n");
  }
  const std::string texts[] = {
      aliases + "speakers: *a11\n",        "speakers: " + repeated("[", 5000) + repeated("]", 5000),
      "{\"a\":" + repeated("[", 5000),     repeated("<a>", 100) + repeated("</a>", 100),
      "x,y\n" + repeated("1,2\n", 10'002), replace_all(seed("ssr.asd"), "number=\"3\"", "number=\"9000\"")};
  for (const std::string& text : texts)
    EXPECT_THAT(refusal([&] { parse(text); }), HasSubstr("limit")) << text.substr(0, 20);
  EXPECT_THAT(refusal([] { parse("speakers: &a [*a]\n"); }), HasSubstr("alias"));
}

TEST(Formats, WrittenLayoutsReadBackTheSame) {
  EXPECT_TRUE(rc::check([] {
    Layout layout = any_layout(false);
    for (Loudspeaker& one : layout.loudspeakers) {
      one.channel *= 3;
      for (int i = 0; i < 3; ++i)
        one.name += *rc::gen::element<std::string>("=1+1", "\"", "'", ",", ";", "#", "a: b", "\\", "<u>", "é",
                                                   "-", "7", "*x", "{", "@");
    }
    for (const char* file : {"a.csv", "a.json", "a.yaml"}) {
      Warnings warnings;
      const Layout again = parse(format_layout(layout, file, warnings));
      RC_ASSERT(again.loudspeakers.size() == layout.loudspeakers.size());
      for (std::size_t i = 0; i < layout.loudspeakers.size(); ++i) {
        const Loudspeaker& before = layout.loudspeakers[i];
        const Loudspeaker& after = again.loudspeakers[i];
        RC_ASSERT(after.name == before.name && after.channel == before.channel);
        RC_ASSERT(norm(after.position_m - before.position_m) < 1e-8 &&
                  std::abs(after.gain - before.gain) < 1e-8);
      }
    }
  }));
}

TEST(Formats, WritersKeepWhatTheirFormatHoldsAndNameTheRest) {
  Warnings warnings;
  const Layout ear = parse(format_layout(parse(seed("ear.yaml")), "a.yaml", warnings));
  EXPECT_THAT(ear.loudspeakers[1].other_names, testing::ElementsAre("M-SC"));
  EXPECT_EQ(ear.subwoofers.at(0).channel, 3);
  EXPECT_TRUE(warnings.empty());
  EXPECT_EQ(parse(format_layout(parse(seed("iem.json")), "a.json", warnings)).imaginary.size(), 1);
  EXPECT_THAT(codes(warnings), testing::ElementsAre("not_saved"));
  EXPECT_THAT(format_layout({.loudspeakers = {{{1}, 1, "=SUM(A1)"}}}, "a.csv", warnings),
              HasSubstr(",'=SUM(A1),"));
  EXPECT_THAT(refusal([&] {
                format_layout({.loudspeakers = {{{}, 1}}}, "a.json", warnings);
              }),
              HasSubstr("channel 1, distance"));
}

TEST(Formats, ARowOfTotalsIsNoLoudspeaker) {
  const std::string rows = "name,azimuth,elevation,distance\nL,30,0,2\nR,-30,10,2.5\nB,170,0,3\n";
  const Layout with_total = parse(rows + "Total,170,10,7.5\n");
  EXPECT_EQ(with_total.loudspeakers.size(), 3);
  EXPECT_THAT(codes(with_total.warnings), Contains("rows_ignored"));
  EXPECT_EQ(parse(rows + "Sum,0,0,2\n").loudspeakers.size(), 4);
}

TEST(Formats, DamagedFilesAreRefusedOrReadWhole) {
  for (const auto& file : std::filesystem::directory_iterator(seeds)) {
    std::mt19937 random(5);
    for (int i = 0; i < 300; ++i) {
      std::string text = read_file(file);
      text.replace(random() % text.size(), random() % 4, text.substr(random() % text.size(), random() % 4));
      EXPECT_NO_THROW(LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(text.data()), text.size()))
          << text;
    }
  }
}

TEST(Audience, MovesWithTheLayoutsFrame) {
  const Polygon outline = outline_of(place_audience(read_audience("0,0\n40,0\n40,6\n0,0\n", "seats"),
                                                    {.center_m = {4, 1}, .front = FrontAxis::y})
                                         .front());
  ASSERT_EQ(outline.size(), 3);
  expect_near({outline[2].x, outline[2].y}, {5, -36}, 1e-12);
  EXPECT_THAT(refusal([&] { place_audience(read_audience("x,y\n0,0\n1,1\n1,0\n0,2\n", "seats"), {}); }),
              HasSubstr("crosses itself"));
  EXPECT_THAT(refusal([&] { place_audience(read_audience("x,y\n0,0\n1,1\n", "seats"), {}); }),
              HasSubstr("three or more"));
}

}  // namespace
}  // namespace dsfs::test
