#include <rapidcheck.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numeric>
#include <random>
#include <thread>

#include "binaural/optimize/symmetry.hpp"
#include "dsfs/audio.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/scene/radiator.hpp"
#include "tests/stated_errors.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

using Levels = std::array<double, default_band_count>;

// The reference model's values are those of the bands at 249, 1029 and 3879 Hz.
constexpr std::array reference_bands{1, 10, 21};

ColumnShape eight_boxes() { return {.length_m = 2, .splay_deg = {1, 1, 2, 3, 5, 8, 12}}; }

Directivity covering(double horizontal_deg, double vertical_deg) {
  return {
      .kind = Directivity::Kind::coverage, .horizontal_deg = horizontal_deg, .vertical_deg = vertical_deg};
}

Layout columns_at(const std::vector<Vec3>& positions_m, const ColumnShape& shape,
                  const Directivity& boxes = {}) {
  Layout layout = layout_from_positions(positions_m);
  for (Loudspeaker& one : layout.loudspeakers) {
    one.source = SourceModel::column;
    one.length_m = shape.length_m;
    one.splay_deg = shape.splay_deg;
    one.directivity = boxes;
  }
  return layout;
}

/// One column above the origin, which aims to the front and down by `tilt_deg`.
Scene hung_column(const ColumnShape& shape, double height_m, double tilt_deg, const Directivity& boxes = {},
                  const SceneSettings& settings = {}) {
  Layout layout = columns_at({{0, 0, height_m}}, shape, boxes);
  layout.loudspeakers[0].aim = unit_vector(0, -tilt_deg);
  return Scene(layout, settings);
}

Room reverberant_box(Vec3 size_m) {
  Room room{.size_m = size_m};
  room.t60_s.fill(0.4);
  return room;
}

Levels levels_db(const Arrival& arrival) {
  Levels levels = band_powers(arrival);
  for (double& level : levels) level = power_to_db(level);
  return levels;
}

Arrival shaped(const Radiator& radiator, Vec3 own_m) {
  Arrival arrival{.power = 1};
  radiator.shape(own_m, arrival);
  return arrival;
}

Arrival shaped_as_mirrored(const Radiator& radiator, Vec3 own_m) {
  Arrival arrival{.power = 1};
  radiator.shape_mirrored(own_m, arrival);
  return arrival;
}

/// The definition: the mean of a exp(-ikr) / r over points 5 mm apart, for five tones in each band.
Arrival plain_sum(const ColumnShape& shape, const Directivity& boxes, Vec3 own_m) {
  constexpr int tones = 5;
  const Radiator element(boxes, 0);
  const std::vector<Vec3> joints_m = shape.joints_m();
  const int box_count = static_cast<int>(joints_m.size()) - 1;
  const int steps = static_cast<int>(shape.length_m / 0.005) / box_count;
  std::vector<double> wave_numbers;
  for (int b = 0; b < default_band_count; ++b) {
    for (int tone = 0; tone < tones; ++tone) {
      const double hz = default_band_hz(b) + erb_width_hz(default_band_hz(b)) * (tone - 2) / 4;
      wave_numbers.push_back(2 * pi * hz / speed_of_sound_m_s);
    }
  }
  std::vector<std::complex<double>> waves(wave_numbers.size());
  for (int box = 0; box < box_count; ++box) {
    const Vec3 along_m = joints_m[box] - joints_m[box + 1];
    const Vec3 up = direction_of(along_m);
    for (int step = 0; step < steps; ++step) {
      const Vec3 way_m = own_m - (joints_m[box + 1] + (step + 0.5) / steps * along_m);
      const double r = norm(way_m);
      const Spectrum power =
          element.far_power((1 / r) * Vec3{dot(way_m, {up.z, 0, -up.x}), way_m.y, dot(way_m, up)});
      for (std::size_t i = 0; i < waves.size(); ++i)
        waves[i] += std::polar(std::sqrt(double{power[i / tones]}) / r, -wave_numbers[i] * r);
    }
  }
  Levels powers{};
  for (std::size_t i = 0; i < waves.size(); ++i)
    powers[i / tones] += std::norm(waves[i]) * dot(own_m, own_m) / square(steps * box_count) / tones;
  return diffuse_arrival(powers);
}

/// From 1 to 30 lengths away, all round, and from steeply below to above.
std::vector<Vec3> places_around(const ColumnShape& shape, int count) {
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the places must repeat.
  const auto share = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
  std::vector<Vec3> places_m;
  for (int i = 0; i < count; ++i) {
    const double distance_m = shape.length_m * std::pow(30, share());
    const double azimuth = 360 * share();
    places_m.push_back(distance_m * unit_vector(azimuth, 80 * share() - 60));
  }
  return places_m;
}

struct LevelError {
  double band_db;
  double mean_db;
};

// docs/accuracy.md states these.
constexpr LevelError curved_sum_error{.band_db = 0.6, .mean_db = 0.05};
constexpr LevelError curved_table_rms_error{.band_db = 0.3, .mean_db = 0.15};

/// Differences in dB, of the bands above -20 dB and of their mean above -30 dB.
struct LevelErrors {
  std::vector<double> bands;
  std::vector<double> means;

  void add(const Arrival& found, const Arrival& expected) {
    const Levels found_db = levels_db(found);
    const Levels expected_db = levels_db(expected);
    for (int b = 0; b < default_band_count; ++b) {
      if (expected_db[b] > -20) bands.push_back(std::abs(found_db[b] - expected_db[b]));
    }
    if (power_to_db(expected.power) > -30)
      means.push_back(std::abs(power_to_db(found.power / expected.power)));
  }
};

double rms_error_db(const std::vector<double>& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   static_cast<double>(values.size()));
}

std::vector<std::pair<ColumnShape, Directivity>> assorted_columns() {
  return {{eight_boxes(), {}},
          {{.length_m = 1, .splay_deg = std::vector(11, 4.0)}, covering(90, 20)},
          {{.length_m = 1.5, .splay_deg = {15, 30}}, {.omni_share = 0.25}},
          {{.length_m = 2, .splay_deg = std::vector(63, 0.5)}, typical_directivity}};
}

TEST(CurvedColumns, HaveTheReferenceLevels) {
  const Scene scene = hung_column(eight_boxes(), 3, 5);
  for (const auto& [distance_m, low_db, high_db, mean_db] : {std::array{4.0, -19.3, -29.4, -25.1},
                                                             {8, -19.5, -32.3, -25.7},
                                                             {16, -24.5, -35.2, -29.0},
                                                             {32, -30.8, -37.5, -35.1}}) {
    const Arrival arrival = scene.arrivals({distance_m})[0];
    EXPECT_NEAR(levels_db(arrival)[reference_bands[0]], low_db, 0.2) << distance_m;
    EXPECT_NEAR(levels_db(arrival)[reference_bands[2]], high_db, 0.2) << distance_m;
    EXPECT_NEAR(power_to_db(arrival.power), mean_db, 0.2) << distance_m;
  }
}

TEST(CurvedColumns, DirectiveBoxesHaveTheReferenceLevelsAndIndices) {
  const Scene scene = hung_column(eight_boxes(), 3, 0, covering(90, 30));
  const std::vector<std::pair<Vec3, std::array<double, 3>>> expected_db{
      {{20, 0, 2}, {-27.04, -29.66, -34.77}},
      {{8, 4, 0}, {-22.11, -29.85, -36.64}},
      {{3, -1, 1}, {-18.16, -23.55, -29.56}},
      {{6, 8, 1}, {-22.38, -33.33, -41.44}}};
  constexpr std::array indices_db{8.8, 17.69, 24.02};
  for (std::size_t i = 0; i < reference_bands.size(); ++i) {
    const int band = reference_bands.at(i);
    for (const auto& [seat_m, levels] : expected_db)
      EXPECT_NEAR(levels_db(scene.arrivals(seat_m)[0]).at(band), levels.at(i), 0.2) << seat_m.x;
    EXPECT_NEAR(power_to_db(emitters_of(scene)[0].radiator->directivity_factor(band)), indices_db.at(i), 0.1);
  }
}

TEST(CurvedColumns, WithZeroSplaysAndOmnidirectionalBoxesEqualAStraightOne) {
  const Radiator chain({}, ColumnShape{.length_m = 2, .splay_deg = {0, 0, 0, 0}});
  const ColumnPattern line(2);
  LevelErrors errors;
  for (const Vec3 own_m : {Vec3{1, 0, 0.3}, {3, 2, 0}, {-8, 1, -0.5}, {40, 0, 0}, {0, 20, 1}, {5, 0, -4}}) {
    Arrival straight{.power = 1};
    colour(straight, line.summed(norm(horizontal(own_m)), own_m.z));
    errors.add(shaped(chain, own_m), straight);
  }
  EXPECT_LT(std::ranges::max(errors.bands), curved_sum_error.band_db);
  EXPECT_LT(std::ranges::max(errors.means), curved_sum_error.mean_db);
  const Radiator straight({}, 2);
  for (int b = 0; b < default_band_count; ++b)
    EXPECT_NEAR(power_to_db(chain.directivity_factor(b) / straight.directivity_factor(b)), 0, 0.1) << b;
}

TEST(CurvedColumns, CurvedForTheAudienceLoseThreeDecibelsADoubling) {
  constexpr double height_m = 4;
  const std::vector<double> tilts_deg =
      tilts_for_audience_deg(degrees(std::atan(height_m / 60)), degrees(std::atan(height_m / 3)), 24);
  ColumnShape shape{.length_m = 4};
  for (std::size_t box = 1; box < tilts_deg.size(); ++box)
    shape.splay_deg.push_back(tilts_deg[box] - tilts_deg[box - 1]);
  const Scene scene = hung_column(shape, height_m, tilts_deg[0]);
  // Stationary phase holds for short waves, and away from the beam's edges.
  const auto treble_db = [&](double distance_m) {
    const Levels powers = band_powers(scene.arrivals({std::sqrt(square(distance_m) - square(height_m))})[0]);
    return power_to_db(std::accumulate(powers.begin() + 16, powers.begin() + 28, 0.0));
  };
  EXPECT_NEAR(treble_db(8) - treble_db(16), 3, 0.7);
  EXPECT_NEAR(treble_db(16) - treble_db(32), 3, 0.7);
}

TEST(CurvedColumns, TheSumOverPiecesFollowsThePlainOne) {
  for (const auto& [shape, boxes] : assorted_columns()) {
    const Radiator column(boxes, shape);
    LevelErrors errors;
    std::vector<Vec3> places_m = places_around(shape, 20);
    places_m.push_back({0.3, 0.1, -0.2});
    for (const Vec3 own_m : places_m) errors.add(shaped(column, own_m), plain_sum(shape, boxes, own_m));
    EXPECT_LT(std::ranges::max(errors.bands), curved_sum_error.band_db) << shape.splay_deg.size();
    EXPECT_LT(std::ranges::max(errors.means), curved_sum_error.mean_db) << shape.splay_deg.size();
  }
}

TEST(CurvedColumns, BoxesWithABalloonFollowThePlainSum) {
  SKIP_WITHOUT_SHARED();
  Directivity boxes{.kind = Directivity::Kind::balloon};
  boxes.file = shared_file("data/loudspeakers/IF2108.CF2");
  const Radiator column(boxes, eight_boxes());
  LevelErrors errors;
  for (const Vec3 own_m : places_around(eight_boxes(), 20))
    errors.add(shaped(column, own_m), plain_sum(eight_boxes(), boxes, own_m));
  EXPECT_LT(std::ranges::max(errors.bands), curved_sum_error.band_db);
  EXPECT_LT(std::ranges::max(errors.means), curved_sum_error.mean_db);
}

TEST(CurvedColumns, TheTableOfMirroredSoundFollowsTheSum) {
  for (const auto& [shape, boxes] : assorted_columns()) {
    const Radiator column(boxes, shape);
    LevelErrors errors;
    for (const Vec3 own_m : places_around(shape, 500))
      errors.add(shaped_as_mirrored(column, own_m), shaped(column, own_m));
    EXPECT_LT(rms_error_db(errors.bands), curved_table_rms_error.band_db) << shape.splay_deg.size();
    EXPECT_LT(rms_error_db(errors.means), curved_table_rms_error.mean_db) << shape.splay_deg.size();
  }
}

TEST(CurvedColumns, TheTableDependsOnNeitherTheThreadNorTheOrder) {
  const Radiator column({}, eight_boxes());
  const Radiator twin({}, eight_boxes());
  const std::vector<Vec3> places_m = places_around(eight_boxes(), 2000);
  std::vector<double> backwards(places_m.size());
  std::thread([&] {
    for (std::size_t i = places_m.size(); i > 0; --i)
      backwards[i - 1] = shaped_as_mirrored(twin, places_m[i - 1]).power;
  }).join();
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t i = 0; i < places_m.size(); ++i)
      ASSERT_EQ(shaped_as_mirrored(column, places_m[i]).power, backwards[i]);
  }
}

TEST(CurvedColumns, AreHeardFromTheirNearestPoint) {
  // The upper box stands on the middle, and the lower one runs back from it.
  const Scene scene = hung_column({.length_m = 2, .splay_deg = {90}}, 3, 0);
  for (const auto& [seat_m, nearest_m] : {std::pair{Vec3{5, 2, 3.5}, Vec3{0, 0, 3.5}},
                                          {{-0.5, 1, 0}, {-0.5, 0, 3}},
                                          {{4, 0, 0}, {0, 0, 3}},
                                          {{-6, 0, 0}, {-1, 0, 3}}}) {
    const Arrival arrival = scene.arrivals(seat_m)[0];
    expect_near(arrival.direction, direction_of(nearest_m - seat_m), 1e-9);
    EXPECT_NEAR(arrival.delay_s, norm(nearest_m - seat_m) / speed_of_sound_m_s, 1e-12);
  }
}

TEST(CurvedColumns, StayFiniteOnTheChainAndFarAway) {
  for (const double length_m : {0.05, 2.0, 20.0}) {
    const ColumnShape shape{.length_m = length_m, .splay_deg = {0, 60, 60}};
    const Radiator column(covering(5, 5), shape);
    std::vector<Vec3> places_m = shape.joints_m();
    places_m.insert(places_m.end(),
                    {Vec3{}, {0, 0, 1e4}, {-3e4, 0, 0}, {0, 30, 0}, 0.5 * (places_m[0] + places_m[1])});
    for (const Vec3 own_m : places_m) {
      EXPECT_TRUE(std::isnormal(shaped(column, own_m).power));
      EXPECT_TRUE(std::isnormal(shaped_as_mirrored(column, own_m).power));
    }
  }
}

TEST(CurvedColumns, AMirroredSceneGivesTheMirroredField) {
  EXPECT_TRUE(rc::check([] {
    const ColumnShape shape{.length_m = any_between(0.3, 1.5),
                            .splay_deg = {any_between(0, 10), any_between(0, 30)}};
    const Vec3 position_m{any_between(2, 4), any_between(-3, 3), any_between(0, 1)};
    const Vec3 seat_m{any_between(-4, 1), any_between(-3, 3), 0};
    const double roll_deg = any_between(-180, 180);
    const auto field_of = [&](double side) {
      Layout layout =
          columns_at({{position_m.x, side * position_m.y, position_m.z}}, shape, covering(90, 40));
      layout.loudspeakers[0].roll_deg = side * roll_deg;
      return Scene(layout, {.room = reverberant_box({10, 8, 4})}).field({seat_m.x, side * seat_m.y, 0});
    };
    const Field field = field_of(1);
    const Field mirrored = field_of(-1);
    RC_ASSERT(std::abs(field.level_db - mirrored.level_db) < 0.01);
    RC_ASSERT(norm(field.intensity -
                   Vec3{mirrored.intensity.x, -mirrored.intensity.y, mirrored.intensity.z}) < 0.005);
  }));
}

TEST(CurvedColumns, AFloorMirrorsThem) {
  const Room room{.size_m = Vec3{30, 20, 8},
                  .surfaces = {{"walls", {{1, 1, 1, 1, 1, 1}}},
                               {"ceiling", {{1, 1, 1, 1, 1, 1}}},
                               {"floor", {{0.5, 0.5, 0.5, 0.5, 0.5, 0.5}}}}};
  constexpr double ears_m = 1.2;
  constexpr int band = reference_bands[0];  // The air takes under 0.02 dB from it.
  const std::vector<Arrival> arrivals =
      hung_column(eight_boxes(), 3, 5, {}, {.room = room}).arrivals({10, 3, 0});
  double mirrored = 0;
  for (std::size_t i = 1; i < arrivals.size(); ++i) mirrored += band_powers(arrivals[i])[band];
  const Arrival below = hung_column(eight_boxes(), 3, 5).arrivals({10, 3, -2 * ears_m})[0];
  EXPECT_NEAR(power_to_db(mirrored), power_to_db(0.5 * band_powers(below)[band]), 0.1);
}

TEST(CurvedColumns, RenderAndMapAgreeWithTheProbe) {
  const ScratchFolder folder;
  const Layout layout = columns_at({{4, 3, 1.5}, {4, -3, 1.5}, {-4, 3, 1.5}, {-4, -3, 1.5}, {0, 3.5, 1.5}},
                                   eight_boxes(), covering(110, 110));
  const Listener listener(Head::kemar(), {.yaw_deg = 20});
  for (const SceneSettings& settings :
       {SceneSettings{}, SceneSettings{.room = reverberant_box({10, 8, 4})}}) {
    const Scene scene(layout, settings);
    const Seat seat = probe(scene, listener, {0.5, 1});
    render_ears(scene, listener, {0.5, 1}, folder / "ears.wav", {.seconds = 8});
    const Analysis heard = analyze(folder / "ears.wav", {.listener = listener});
    EXPECT_NEAR(heard.ic, seat.ic, 0.03);
    EXPECT_NEAR(heard.ild_db, seat.ild_db, 0.2);
    const Map map = compute_map(scene, listener, {.grid_points = 2, .extent = Extent{{0.5, 1}, {1, 2}}});
    EXPECT_NEAR(map.points[0].ic, seat.ic, map_error_in_box.ic);
    EXPECT_NEAR(map.points[0].ild_db, std::abs(seat.ild_db), map_error_in_box.ild_db);
  }
}

TEST(CurvedColumns, SymmetriesKnowTheirSplaysAndWhichWayIsUp) {
  const auto are_twins = [](const Layout& layout) {
    const std::vector<int> groups =
        symmetric_groups(Scene(layout), {.audience_m = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}}});
    return groups[0] == groups[1];
  };
  Layout pair = columns_at({{3, 2, 1}, {3, -2, 1}}, eight_boxes());
  pair.loudspeakers[1].splay_deg[0] += 1e-9;
  EXPECT_TRUE(are_twins(pair));
  Layout rolled = pair;
  rolled.loudspeakers[1].roll_deg = 180;
  EXPECT_FALSE(are_twins(rolled));
  std::ranges::reverse(pair.loudspeakers[1].splay_deg);
  EXPECT_FALSE(are_twins(pair));

  const std::vector<Vec3> stacked_m{{3, 0, 2}, {3, 0, -2}};
  EXPECT_TRUE(are_twins(columns_at(stacked_m, {.length_m = 2})));
  EXPECT_FALSE(are_twins(columns_at(stacked_m, eight_boxes())));
}

TEST(CurvedColumns, TheirHeightsDecideWhetherTheyFit) {
  // The floor lies 0.8 m below the middle. The lower box hangs down by 1 m times the cosine of the splay.
  const auto warnings_for = [](double splay_deg) {
    return codes(hung_column({.length_m = 2, .splay_deg = {splay_deg}}, -0.4, 0, {},
                             {.room = reverberant_box({10, 8, 4})})
                     .warnings());
  };
  EXPECT_THAT(warnings_for(30), Contains("column_outside"));
  EXPECT_THAT(warnings_for(40), Not(Contains("column_outside")));
}

TEST(CurvedColumns, BadSplaysAreRefusedAndOtherLoudspeakersIgnoreTheirs) {
  const auto refusal_of = [](const std::vector<double>& splay_deg) {
    return refusal([&] { hung_column({.length_m = 2, .splay_deg = splay_deg}, 3, 0); });
  };
  for (const std::vector<double>& bad :
       {std::vector{1.0, -1.0}, {std::nan("")}, {70, 70}, std::vector(64, 1.0)})
    EXPECT_THAT(refusal_of(bad), HasSubstr("channel 1"));
  EXPECT_EQ(refusal_of(std::vector(63, 120.0 / 63)), "");

  Layout point = columns_at({{2, 0, 0}}, eight_boxes());
  point.loudspeakers[0].source = SourceModel::point;
  EXPECT_DOUBLE_EQ(Scene(point).arrivals({})[0].power, 0.25);
}

TEST(CurvedColumns, EachInALargeVenueMayHaveItsOwnSplay) {
  const auto venue_of = [](int count) {
    std::vector<Vec3> positions_m(count);
    for (int l = 0; l < count; ++l) positions_m[l] = 50 * unit_vector(360.0 * l / count);
    Layout layout = columns_at(positions_m, eight_boxes());
    for (int l = 0; l < count; ++l) layout.loudspeakers[l].splay_deg[0] += 0.001 * l;
    return layout;
  };
  const Layout venue = venue_of(200);
  const Scene scene(venue);
  EXPECT_EQ(emitters_of(Scene(venue))[0].radiator, emitters_of(scene)[0].radiator);
  EXPECT_THAT(refusal([&] { const Scene refused(venue_of(1001)); }),
              HasSubstr("1000 differently curved columns"));
}

TEST(ScaledBeams, ScaleTheDecibelsAndTheRoomFollows) {
  std::vector patterns{Directivity{}, Directivity{.omni_share = 0.3}, typical_directivity, covering(90, 60)};
  if (std::filesystem::exists(shared_file("data"))) {
    patterns.push_back({.kind = Directivity::Kind::balloon});
    patterns.back().file = shared_file("data/loudspeakers/IF2108.CF2");
  }
  const Vec3 seat_m = Vec3{1, 0, 0} + unit_vector(140, 20);
  for (const Directivity& pattern : patterns) {
    const Scene scene = scene_of(
        "ring:1,radius=1", {.room = Room{.volume_m3 = 100, .t60_s = {1, 1, 1, 1, 1, 1}}, .pattern = pattern});
    for (const double factor : {0.8, 1.25}) {
      const Scene scaled = with_scaled_beams(scene, factor);
      constexpr int directions = 2000;
      constexpr int band = reference_bands[2];
      double mean = 0;
      for (int i = 0; i < directions; ++i) {
        const Vec3 way = unit_vector(137.508 * i, degrees(std::asin((2 * i + 1.0) / directions - 1)));
        mean += std::pow(band_powers(scene.arrivals(Vec3{1, 0, 0} + way)[0])[band], 1 / square(factor)) /
                directions;
      }
      const std::vector<Arrival> arrivals = scaled.arrivals(seat_m);
      EXPECT_NEAR(levels_db(arrivals[0])[band], levels_db(scene.arrivals(seat_m)[0])[band] / square(factor),
                  1e-3);
      EXPECT_NEAR(levels_db(arrivals.back())[band], power_to_db(mean / (square(0.057) * 100)), 0.05);
    }
  }
}

TEST(ScaledBeams, LeaveAColumnsLineAsItIs) {
  // The beam's kappa at 8 kHz and above is ln 4 / (1 - cos(half of its angle)), and is divided by factor^2.
  constexpr double factor = 0.8;
  const double narrower_deg = 2 * degrees(std::acos(1 - square(factor) * (1 - std::cos(radians(45)))));
  for (const ColumnShape& shape : {eight_boxes(), ColumnShape{.length_m = 2}}) {
    const Scene scaled = with_scaled_beams(hung_column(shape, 3, 5, covering(90, 90)), factor);
    const Scene narrower = hung_column(shape, 3, 5, covering(narrower_deg, narrower_deg));
    EXPECT_NEAR(power_to_db(scaled.arrivals({8, 6, 0})[0].power / narrower.arrivals({8, 6, 0})[0].power), 0,
                0.01);
  }
}

}  // namespace
}  // namespace dsfs::test
