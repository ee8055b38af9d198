#include "apps/study/output/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "apps/study/output/mounting.hpp"
#include "binaural/cues/full_drive.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/layout/source_text.hpp"
#include "libdsfs/scene/radiator.hpp"

namespace dsfs::app {
namespace {

/// Returns an aim's azimuth. Straight to the rear is 180 degrees, and never -180.
double bearing_deg(Vec3 aim) {
  constexpr double rounding = 1e-12;
  return azimuth_deg({aim.x, std::abs(aim.y) < rounding ? 0 : aim.y, 0});
}

/// What the schedule says of one loudspeaker.
struct ScheduleEntry {
  Loudspeaker loudspeaker;
  Emitter emitter;
  std::string group;
  std::string feed;
  std::optional<double> height_m;  ///< Above the floor, or without walls above the central seat's ears.
  std::optional<NearSurface> wall;
  std::optional<NearSurface> ceiling;
  AimAssessment assessment;
};

std::vector<ScheduleEntry> schedule_entries(const Scene& scene, const std::vector<AimAssessment>& aims) {
  const std::vector<Emitter> emitters = emitters_of(scene);
  const std::vector<std::string> groups = groups_of(scene.layout());
  const bool has_floor = walls_of(scene) != nullptr;
  const bool plays_own_feeds = !scene.settings().playback;
  std::vector<ScheduleEntry> entries;
  for (std::size_t l = 0; l < emitters.size(); ++l) {
    const Loudspeaker& one = scene.layout().loudspeakers[l];
    entries.push_back({.loudspeaker = one,
                       .emitter = emitters[l],
                       .group = groups[l],
                       .feed = plays_own_feeds ? one.feed : "",
                       .height_m = has_floor ? height_above_floor_m(scene, one.position_m) : one.position_m.z,
                       .wall = nearest_wall(scene, one.position_m),
                       .ceiling = ceiling_above(scene, one.position_m),
                       .assessment = aims.empty() ? AimAssessment{} : aims.at(l)});
  }
  return entries;
}

std::string kind_text(const Emitter& emitter) {
  if (emitter.model != SourceModel::column) return to_text(emitter.model);
  const ColumnShape shape = emitter.radiator->column_shape();
  const std::string length_m = format_number(shape.length_m, 2);
  if (!shape.is_curved()) return fmt::format("column {} m", length_m);
  return fmt::format("curved {} m, {} boxes", length_m, shape.splay_deg.size() + 1);
}

/// A balloon is named by the last part of its path, which may be that of a folder.
std::string pattern_text(const Directivity& directivity) {
  if (directivity.kind != Directivity::Kind::balloon) return to_text(directivity);
  const std::filesystem::path path = std::filesystem::path(directivity.file.text()).lexically_normal();
  return (path.has_filename() ? path : path.parent_path()).filename().string();
}

std::string splay_text(const Emitter& emitter) {
  const ColumnShape shape = emitter.radiator->column_shape();
  std::vector<std::string> angles;
  angles.reserve(shape.splay_deg.size());
  for (const double angle_deg : shape.splay_deg) angles.push_back(format_number(angle_deg, 2));
  return join(angles, " ");
}

std::string surface_text(const std::optional<NearSurface>& surface) {
  return surface ? printable(surface->name) + " " + fixed(surface->distance_m, 2) : "";
}

std::optional<double> gain_db_of(const Loudspeaker& loudspeaker) {
  if (loudspeaker.gain == 0) return std::nullopt;
  return amplitude_to_db(loudspeaker.gain);
}

/// The tables into which a schedule is split, so that it fits a page or a terminal.
enum class SchedulePart { equipment, mounting, splay };

struct ScheduleCell {
  std::string heading;
  std::string unit;
  SchedulePart part;
  std::string text;
};

using ScheduleLine = std::vector<ScheduleCell>;

/// The channel comes first.
ScheduleLine schedule_line(const ScheduleEntry& entry, bool has_floor) {
  using enum SchedulePart;
  constexpr double percent = 100;
  const auto& [one, emitter, group, feed, height_m, wall, ceiling, assessment] = entry;
  const std::optional<double> miss_deg = assessment.miss_deg;
  const std::optional<double> coverage = assessment.coverage;
  const std::optional<double> gain_db = gain_db_of(one);
  // A column's beam is only a few degrees high.
  const int tilt_decimals = emitter.model == SourceModel::column ? 1 : 0;
  return {{"Channel", "", equipment, std::to_string(one.channel)},
          {"Name", "", equipment, printable(one.name)},
          {"Group", "", equipment, printable(group)},
          {"Kind", "", equipment, kind_text(emitter)},
          {"Model", "", equipment, printable(pattern_text(emitter.directivity))},
          {"Feed", "", equipment, printable(feed)},
          {"x", "m", mounting, fixed(one.position_m.x, 2)},
          {"y", "m", mounting, fixed(one.position_m.y, 2)},
          {"z", "m", mounting, has_floor ? fixed(one.position_m.z, 2) : ""},
          {has_floor ? "Above floor" : "Above ears", "m", mounting, height_m ? fixed(*height_m, 2) : ""},
          {"Nearest wall", "m", mounting, surface_text(wall)},
          {"Overhead", "m", mounting, surface_text(ceiling)},
          {"Aim", "°", mounting, fixed(bearing_deg(emitter.aim), 0)},
          {"Tilt", "°", mounting, fixed(elevation_deg(emitter.aim), tilt_decimals)},
          {"Roll", "°", mounting, one.roll_deg == 0 ? "" : fixed(one.roll_deg, 0)},
          {"Splay", "°", splay, splay_text(emitter)},
          {"Gain", "dB", equipment, gain_db ? fixed(*gain_db, 1) : "muted"},
          {"Miss", "°", equipment, miss_deg ? fixed(*miss_deg, 0) : ""},
          {"Coverage", "%", equipment, coverage ? fixed(percent * *coverage, 0) : ""}};
}

/// Returns a line for each loudspeaker, without the columns that are empty for all.
std::vector<ScheduleLine> schedule_lines(const Scene& scene, const std::vector<AimAssessment>& aims) {
  std::vector<ScheduleLine> lines;
  for (const ScheduleEntry& entry : schedule_entries(scene, aims))
    lines.push_back(schedule_line(entry, walls_of(scene) != nullptr));
  for (std::ptrdiff_t column = std::ssize(lines.at(0)) - 1; column >= 0; --column) {
    const auto has_text = [&](const ScheduleLine& line) { return !line[column].text.empty(); };
    if (std::any_of(lines.begin(), lines.end(), has_text)) continue;
    for (ScheduleLine& line : lines) line.erase(line.begin() + column);
  }
  return lines;
}

/// Returns the lines of each part that has something to say, each with its channel.
std::vector<std::vector<ScheduleLine>> split_into_parts(const std::vector<ScheduleLine>& lines) {
  std::vector<std::vector<ScheduleLine>> parts;
  for (const SchedulePart part : {SchedulePart::equipment, SchedulePart::mounting, SchedulePart::splay}) {
    std::vector<ScheduleLine> own_lines;
    for (const ScheduleLine& line : lines) {
      ScheduleLine cells{line.front()};
      std::copy_if(line.begin() + 1, line.end(), std::back_inserter(cells),
                   [&](const ScheduleCell& cell) { return cell.part == part; });
      const auto has_text = [](const ScheduleCell& cell) { return !cell.text.empty(); };
      if (std::any_of(cells.begin() + 1, cells.end(), has_text)) own_lines.push_back(cells);
    }
    if (!own_lines.empty()) parts.push_back(own_lines);
  }
  return parts;
}

/// Returns the cells' texts, under headings that have their units.
std::vector<std::vector<std::string>> rows_of_lines(const std::vector<ScheduleLine>& lines) {
  std::vector<std::vector<std::string>> rows(1);
  for (const ScheduleCell& cell : lines.front())
    rows.front().push_back(cell.unit.empty() ? cell.heading
                                             : fmt::format("{} ({})", cell.heading, cell.unit));
  for (const ScheduleLine& line : lines) {
    std::vector<std::string>& row = rows.emplace_back();
    for (const ScheduleCell& cell : line) row.push_back(cell.text);
  }
  return rows;
}

/// In a terminal the units stand under the headings, which keeps the columns narrow.
std::string text_of_lines(const std::vector<ScheduleLine>& lines) {
  std::vector<std::string> headings;
  std::vector<std::string> units;
  std::size_t text_columns = 0;
  for (const ScheduleCell& cell : lines.front()) {
    headings.push_back(cell.heading);
    units.push_back(cell.unit.empty() ? "" : "(" + cell.unit + ")");
    if (cell.unit.empty() || cell.part == SchedulePart::splay) ++text_columns;
  }
  std::vector<std::vector<std::string>> rows = rows_of_lines(lines);
  rows.front() = units;
  rows.insert(rows.begin(), headings);
  return format_table(rows, text_columns);
}

Json schedule_record(const ScheduleEntry& entry, bool has_floor) {
  const auto& [one, emitter, group, feed, height_m, wall, ceiling, assessment] = entry;
  const auto rounded = [](std::optional<double> value) {
    constexpr double steps_per_unit = 1000;
    return value ? Json(std::round(*value * steps_per_unit) / steps_per_unit) : Json();
  };
  return {{"channel", one.channel},
          {"name", one.name},
          {"group", group},
          {"kind", kind_text(emitter)},
          {"model", pattern_text(emitter.directivity)},
          {"feed", feed},
          {"x_m", rounded(one.position_m.x)},
          {"y_m", rounded(one.position_m.y)},
          {"z_m", rounded(one.position_m.z)},
          {has_floor ? "above_floor_m" : "above_ears_m", rounded(height_m)},
          {"nearest_wall", wall ? wall->name : ""},
          {"wall_distance_m", wall ? rounded(wall->distance_m) : Json()},
          {"aim_azimuth_deg", rounded(bearing_deg(emitter.aim))},
          {"aim_elevation_deg", rounded(elevation_deg(emitter.aim))},
          {"roll_deg", rounded(one.roll_deg)},
          {"splay_deg", splay_text(emitter)},
          {"gain_db", rounded(gain_db_of(one))},
          {"muted", one.gain == 0},
          {"miss_deg", rounded(assessment.miss_deg)},
          {"coverage", rounded(assessment.coverage)},
          {"overhead_surface", ceiling ? ceiling->name : ""},
          {"overhead_distance_m", ceiling ? rounded(ceiling->distance_m) : Json()}};
}

}  // namespace

Json loudspeakers_json(const Scene& scene) {
  const std::vector<Emitter> emitters = emitters_of(scene);
  const std::vector<std::string> groups = groups_of(scene.layout());
  const std::vector<std::optional<double>> limits_db = max_spls_db(scene);
  Json list = Json::array();
  for (const Loudspeaker& one : scene.layout().loudspeakers) {
    const std::size_t l = list.size();
    list.push_back({{"channel", one.channel},
                    {"name", one.name},
                    {"position_m", to_json(one.position_m)},
                    {"gain", one.gain},
                    {"group", groups[l]},
                    {"aim", to_json(emitters[l].aim)},
                    {"directivity_index_db", emitters[l].radiator->indices_db()}});
    const ColumnShape shape = emitters[l].radiator->column_shape();
    if (shape.is_curved()) list.back()["splay_deg"] = shape.splay_deg;
    if (const std::optional<double> limit_db = limits_db[l]) list.back()["max_spl_db"] = *limit_db;
  }
  return list;
}

Json loudspeakers_json(const Scene& scene, const std::vector<AimAssessment>& aims) {
  Json list = loudspeakers_json(scene);
  for (std::size_t l = 0; l < aims.size(); ++l) {
    list[l]["miss_deg"] = number_or_null(aims[l].miss_deg);
    list[l]["coverage"] = number_or_null(aims[l].coverage);
  }
  return list;
}

std::vector<std::vector<std::vector<std::string>>> schedule_tables(const Scene& scene,
                                                                   const std::vector<AimAssessment>& aims) {
  std::vector<std::vector<std::vector<std::string>>> tables;
  for (const std::vector<ScheduleLine>& part : split_into_parts(schedule_lines(scene, aims)))
    tables.push_back(rows_of_lines(part));
  return tables;
}

std::string schedule_text(const Scene& scene, const std::vector<AimAssessment>& aims) {
  std::vector<std::string> tables;
  for (const std::vector<ScheduleLine>& part : split_into_parts(schedule_lines(scene, aims)))
    tables.push_back(text_of_lines(part));
  return join(tables, "\n");
}

std::string schedule_csv(const Scene& scene, const std::vector<AimAssessment>& aims) {
  Json records = Json::array();
  for (const ScheduleEntry& entry : schedule_entries(scene, aims))
    records.push_back(schedule_record(entry, walls_of(scene) != nullptr));
  return records_to_csv(records);
}

std::string schedule_legend(const Scene& scene) {
  std::string text =
      "Measures count to a loudspeaker's middle. Positions start at the central seat's ears, with x to the "
      "front and y to the left. An aim counts from the front to the left, and a tilt upwards. The miss is "
      "the angle by which an axis passes the audience. The coverage is the share of the seats in sight "
      "whose treble is at most 6 dB below the best that the farthest one could get.";
  const std::vector<Emitter> emitters = emitters_of(scene);
  const auto is_curved = [](const Emitter& one) { return one.radiator->column_shape().is_curved(); };
  if (std::any_of(emitters.begin(), emitters.end(), is_curved))
    text += " A curved column's tilt is that of its top box, and its splay runs from the top down.";
  return text;
}

}  // namespace dsfs::app
