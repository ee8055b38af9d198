#include "apps/study/core/column_curves.hpp"

#include <cmath>

#include "binaural/map/audience_curve.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// A column bends towards its own bottom. With a larger roll, that is no longer towards the near seats.
constexpr double largest_roll_for_curve_deg = 30;

bool hangs_upright(const Loudspeaker& column) {
  constexpr double turn_deg = 360;
  return std::abs(std::remainder(column.roll_deg, turn_deg)) <= largest_roll_for_curve_deg;
}

}  // namespace

void curve_columns_for_audience(const std::vector<CurveRequest>& requests, const Seating& seating,
                                Venue& venue) {
  const std::shared_ptr<const Enclosure> enclosure = enclosure_around(venue.layout, scene_settings_of(venue));
  const Walls* const walls = enclosure ? &enclosure->walls() : nullptr;
  std::vector<int> rolled;
  std::vector<int> without_ears;
  std::vector<int> with_other_elevation;
  for (std::size_t l = 0; l < requests.size(); ++l) {
    if (!requests[l].is_for_audience) continue;
    Loudspeaker& column = venue.layout.loudspeakers[l];
    if (!hangs_upright(column)) {
      rolled.push_back(column.channel);
      continue;
    }
    const Vec3 bearing = with_elevation(column.aim.value_or(-1 * column.position_m), 0);
    const std::optional<AudienceCurve> curve =
        curve_for_audience(seating, walls, column.position_m, azimuth_deg(bearing),
                           {.boxes = requests[l].boxes.value_or(default_boxes)});
    if (!curve) {
      without_ears.push_back(column.channel);
      continue;
    }
    column.aim = with_elevation(bearing, curve->elevation_deg);
    column.splay_deg = curve->splay_deg;
    if (requests[l].has_given_elevation) with_other_elevation.push_back(column.channel);
  }

  const auto warn = [&](WarningCode code, const std::string& finding, const std::vector<int>& channels) {
    if (!channels.empty()) venue.option_warnings.push_back({code_of(code), finding + list_numbers(channels)});
  };
  warn(WarningCode::column_straight,
       "these columns see no ears below them on the bearing of their aim, and stay straight; hang them "
       "higher, or aim them at the audience: channel ",
       without_ears);
  warn(WarningCode::column_straight,
       "these columns are rolled too far to be curved for the audience, and stay straight: channel ", rolled);
  warn(WarningCode::option_ignored,
       "--aim-elevation has no effect where `splay: audience` tilts the column: channel ",
       with_other_elevation);
}

}  // namespace dsfs::app
