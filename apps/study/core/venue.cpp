#include "apps/study/core/venue.hpp"

#include <fmt/format.h>

#include <cmath>

#include "apps/study/core/option_row.hpp"
#include "libdsfs/formats/audience.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/recent.hpp"
#include "libdsfs/room/shapes.hpp"

namespace dsfs::app {
namespace {

constexpr std::size_t kept_heads = 4;
constexpr std::size_t kept_listeners = 4;

/// It changes when the file does.
std::string head_key(const std::string& name) {
  if (name == "kemar" || name == "sphere") return name;
  const std::optional<std::string> stamp = input_stamp(name);
  if (!stamp)
    throw InputError("--hrtf: there is no file " + quote(name) + ", and it is neither kemar nor sphere");
  return name + " " + *stamp;
}

void require_decoder_file(const Playback& playback) {
  if (playback.decoder_file.empty() || input_exists(playback.decoder_file)) return;
  throw InputError(fmt::format("--decoder: {} is not one of file, allrad or an existing file",
                               quote(playback.decoder_file)));
}

void require_block(const std::string& name, const std::vector<AudienceBlock>& blocks) {
  std::vector<std::string> names;
  for (const AudienceBlock& block : blocks) {
    if (block.name == name) return;
    if (!block.name.empty()) names.push_back(block.name);
  }
  throw InputError(fmt::format(
      "--block: the audience has no block {}. {}", quote(name),
      names.empty() ? "Blocks come from the column 'block' of its file" : "It has " + join(names)));
}

}  // namespace

AudienceBlock plain_block(const std::vector<Vec2>& outline_m) {
  AudienceBlock block{.has_heights = false};
  for (const Vec2& corner : outline_m) block.corners_m.push_back({corner.x, corner.y, 0});
  return block;
}

MapSettings map_settings_for(const std::vector<AudienceBlock>& blocks, MapSettings grid) {
  if (blocks.empty()) return grid;
  grid.audience_m = outline_of(blocks.front());
  const bool is_plain_outline =
      blocks.size() == 1 && blocks.front().name.empty() && !blocks.front().has_heights;
  if (!is_plain_outline) grid.blocks = blocks;
  return grid;
}

MapSettings map_settings_of(const Venue& venue) {
  std::vector<AudienceBlock> blocks = venue.audience.blocks;
  const std::string& mapped = venue.audience.mapped_block;
  if (!mapped.empty()) {
    require_block(mapped, blocks);
    std::erase_if(blocks, [&](const AudienceBlock& block) { return block.name != mapped; });
  }
  return map_settings_for(blocks, venue.grid);
}

SceneSettings scene_settings_of(const Venue& venue) {
  SceneSettings settings = venue.scene;
  if (settings.wfs && settings.wfs->distance_ratio == 0) throw InputError("--focused needs --wfs M");
  if (settings.room && room_kind_of(*settings.room) == RoomKind::none) {
    validate_shape(*settings.room);
    throw InputError("--t60 and the other options of a room need --room, as in --room 6x5x3");
  }
  if (settings.playback) require_decoder_file(*settings.playback);
  // A decoder alone is no playback, and leaves the layout's shared feeds as they are.
  if (!venue.stated.contains("--playback")) settings.playback.reset();
  return settings;
}

Scene scene_of(const Venue& venue) { return Scene(venue.layout, scene_settings_of(venue)); }

std::optional<FedScene> fed_scene_of(const Venue& venue, const Scene& scene) {
  if (venue.feeds.empty()) return std::nullopt;
  return FedScene(scene, venue.feeds, venue.feed_settings);
}

Venue with_loudspeakers_of(Venue venue, const Scene& scene) {
  venue.layout = scene.layout();
  if (venue.layout.decoder) venue.layout.decoder->replaces_gains = false;
  venue.scene.gains = GainRule::file;
  venue.stated.erase("--gains");
  venue.scene.aim_m = scene.settings().aim_m;
  venue.scene.aim_elevation_deg = scene.settings().aim_elevation_deg;
  venue.lifts_m.resize(venue.layout.loudspeakers.size());
  venue.origin = nullptr;
  return venue;
}

Vec3 seat_in(const Venue& venue, Vec3 seat_m) {
  return seat_m - Vec3{0, 0, seat_m.x * std::tan(radians(venue.grid.rake_deg))};
}

// Both caches outlive main(), since other threads may still be at work when a host program ends.

Head head_named(const std::string& name) {
  static auto& heads = *new Recent<std::string, Head>(kept_heads);
  return heads.get(head_key(name), [&] {
    if (name == "kemar") return Head::kemar();
    return name == "sphere" ? Head::sphere() : Head::from_sofa(name);
  });
}

Listener listener_of(const Hearing& hearing) {
  static auto& listeners = *new Recent<std::string, Listener>(kept_listeners);
  std::string key = head_key(hearing.head);
  const Study as_options{.listener = hearing.settings};
  for (const OptionRow& row : option_rows()) {
    if (row.option.group == "Listener") key += "\n" + row.write(as_options);
  }
  return listeners.get(key, [&] { return Listener(head_named(hearing.head), hearing.settings); });
}

}  // namespace dsfs::app
