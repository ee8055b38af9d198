#include "libdsfs/scene/room.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/room/mirrors.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/scene/scattered.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

// Sabine: r_H = sqrt(gamma A / (16 pi)), with A = 0.161 V / T60.
double critical_distance_for(double directivity_factor, double volume_m3, double t60_s) {
  return 0.057 * std::sqrt(directivity_factor * volume_m3 / t60_s);
}

void validate_room(const Room& room) {
  validate_shape(room);
  if (!has_walls(room)) require_within(room.volume_m3, "the room's volume in cubic metres", limits::room);
  if (room.t60_s == OctaveValues{} && has_walls(room)) return;
  if (room.t60_s == OctaveValues{})
    throw InputError("a room by its volume needs its T60: give `room` as VOLUME,T60, or `t60: 0.5`");
  for (const double t60_s : room.t60_s) require_within(t60_s, "the room's T60 in seconds", limits::room);
}

template <class Test>
std::vector<int> channels_where(const Scene::Model& scene, const Test& test) {
  std::vector<int> channels;
  for (std::size_t l = 0; l < scene.sources.size(); ++l) {
    if (test(scene.sources[l])) channels.push_back(scene.layout.loudspeakers[l].channel);
  }
  return channels;
}

/// With a flat floor where a raked one would bury a loudspeaker.
Room as_built(Room room, Scene::Model& scene) {
  if (!room.model.file.empty()) room.rake_deg = 0;
  if (room.rake_deg == 0) return room;
  const std::vector<int> buried = channels_where(scene, [&](const Source& one) {
    return one.position_m.z < raked_floor_m(room.rake_deg, one.position_m.x) - 1e-6;
  });
  if (buried.empty()) return room;
  scene.warnings.push_back(
      {code_of(WarningCode::floor_flat),
       fmt::format(
           "a floor that follows `rake` would bury channel {}, so the floor stays flat under the raked seats",
           list_numbers(buried))});
  room.rake_deg = 0;
  return room;
}

/// A column that is tilted or curved against a wall can stand off it, so only its heights count.
bool fits_in_height(const Source& source, const Walls& walls) {
  const std::vector<Vec3> joints_m = source.radiator->column_shape().joints_m();
  return std::all_of(joints_m.begin(), joints_m.end(), [&](Vec3 own_m) {
    return walls.contains(source.position_m + Vec3{0, 0, own_m.x * source.aim.z + own_m.z * source.up.z});
  });
}

void fit_sources(Scene::Model& scene, const Room& room, const Walls& walls) {
  for (std::size_t l = 0; l < scene.sources.size(); ++l) {
    const Vec3 p = scene.sources[l].position_m;
    if (!walls.contains(p))
      throw InputError(fmt::format(
          "{}: the loudspeaker on channel {}, at {},{},{} from the central seat, is outside {}. {}",
          scene.layout.name, scene.layout.loudspeakers[l].channel, format_number(p.x, 2),
          format_number(p.y, 2), format_number(p.z, 2), name_of(room), hints_on_fit(room, walls)));
    scene.sources[l].in_air_m = walls.off_the_walls(p);
  }
  const auto warn = [&](WarningCode code, const char* finding, const auto& test) {
    if (const std::vector<int> channels = channels_where(scene, test); !channels.empty())
      scene.warnings.push_back({code_of(code), finding + list_numbers(channels)});
  };
  warn(WarningCode::column_outside,
       "columns of this length pass through the floor or the ceiling, and cannot be built: channel ",
       [&](const Source& one) { return !fits_in_height(one, walls); });
  warn(WarningCode::loudspeaker_hidden,
       "a wall hides these from the central seat, and the model has no diffraction: channel ",
       [&](const Source& one) { return walls.blocks_sight(one.in_air_m, {}); });
}

/// Where the room's field is only approximate.
Warnings review_room(const SceneSettings& settings, const std::vector<Source>& sources) {
  const auto all = [&](const auto& test) { return std::all_of(sources.begin(), sources.end(), test); };
  if (!has_room(settings) ||
      (!settings.wfs && all([](const Source& one) { return one.kind->is_real && one.beta == 1; })))
    return {};
  Warnings found{{code_of(WarningCode::room_approximate),
                  "the room's level is that of the direct sound at the critical distance, which holds for "
                  "point sources and is an approximation for these"}};
  if (all([](const Source& one) { return one.beta == 0; })) {
    found.insert(found.begin(), {code_of(WarningCode::room_size_ignored),
                                 "plane waves do not decay, so the room's size and T60 have no effect: its "
                                 "field is always as strong as their direct sound"});
  }
  return found;
}

/// Checks the room against the scene's sources, of which there may be none, and builds its walls if it has
/// any.
void add_enclosure(Scene::Model& scene) {
  const SceneSettings& settings = scene.settings;
  if (settings.room && settings.critical_distance_m)
    throw InputError("`room` and `critical_distance` do not go together");
  if (settings.room) validate_room(*settings.room);
  merge_warnings(scene.warnings, review_room(settings, scene.sources));
  if (!settings.room || !has_walls(*settings.room)) return;
  const auto is_ideal = [](const Source& one) { return !one.kind->is_real || one.stays_point; };
  if (settings.wfs || std::any_of(scene.sources.begin(), scene.sources.end(), is_ideal)) {
    throw InputError(
        "ideal lines, plane waves and WFS have no place in a box or another room with walls. A real line "
        "source is a column: give `source: column` and `length: 2`, or the room by its volume");
  }
  const Room room = as_built(*settings.room, scene);
  scene.enclosure = Enclosure::of(room);
  fit_sources(scene, room, scene.enclosure->walls());
  merge_warnings(scene.warnings, scene.enclosure->warnings);
}

// With walls, r_H^2 = gamma S alpha / (16 pi) only weighs the sources against each other.
double critical_distance_in(const Scene::Model& scene, const Source& source, int band) {
  const double factor = source.radiator->directivity_factor(band);
  const double hz = default_band_hz(band);
  if (const auto& walled = scene.enclosure)
    return std::sqrt(factor * walled->surface_m2 * std::max(value_at(walled->mean_absorption, hz), 0.01) /
                     (16 * pi));
  const auto& room = scene.settings.room;
  return room ? critical_distance_for(factor, room->volume_m3, value_at(room->t60_s, hz))
              : scene.settings.critical_distance_m.value_or(1);
}

using BandPowers = std::array<double, default_band_count>;

/// Returns the field's power at the central seat.
BandPowers scatter(Scene::Model& scene) {
  constexpr int band_at_1_khz = 10;
  const auto drive = [&](const Source& one) {
    return one.variance * std::pow(critical_distance_in(scene, one, band_at_1_khz), 2 - 2 * one.beta);
  };
  scene.scattered_scale = 1e-300;
  for (const Source& source : scene.sources) scene.scattered_scale += drive(source);
  for (Source& source : scene.sources) source.room_drive = drive(source) / scene.scattered_scale;
  scene.scattered = std::make_shared<ScatteredField>(scene.enclosure, scene.sources);
  const ScatteredPowers at_centre =
      scene.scattered->powers_at({}, scene.enclosure->shell->lattice.blend_at({}));
  BandPowers powers{};
  const auto add = [&](const Spectrum& part) {
    for (int b = 0; b < default_band_count; ++b) powers[b] += scene.scattered_scale * part[b];
  };
  for (const Spectrum& cell : at_centre.cells) add(cell);
  add(at_centre.isotropic);
  return powers;
}

}  // namespace

double critical_distance_m(double volume_m3, double t60_s, double directivity) {
  require_within(volume_m3, "the room's volume in cubic metres", limits::room);
  require_within(t60_s, "the room's T60 in seconds", limits::room);
  require_within(directivity, "directivity", {0, 1});
  return critical_distance_for(Radiator({.omni_share = directivity}, 0).directivity_factor(0), volume_m3,
                               t60_s);
}

void detail::add_room(Scene::Model& scene) {
  add_enclosure(scene);
  if (!scene.enclosure) return;
  std::vector<Vec3> sources_m;
  for (const Source& source : scene.sources) sources_m.push_back(source.in_air_m);
  scene.mirrors = std::make_shared<Mirrors>(scene.enclosure, std::move(sources_m));
}

std::shared_ptr<const Enclosure> detail::enclosure_around(const Layout& layout,
                                                          const SceneSettings& settings) {
  Scene::Model scene{.layout = layout, .settings = settings};
  scene.sources = make_sources(layout, settings, scene.warnings);
  add_enclosure(scene);
  return scene.enclosure;
}

// By volume, P = sigma^2 r_H^(-2 beta).
void detail::fill_room(Scene::Model& scene) {
  if (!has_room(scene.settings)) return;
  std::vector<BandPowers> shares(scene.sources.size());
  BandPowers sums{};
  for (std::size_t l = 0; l < shares.size(); ++l) {
    const Source& source = scene.sources[l];
    for (int b = 0; b < default_band_count; ++b) {
      shares[l][b] = source.variance * (source.feed.spectrum ? (*source.feed.spectrum)[b] : 1) *
                     std::pow(critical_distance_in(scene, source, b), -2 * source.beta);
      sums[b] += shares[l][b];
    }
  }
  const BandPowers whole = scene.enclosure ? scatter(scene) : sums;
  for (std::size_t l = 0; l < shares.size(); ++l) {
    for (int b = 0; b < default_band_count; ++b) shares[l][b] *= sums[b] > 0 ? whole[b] / sums[b] : 0;
    scene.sources[l].late = diffuse_arrival(shares[l]);
  }
  scene.late = diffuse_arrival(whole);
}

}  // namespace dsfs
