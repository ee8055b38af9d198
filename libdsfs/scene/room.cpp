#include "libdsfs/scene/room.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

constexpr double sabine_s_per_m = 0.161;  // 24 ln(10) / c
/// Even the wedges of an anechoic chamber absorb no more.
constexpr double most_absorption = 0.99;

// Sabine: r_H = sqrt(gamma A / (16 pi)), with A = 0.161 V / T60.
double critical_distance_for(double directivity_factor, double volume_m3, double t60_s) {
  return 0.057 * std::sqrt(directivity_factor * volume_m3 / t60_s);
}

double surface_m2(Vec3 size_m) {
  return 2 * (size_m.x * size_m.y + size_m.y * size_m.z + size_m.z * size_m.x);
}

// Eyring: 1 - alpha = exp(-0.161 V / (S T60))
double reflected_share(Vec3 size_m, double t60_s) {
  return std::exp(-sabine_s_per_m * size_m.x * size_m.y * size_m.z / (surface_m2(size_m) * t60_s));
}

void validate_room(const Room& room) {
  for (const double t60_s : room.t60_s) require_within(t60_s, "the room's T60 in seconds", limits::room);
  if (!room.size_m) {
    if (room.seat_m) throw InputError("`room_seat` needs a box, as in `room: 6x5x3,0.3`");
    return require_within(room.volume_m3, "the room's volume in cubic metres", limits::room);
  }
  const Vec3 size_m = *room.size_m;
  for (const double side_m : {size_m.x, size_m.y, size_m.z})
    require_within(side_m, "the room's size in metres", limits::size_m);
  const double shortest_s = std::log(reflected_share(size_m, 1)) / std::log(1 - most_absorption);
  const double t60_s = *std::min_element(room.t60_s.begin(), room.t60_s.end());
  if (t60_s >= shortest_s) return;
  throw InputError(fmt::format(
      "`room`: a T60 of {:g} s is too short for a box of {:g}x{:g}x{:g} m, whose walls would have to absorb "
      "over {:g} %. It must be {:.3g} s or more; for a free field, leave out the room",
      t60_s, size_m.x, size_m.y, size_m.z, 100 * most_absorption, shortest_s));
}

}  // namespace

double critical_distance_m(double volume_m3, double t60_s, double directivity) {
  require_within(volume_m3, "the room's volume in cubic metres", limits::room);
  require_within(t60_s, "the room's T60 in seconds", limits::room);
  require_within(directivity, "directivity", {0, 1});
  return critical_distance_for(Radiator({.omni_share = directivity}, 0).directivity_factor(0), volume_m3,
                               t60_s);
}

bool Walls::hold(Vec3 position_m) const {
  constexpr double slack_m = 1e-6;
  const Vec3 above = position_m - low_m;
  const Vec3 below = high_m - position_m;
  return std::min({above.x, above.y, above.z, below.x, below.y, below.z}) >= -slack_m;
}

std::optional<Walls> detail::make_walls(const Layout& layout, const SceneSettings& settings,
                                        const std::vector<Source>& sources) {
  if (settings.room && settings.critical_distance_m)
    throw InputError("`room` and `critical_distance` do not go together");
  if (settings.room) validate_room(*settings.room);
  if (!settings.room || !settings.room->size_m) return std::nullopt;
  if (settings.wfs || std::any_of(sources.begin(), sources.end(),
                                  [](const Source& one) { return !one.kind->is_real || one.stays_point; })) {
    throw InputError(
        "ideal lines, plane waves and WFS have no place in a box. A real line source is a column: give "
        "`source: column` and `length: 2`, or the room by its volume");
  }
  const Vec3 size_m = *settings.room->size_m;
  const Vec3 seat_m = settings.room->seat_m.value_or(Vec3{size_m.x / 2, size_m.y / 2, seated_ear_height_m});
  Walls walls{-1 * seat_m, size_m - seat_m};
  const std::string box = fmt::format("outside the box of {:g}x{:g}x{:g} m", size_m.x, size_m.y, size_m.z);
  if (!std::isfinite(norm(seat_m)) || !walls.hold({}))
    throw InputError(fmt::format("`room_seat`: the central seat at {:g},{:g},{:g} is {}", seat_m.x, seat_m.y,
                                 seat_m.z, box));
  for (const Loudspeaker& one : layout.loudspeakers) {
    const Vec3 p = one.position_m;
    if (walls.hold(p)) continue;
    throw InputError(fmt::format(
        "{}: the loudspeaker on channel {}, at {},{},{} from the central seat, is {}. The walls are at x = "
        "{:g} and {:g}, y = {:g} and {:g}, z = {:g} and {:g}; check the layout's size, `room` and "
        "`room_seat`",
        layout.name, one.channel, format_number(p.x, 2), format_number(p.y, 2), format_number(p.z, 2), box,
        walls.low_m.x, walls.high_m.x, walls.low_m.y, walls.high_m.y, walls.low_m.z, walls.high_m.z));
  }
  for (int b = 0; b < default_band_count; ++b)
    walls.reflected[b] =
        static_cast<float>(reflected_share(size_m, value_at(settings.room->t60_s, default_band_hz(b))));
  return walls;
}

// By volume, P = sigma^2 r_H^(-2 beta). In a box, whose first reflections are arrivals of their own,
// P = sigma^2 16 pi (1 - alpha)^2 / (gamma S alpha).
Arrival detail::late_arrival(const Source& source, const SceneSettings& settings) {
  std::array<double, default_band_count> powers{};
  for (int b = 0; b < default_band_count && has_room(settings); ++b) {
    const double factor = source.radiator->directivity_factor(b);
    double distance_m = settings.critical_distance_m.value_or(0);
    if (settings.room) {
      const Room& room = *settings.room;
      const double t60_s = value_at(room.t60_s, default_band_hz(b));
      const double kept = room.size_m ? reflected_share(*room.size_m, t60_s) : 0;
      distance_m = room.size_m ? std::sqrt(factor * surface_m2(*room.size_m) * (1 - kept) / (16 * pi)) / kept
                               : critical_distance_for(factor, room.volume_m3, t60_s);
    }
    powers[b] = source.variance * (source.feed.spectrum ? (*source.feed.spectrum)[b] : 1) *
                std::pow(distance_m, -2 * source.beta);
  }
  return diffuse_arrival(powers);
}

Warnings detail::review_columns(const Walls& walls, const Layout& layout,
                                const std::vector<Source>& sources) {
  std::vector<int> channels;
  for (std::size_t l = 0; l < sources.size(); ++l) {
    // A column that is tilted against a wall can stand off it, so only its height counts.
    const Vec3 half_m{0, 0, sources[l].radiator->length_m() / 2 * sources[l].up.z};
    if (!walls.hold(sources[l].position_m + half_m) || !walls.hold(sources[l].position_m - half_m))
      channels.push_back(layout.loudspeakers[l].channel);
  }
  if (channels.empty()) return {};
  return {
      {code_of(WarningCode::column_outside),
       fmt::format(
           "columns of this length pass through the floor or the ceiling, and cannot be built: channel {}",
           list_numbers(channels))}};
}

Warnings detail::review_room(const SceneSettings& settings, const std::vector<Source>& sources) {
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

}  // namespace dsfs
