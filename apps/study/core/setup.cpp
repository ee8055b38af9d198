#include "apps/study/core/setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <list>
#include <mutex>
#include <utility>

#include "apps/study/core/option_row.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/formats/audience.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

FileFrame frame_of(const Study& study) {
  FileFrame frame;
  std::error_code error;
  if (!study.loudspeakers && !is_preset(study.layout) && std::filesystem::exists(study.layout, error))
    parse_layout(read_small_file(study.layout), study.layout, frame);
  return frame;
}

std::string corners_as_table(const Study& study) {
  const std::string& text = study.audience;
  std::error_code error;
  if (names_audience_file(text)) {
    if (std::filesystem::exists(text, error)) return read_small_file(text);
    throw InputError(fmt::format(
        "--audience: {} is not hull, circle:R, rect:XxY, polygon:X,Y;X,Y;X,Y or a file", quote(text)));
  }
  std::string table = "x,y\n";
  for (const std::string& corner : split(text.substr(text.find(':') + 1), ';'))
    table +=
        exact_numbers(read_numbers(corner, ',', {2, 2}, "--audience", "X,Y", limits::coordinate_m), ",") +
        "\n";
  return table;
}

Polygon audience_outline(const Study& study, Warnings& warnings) {
  const std::string& text = study.audience;
  const std::string what = "--audience " + quote(text);
  const std::string value = text.substr(text.find(':') + 1);
  if (text == "hull") return study.map.audience_m;
  if (text.starts_with("circle:")) return circle_polygon(read_number(value, what, limits::size_m));
  if (text.starts_with("rect:")) {
    const auto size = read_numbers(value, 'x', {2, 2}, what, "8x6", limits::size_m);
    const double x = size[0] / 2;
    const double y = size[1] / 2;
    return {{x, y}, {-x, y}, {-x, -y}, {x, -y}};
  }
  const std::string name = names_audience_file(text) ? printable(text) : "the audience";
  const bool floor_plan = study.map.plane == Plane::xy;
  Warnings found;
  Polygon outline =
      parse_audience(corners_as_table(study), name, floor_plan ? study.placement : LayoutSettings{}, found,
                     floor_plan ? frame_of(study) : FileFrame{});
  if (!polygon_contains(outline, {})) {
    found.push_back(
        {code_of(WarningCode::audience_off_centre),
         fmt::format("{} does not hold the central seat, so all radii are 0. "
                     "Its corners are read in the layout file's coordinates, before --center and --front",
                     name)});
  }
  merge_warnings(warnings, found);
  return outline;
}

/// The latest few values, by a key. A value is made outside the lock, so two threads may make the same one.
template <class Kept>
class Recent {
 public:
  Kept get(const std::string& key, const std::function<Kept()>& make) {
    constexpr std::size_t most = 4;
    std::unique_lock lock(guard_);
    const auto found =
        std::find_if(kept_.begin(), kept_.end(), [&](const auto& one) { return one.first == key; });
    if (found != kept_.end()) {
      kept_.splice(kept_.begin(), kept_, found);
      return found->second;
    }
    lock.unlock();
    Kept made = make();
    lock.lock();
    kept_.emplace_front(key, made);
    if (kept_.size() > most) kept_.pop_back();
    return made;
  }

 private:
  std::mutex guard_;
  std::list<std::pair<std::string, Kept>> kept_;
};

/// It changes when the file does.
std::string head_key(const std::string& name) {
  if (name == "kemar" || name == "sphere") return name;
  const std::optional<std::string> stamp = system::file_stamp(name);
  if (!stamp)
    throw InputError("--hrtf: there is no file " + quote(name) + ", and it is neither kemar nor sphere");
  return name + " " + *stamp;
}

}  // namespace

Layout layout_of(const Study& study) {
  Layout layout = study.loudspeakers ? place_layout(*study.loudspeakers, study.placement, FileFrame{})
                                     : load_layout(study.layout, study.placement);
  // Whoever gives the central seat's height in the room has thought of the floor.
  if (study.scene.room && study.scene.room->seat_m)
    remove_warnings(layout.warnings, WarningCode::origin_below);
  bool replaced = false;
  for (Loudspeaker& one : layout.loudspeakers) {
    if (study.typed.contains("--source"))
      replaced = std::exchange(one.source, std::nullopt).value_or(study.scene.source) != study.scene.source ||
                 replaced;
  }
  if (replaced)
    layout.warnings.push_back(
        {code_of(WarningCode::column_replaced), "--source replaces the layout's own source column"});
  return layout;
}

Study self_contained(Study study) {
  if (names_audience_file(study.audience) || study.audience.starts_with("polygon:")) {
    Warnings ignored;
    study.map.audience_m = map_settings_of(study, ignored).audience_m;
    study.audience = "hull";
  }
  const double raise_m = std::exchange(study.placement.raise_m, 0);
  study.loudspeakers = layout_of(study);
  study.placement = {.raise_m = raise_m};
  for (const OptionRow& row : option_rows()) {
    if (std::string* path = row.file ? row.file(study) : nullptr)
      *path = std::filesystem::absolute(*path).string();
  }
  return study;
}

Scene scene_of(const Study& study) {
  SceneSettings settings = study.scene;
  if (settings.wfs && settings.wfs->distance_ratio == 0) throw InputError("--focused needs --wfs M");
  if (settings.room && get_option(study, "--room").empty() && settings.room->seat_m)
    throw InputError("--room-seat needs a box, as in --room 6x5x3,0.3");
  Layout layout = layout_of(study);
  if (!get_option(study, "--decoder").empty() && settings.playback->kind != Playback::Kind::ambisonics)
    layout.warnings.push_back(
        {code_of(WarningCode::option_ignored), "--decoder has no effect without --playback ambisonics:N"});
  std::error_code error;
  if (const std::string file = settings.playback.value_or(Playback{}).decoder_file;
      !file.empty() && !std::filesystem::exists(file, error))
    throw InputError(
        fmt::format("--decoder: {} is not one of file, allrad or an existing file", quote(file)));
  if (get_option(study, "--playback").empty()) settings.playback.reset();
  return Scene(std::move(layout), settings);
}

std::optional<FedScene> fed_scene_of(const Study& study, const Scene& scene) {
  if (study.feeds.empty()) return std::nullopt;
  if (study.scene.playback.value_or(Playback{}).kind != Playback::Kind::independent)
    throw InputError("--playback and --feeds do not go together");
  return FedScene(scene, study.feeds, study.feed_order);
}

MapSettings map_settings_of(const Study& study, Warnings& warnings) {
  MapSettings settings = study.map;
  settings.audience_m = audience_outline(study, warnings);
  return settings;
}

Vec3 seat_in(const Study& study, Vec3 seat_m) {
  return seat_m - Vec3{0, 0, seat_m.x * std::tan(radians(study.map.rake_deg))};
}

// Both caches outlive main(), since other threads may still be at work when a host program ends.

Head head_named(const std::string& name) {
  static auto& heads = *new Recent<Head>;
  return heads.get(head_key(name), [&] {
    return name == "kemar" ? Head::kemar() : name == "sphere" ? Head::sphere() : Head::from_sofa(name);
  });
}

Listener listener_of(const Study& study) {
  static auto& listeners = *new Recent<Listener>;
  std::string key = head_key(study.head);
  for (const OptionRow& row : option_rows()) {
    if (row.option.group == "Listener") key += "\n" + row.write(study);
  }
  return listeners.get(key, [&] { return Listener(head_named(study.head), study.listener); });
}

MapRun::MapRun(Study given)
    : study(std::move(given)),
      placed(self_contained(study)),
      scene(scene_of(study)),
      fed(fed_scene_of(study, scene)),
      listener(listener_of(study)) {
  map.settings = map_settings_of(study, map.warnings);
}

void MapRun::compute(const Progress& progress) {
  const Warnings about_audience = map.warnings;
  map.settings.progress = progress;
  map = compute_map(audition(), map.settings);
  merge_warnings(map.warnings, about_audience);
}

Audition MapRun::audition_of(const Scene& other) const {
  return fed ? Audition(fed->model().played_by(other), listener) : Audition(other, listener);
}

}  // namespace dsfs::app
