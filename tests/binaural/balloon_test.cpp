#include <fmt/format.h>

#include <bit>

#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/input_file.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/radiator.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

using Pattern = std::function<double(double hz, double rotation_deg, double angle_deg)>;

/// model.md's formula for cover:HxV, in dB.
Pattern coverage(double wide_deg, double high_deg) {
  return [=](double hz, double rotation_deg, double angle_deg) {
    const auto kappa = [](double cover_deg) { return std::log(4) / (1 - std::cos(radians(cover_deg / 2))); };
    const double widening =
        std::min(1.0, beam_kappa(value_at(typical_directivity.index_db, hz)) / beam_kappa(7.4));
    return -10 / std::log(10) * widening *
           std::lerp(kappa(wide_deg), kappa(high_deg), square(std::cos(radians(rotation_deg)))) *
           (1 - std::cos(radians(angle_deg)));
  };
}

std::vector<double> third_octaves_hz() {
  std::vector<double> all;
  for (int k = -7; k <= 11; ++k) all.push_back(1000 * std::pow(2, k / 3.0));
  return all;
}

std::string arc_text(const Pattern& pattern, double hz, int rotation_deg, const char* separator) {
  std::vector<std::string> values;
  for (int angle_deg = 0; angle_deg <= 180; angle_deg += 5)
    values.push_back(fmt::format("{:.3f}", pattern(hz, rotation_deg, angle_deg)));
  return join(values, separator) + "\n";
}

std::string clf_text(const Pattern& pattern, const std::string& symmetry = "none", int first_deg = 0,
                     int rows = 72, int step_deg = 5) {
  std::string text =
      fmt::format("<CLF2>\n<MAXBAND>\t12500\n<BALLOON-SYMMETRY>\t<{}> # A comment\n", symmetry);
  for (const double hz : third_octaves_hz()) {
    text += fmt::format("<BAND>\t{}\n", hz);
    for (int row = 0; row < rows; ++row) text += arc_text(pattern, hz, first_deg + row * step_deg, "\t");
  }
  return text + "<CLF2END>\n";
}

std::string ease_text(const Pattern& pattern) {
  std::string text = "; A comment\n";
  for (const double hz : third_octaves_hz()) {
    text += fmt::format("\"Frequency\",{},\"Hz\"\n", hz);
    for (int rotation_deg = 0; rotation_deg < 360; rotation_deg += 5)
      text += fmt::format("\"{:3}°\", {}", rotation_deg, arc_text(pattern, hz, rotation_deg, ", "));
  }
  return text;
}

void append_little_endian(std::string& bytes, std::uint32_t word) {
  for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
}

/// A CF2 file whose only band is that of 1 kHz.
std::string cf2_bytes(const Pattern& pattern) {
  constexpr std::uint32_t signature = 0xABD41;
  constexpr std::size_t slots_offset = 0x1210;
  constexpr std::size_t balloon_offset = 0x3798;
  constexpr std::size_t band_bytes = 72 * 37 * sizeof(float);
  constexpr std::uint32_t slot_of_1_khz = 16;
  constexpr std::size_t slot_count = 30;
  std::string bytes;
  append_little_endian(bytes, signature);
  bytes.resize(slots_offset);
  append_little_endian(bytes, slot_of_1_khz);
  append_little_endian(bytes, slot_of_1_khz);
  bytes.resize(balloon_offset + slot_of_1_khz * band_bytes);
  for (int rotation_deg = 0; rotation_deg < 360; rotation_deg += 5) {
    for (int angle_deg = 0; angle_deg <= 180; angle_deg += 5) {
      const auto level_db = static_cast<float>(pattern(1000, rotation_deg, angle_deg));
      append_little_endian(bytes, std::bit_cast<std::uint32_t>(level_db));
    }
  }
  bytes.resize(balloon_offset + slot_count * band_bytes);
  return bytes;
}

/// At right angles to the axis, it falls by 3 dB with each quarter of a turn from the top.
double lopsided(double /*hz*/, double rotation_deg, double angle_deg) {
  return -rotation_deg / 30 * std::sin(radians(angle_deg));
}

/// For a pattern that is the same in all bands.
double level_towards_db(const Balloon& balloon, Vec3 direction) {
  return power_to_db(balloon.power(direction)[0]);
}

std::string klippel_text(const Pattern& pattern, bool is_vertical) {
  std::string text = fmt::format("\"SPL {}\"\n", is_vertical ? "Vertical" : "Horizontal");
  for (int angle_deg = -175; angle_deg <= 180; angle_deg += 5)
    text += angle_deg == 0 ? "\"On-Axis\"\t\t" : fmt::format("\"{}°\"\t\t", angle_deg);
  text += "\n\"Frequency [Hz]\"\t\"dB\"\n";
  for (const double hz : third_octaves_hz()) {
    for (int angle_deg = -175; angle_deg <= 180; angle_deg += 5)
      text += fmt::format(
          "{:.1f}\t{:.3f}\t", hz,
          90 + pattern(hz, (is_vertical ? 0 : 90) + (angle_deg < 0 ? 180 : 0), std::abs(angle_deg)));
    text += "\n";
  }
  return text;
}

class Balloons : public Program {
 protected:
  void expect_like(const std::string& file, const std::string& formula) const {
    const std::string line =
        "probe ring:7,radius=4 --raise 1 --hrtf sphere --yaw 0 --at 1,2 --at -2,-1 --directivity ";
    const Json read = json(line + file)["seats"];
    const Json expected = json(line + formula)["seats"];
    for (std::size_t i = 0; i < 2; ++i) {
      EXPECT_NEAR(read[i]["ild_db"], expected[i]["ild_db"], 0.05) << file;
      EXPECT_NEAR(read[i]["level_db"], expected[i]["level_db"], 0.05) << file;
    }
  }

  [[nodiscard]] static Directivity balloon(const std::string& file) {
    return {.kind = Directivity::Kind::balloon, .file = file};
  }
};

TEST_F(Balloons, TheSamplesHaveTheirIndices) {
  SKIP_WITHOUT_SHARED();
  const auto sample = [](const std::string& name) {
    return Radiator::of(balloon(shared_file("data/loudspeakers/" + name)), 0);
  };
  using testing::DoubleNear;
  using testing::Pointwise;
  EXPECT_THAT(sample("IF2108.CF2")->indices_db(),
              Pointwise(DoubleNear(0.3), OctaveValues{2.7, 4.6, 6.0, 7.2, 10.0, 12.4}));
  EXPECT_THAT(sample("clf2_passive_point.tab")->indices_db(),
              Pointwise(DoubleNear(0.3), OctaveValues{2.4, 4.4, 6.9, 11.4, 15.5, 18.5}));
  EXPECT_THAT(sample("IF2108.CF1")->indices_db(),
              Pointwise(DoubleNear(1), sample("IF2108.CF2")->indices_db()));
  EXPECT_GT(sample("IF2108.CF2")->far_power(unit_vector(40))[25],
            1.5 * sample("IF2108.CF2")->far_power(unit_vector(0, 40))[25]);
  EXPECT_LT(sample("magnepan_lrs")->far_power({0, 1, 0})[5], 0.05);
  EXPECT_GT(sample("magnepan_lrs")->far_power({-1, 0, 0})[5], 0.5);
  for (const char* name : {"genelec_8030c", "per_angle", "ease_sample.txt", "ITA_Dodecahedron.sofa"})
    EXPECT_THAT(warning_codes(json(std::string("layout stereo --directivity shared/loudspeakers/") + name)),
                Contains("balloon_assumed"));
  EXPECT_TRUE(exists("dsfs-out/directivity.png"));
}

TEST_F(Balloons, EachTextFormatGivesThePatternThatWasWrittenIntoIt) {
  const Pattern oval = coverage(110, 80);
  for (const auto& [symmetry, first_deg, rows, step_deg] : {std::tuple{"none", 0, 72, 5},
                                                            {"horizontal", 0, 37, 5},
                                                            {"vertical", 270, 37, 5},
                                                            {"full", 0, 19, 5},
                                                            {"polar", 0, 4, 90}}) {
    // Behind, the formula depends on the side that one comes from, which no measurement can.
    const Pattern closed = [&](double hz, double rotation_deg, double angle_deg) {
      return oval(hz, angle_deg == 180 ? 0 : rotation_deg, angle_deg);
    };
    expect_like(folder_.write(symmetry, clf_text(closed, symmetry, first_deg, rows, step_deg)),
                "cover:110x80");
    if (rows == 72) expect_like(folder_.write("ease", ease_text(closed)), "cover:110x80");
  }
  expect_like(folder_.write("round", clf_text(coverage(100, 100), "rotational", 0, 1)), "cover:100x100");
  std::filesystem::create_directory(folder_ / "planes");
  folder_.write("planes/SPL Horizontal.txt", klippel_text(oval, false));
  folder_.write("planes/SPL Vertical.txt", klippel_text(oval, true));
  expect_like("planes", "cover:110x80");
  std::filesystem::create_directory(folder_ / "angles");
  for (int step = 0; step <= 24; ++step) {
    std::string text = "* Freq SPL Phase\n";
    for (const double hz : third_octaves_hz())
      text += fmt::format("{} {} 0\n", hz, 80 + coverage(100, 100)(hz, 0, 7.5 * step));
    folder_.write(fmt::format("angles/box2_{}.txt", 7.5 * step), text);
  }
  expect_like("angles", "cover:100x100");
}

TEST_F(Balloons, ALopsidedOneProvesItsSidesAndARollTurnsIt) {
  Layout layout{.loudspeakers = {{.position_m = {-2, 0, 0},
                                  .directivity = balloon(folder_.write("a.tab", clf_text(lopsided)))}}};
  const auto level_db = [&](Vec3 aside) {
    return power_to_db(Scene(layout).arrivals(Vec3{-2, 0, 0} + aside)[0].power);
  };
  const std::array sides{Vec3{0, 0, 1}, Vec3{0, 1, 0}, Vec3{0, 0, -1}, Vec3{0, -1, 0}};
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(level_db(sides.at(k)), -3 * k, 0.01);
  layout.loudspeakers[0].roll_deg = 90;
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(level_db(sides.at((k + 1) % 4)), -3 * k, 0.01);
}

TEST_F(Balloons, AHeldOneIsReadLikeOneOnDisk) {
  for (const auto& [name, bytes] : {std::pair{"a.tab", clf_text(lopsided)}, {"a.cf2", cf2_bytes(lopsided)}}) {
    for (const std::string& path : {folder_.write(name, bytes), hold_file(name, bytes)}) {
      const auto read = Balloon::load(path);
      EXPECT_NEAR(level_towards_db(*read, {0, 1, 0}), -3, 0.01) << path;
      EXPECT_NEAR(level_towards_db(*read, {0, -1, 0}), -9, 0.01) << path;
    }
  }
}

TEST_F(Balloons, AHeldSofaFileIsReadLikeOneOnDisk) {
  SKIP_WITHOUT_SHARED();
  const std::string path = shared_file("data/reports/balloons/cardioid_ok.sofa");
  const auto on_disk = Balloon::load(path);
  const auto held = Balloon::load(hold_file("cardioid.sofa", read_file(path)));
  for (const Vec3& direction : {unit_vector(40, 10), unit_vector(-120, -35)})
    EXPECT_EQ(held->power(direction), on_disk->power(direction));
  // At its side, a cardioid has half of its amplitude.
  EXPECT_NEAR(level_towards_db(*held, {0, 1, 0}), amplitude_to_db(0.5), 0.1);
}

TEST(ClfText, AHalfSphereIsSilentBehindItsBaffleWithOrWithoutASign) {
  const std::string head = "<CLF1>\n<RADIATION> <halfsphere>\n<BALLOON-SYMMETRY> <rotational>\n";
  const std::string levels = "<BAND> 1000\n0 -1 -2 -3 -4 -5 -6 -7 -8 -9\n";
  const std::string attenuations =
      "<BALLOON-REF> <relative> <SIGN> <reversed>\n<BAND> 1000\n0 1 2 3 4 5 6 7 8 9\n";
  for (const std::string& rest : {levels, attenuations}) {
    const Balloon read = parse_balloon(head + rest, "baffled.tab");
    EXPECT_NEAR(level_towards_db(read, unit_vector(60)), -6, 0.01);
    EXPECT_LT(level_towards_db(read, unit_vector(120)), -100);
  }
}

TEST(ClfText, AllBandsHaveTheResolutionOfTheOpeningTag) {
  const auto fault = [](const std::string& text) { return refusal([&] { parse_balloon(text, "a.tab"); }); };
  const std::string fine = clf_text(coverage(100, 100), "rotational", 0, 1);
  const std::string coarse = "<CLF1>\n<BAND> 16000\n0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n";
  EXPECT_THAT(fault(fine + coarse), HasSubstr("line 43: a file cannot be both <CLF1> and <CLF2>"));
  EXPECT_THAT(fault("<BALLOON-SYMMETRY> <rotational>\n<BAND> 1000\n0\n<CLF1>\n"),
              HasSubstr("starts with neither"));
}

TEST(ClfText, AMisspeltTagDoesNotDropItsBand) {
  const std::string arc = "0 -1 -2 -3 -4 -5 -6 -7 -8 -9 -10 -11 -12 -13 -14 -15 -16 -17 -18\n";
  const std::string first_band = "<CLF1>\n<BALLOON-SYMMETRY> <rotational>\n<BAND> 1000\n" + arc;
  EXPECT_THAT(refusal([&] { parse_balloon(first_band + "<BAND>2000\n" + arc, "a.tab"); }),
              HasSubstr("line 6: this row of levels is in no band"));
  const Balloon with_cabinet = parse_balloon(first_band + "<CABINET> <edges>\n0 0 0 0.2 0 0\n", "a.tab");
  EXPECT_NEAR(level_towards_db(with_cabinet, unit_vector(60)), -6, 0.01);
}

TEST(BalloonText, ABandsFrequencyIsNotCutOffAtAThousandsSeparator) {
  const auto fault = [](const std::string& text) { return refusal([&] { parse_balloon(text, "a"); }); };
  const std::string expected = "a, line 2, the band's frequency: it reads as 2 Hz";
  for (const char* frequency : {"2,000", "2.000", "2 000", "2 kHz"}) {
    EXPECT_THAT(fault(fmt::format("<CLF1>\n<BAND>\t{}\n", frequency)), HasSubstr(expected));
    EXPECT_THAT(fault(fmt::format("\"Format\",4.0\n\"Frequency\",\"{}\"\n", frequency)), HasSubstr(expected));
  }
}

TEST_F(Balloons, BrokenFilesAreRefusedWithThePlace) {
  const std::string whole = clf_text(coverage(100, 100));
  const auto expect_fault = [&](const std::string& text, const std::vector<std::string>& words) {
    folder_.write("bad.tab", text);
    expect_refusal("layout stereo --directivity bad.tab", words);
  };
  expect_fault(whole.substr(0, whole.size() / 2), {"bad.tab, line"});
  expect_fault(whole.substr(0, whole.rfind("<BAND>")), {"MAXBAND"});
  expect_fault(replace_all(whole, "<none>", "<full>"), {"72 rows", "19"});
  expect_fault(clf_text([](double, double rotation_deg, double) { return rotation_deg / 10; }),
               {"on the axis"});
  expect_fault(std::string("\x41\xBD\x0A\0", 4) + std::string(20'000, 0), {"cut short"});
  expect_fault("x,y\n1,2\n", {"no directivity"});
}

TEST_F(Balloons, OptionsCanBeConfinedToGroups) {
  folder_.write("v.dsfs", "layout: 7.1.4,radius=2\ndirectivity: cover:90x60\naudience: rect:2x2\n");
  const Json all = json(
      "layout v.dsfs --only surround --raise 0.5 --aim across --directivity typical --mute height --gains "
      "unity -o w.dsfs")["loudspeakers"];
  EXPECT_EQ(all[0]["group"], "front");
  EXPECT_NEAR(all[0]["directivity_index_db"][5], 11.5, 0.1);
  EXPECT_EQ(all[0]["position_m"][2], 0);
  EXPECT_EQ(all[3]["directivity_index_db"][5], 8.3);
  EXPECT_NEAR(all[3]["aim"][2], -0.5 / std::hypot(3, 0.5), 1e-9);
  EXPECT_EQ(all[10]["gain"], 0);
  EXPECT_NEAR(json("layout w.dsfs --outputs none")["loudspeakers"][3]["aim"][2], all[3]["aim"][2], 1e-9);
  expect_refusal("map v.dsfs --only rear", {"rear", "surround"});
}

}  // namespace
}  // namespace dsfs::test
