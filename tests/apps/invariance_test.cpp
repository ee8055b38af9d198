// What must not matter: the order of the rows, a tiny move, a mirror, and the route by which a layout came.
#include <fmt/format.h>
#include <rapidcheck.h>

#include <random>

#include "dsfs/study.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

template <class Value>
Value any_of(const std::vector<Value>& values) {
  return values[static_cast<std::size_t>(any_between(0, static_cast<double>(values.size())))];
}

/// A venue as plain data, which each change can be made to.
struct Venue {
  Layout layout;
  std::vector<std::vector<double>> matrix;  ///< A row for each loudspeaker, if the playback is one.
  TypedOptions options;
  bool has_walls = false;
  int shape = 0;  ///< Of the walls: a box, a plan or a dome.
  Vec3 seat_m;
  double side = 1;  ///< -1 for the mirror image of the room.
};

Venue any_venue() {
  Venue venue;
  // Regular layouts have the coplanar loudspeakers and the equal gaps that ties come from.
  const std::string preset = any_of<std::string>(
      {"", "", "", "7.1.4", "9.1.6", "22.2", "5.1.2", "quad", "stereo", "tdesign:3", "rect:8,size=6x4"});
  venue.layout = preset.empty() ? any_layout(any_between(0, 1) < 0.4) : load_layout(preset);
  venue.layout.subwoofers.clear();
  venue.seat_m = {any_between(-0.8, 0.8), any_between(-0.8, 0.8)};
  venue.options = {{"--hrtf", {"sphere"}},
                   {"--yaw", {"0"}},
                   {"--directivity", {any_of<std::string>({"omni", "typical", "cover:90x50"})}}};
  venue.has_walls = any_between(0, 1) < 0.4;
  venue.shape = any_of<int>({0, 1, 2});
  if (!venue.has_walls && any_between(0, 1) < 0.3) venue.options["--room"] = {"900,0.6"};

  const std::string playback = any_of<std::string>(
      {"independent", "ambisonics:1", "ambisonics:3", "bed:7.1.4", "bed:5.1", "matrix", "feeds"});
  for (Loudspeaker& one : venue.layout.loudspeakers) {
    one.name.clear();
    if (playback == "feeds") one.feed = any_of<std::string>({"a", "b", "c"});
    if (playback == "matrix")
      venue.matrix.push_back({any_between(-1, 1), any_between(-1, 1), any_between(-1, 1)});
  }
  if (playback != "feeds" && playback != "matrix") venue.options["--playback"] = {playback};
  return venue;
}

TypedOptions room_options(const Venue& venue) {
  if (!venue.has_walls) return {};
  if (venue.shape > 0) {
    const std::string plan = fmt::format("plan:-10,{0};11,{0};11,{1};9,{1};9,{2};-10,{2}", -10 * venue.side,
                                         2 * venue.side, 11 * venue.side);
    return {{"--room", {venue.shape == 1 ? plan : "dome:13"}},
            {"--floor", {"-5.5"}},
            {"--room-height", {venue.shape == 1 ? "15" : "6"}},
            {"--t60", {"1.1"}},
            {"--surface", {"floor=seats"}}};
  }
  return {{"--room", {"19x21x15,1.1"}}, {"--room-seat", {fmt::format("9,{},5.5", 10.5 + venue.side)}}};
}

/// IC and ILD. With a `file`, the layout goes through that file first.
Vec2 cues_of(const Venue& venue, const std::string& file = "") {
  const ScratchFolder folder;
  Request request{.task = "probe", .options = venue.options, .studies = {{.loudspeakers = venue.layout}}};
  request.options.merge(room_options(venue));
  request.options["--at"] = {fmt::format("{},{}", venue.seat_m.x, venue.seat_m.y)};
  std::string matrix;
  for (const auto& row : venue.matrix) matrix += fmt::format("{};{};{}\n", row[0], row[1], row[2]);
  if (!matrix.empty()) request.options["--playback"] = {"matrix:" + folder.write("matrix.csv", matrix)};
  if (file.ends_with(".dsfs")) folder.write(file, format_venue(request.studies[0]));
  if (file.ends_with(".csv")) save_layout(venue.layout, folder / file);
  if (!file.empty()) request.studies = {load_study(folder / file)};
  const Json seat = Json::parse(dsfs::run(request).json)["seats"][0];
  return {seat["ic"], seat["ild_db"]};
}

void assert_same(Vec2 cues, Vec2 others) {
  RC_ASSERT(std::abs(cues.x - others.x) < 0.005);
  RC_ASSERT(std::abs(cues.y - others.y) < 0.03);
}

TEST(Invariance, TheOrderOfTheRowsDoesNotMatter) {
  EXPECT_TRUE(rc::check([] {
    const Venue venue = any_venue();
    Venue shuffled = venue;
    const auto seed = static_cast<unsigned>(any_between(0, 1e6));
    std::shuffle(shuffled.layout.loudspeakers.begin(), shuffled.layout.loudspeakers.end(),
                 std::mt19937(seed));
    std::shuffle(shuffled.matrix.begin(), shuffled.matrix.end(), std::mt19937(seed));
    assert_same(cues_of(venue), cues_of(shuffled));
  }));
}

TEST(Invariance, ATenthOfAMillimetreDoesNotMatter) {
  EXPECT_TRUE(rc::check([] {
    const Venue venue = any_venue();
    Venue moved = venue;
    auto& all = moved.layout.loudspeakers;
    Vec3& position_m =
        all[static_cast<std::size_t>(any_between(0, static_cast<double>(all.size())))].position_m;
    position_m = position_m + 1e-4 * unit_vector(any_between(-180, 180), any_between(-90, 90));
    assert_same(cues_of(venue), cues_of(moved));
  }));
}

TEST(Invariance, AMirrorOnlyReversesTheIld) {
  EXPECT_TRUE(rc::check([] {
    const Venue venue = any_venue();
    Venue mirrored = venue;
    for (Loudspeaker& one : mirrored.layout.loudspeakers) one.position_m.y *= -1;
    mirrored.seat_m.y *= -1;
    mirrored.side = -1;
    const Vec2 cues = cues_of(mirrored);
    assert_same(cues_of(venue), {cues.x, -cues.y});
  }));
}

TEST(Invariance, TheRouteOfTheLayoutDoesNotMatter) {
  EXPECT_TRUE(rc::check([] {
    const Venue venue = any_venue();
    assert_same(cues_of(venue), cues_of(venue, any_of<std::string>({"layout.csv", "venue.dsfs"})));
  }));
}

}  // namespace
}  // namespace dsfs::test
