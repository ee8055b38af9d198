#include "dsfs/scene.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <span>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/gains.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/scene/room.hpp"
#include "libdsfs/scene/wfs.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

void validate_settings(const SceneSettings& settings) {
  require_within(settings.beta.value_or(0), "beta", {-limits::beta, limits::beta});
  if (settings.source == SourceModel::plane && settings.beta.value_or(0) != 0) {
    throw InputError(
        fmt::format("`beta: {}` does not go with plane waves, which do not decay", *settings.beta));
  }
  require_within(settings.directivity, "directivity", {0, 1});
  require_within(settings.critical_distance_m.value_or(1), "the critical distance in metres", limits::room);
  require_within(settings.column_length_m.value_or(1), "a column's length in metres",
                 limits::column_length_m);
  require_within(settings.aim_elevation_deg.value_or(0), "the elevation of the aim", {-90, 90});
  require_within(norm(settings.aim_m.value_or(Vec3{})), "the distance of the aim in metres",
                 limits::coordinate_m);
  if (const double events_per_s = settings.events_per_s.value_or(HUGE_VAL); events_per_s != HUGE_VAL)
    require_within(events_per_s, "the number of events a second", limits::events_per_s);
  if (!settings.wfs) return;
  validate_wfs(*settings.wfs);
}

void add_feeds(Scene::Model& scene) {
  const std::optional<Mixing> mixing = make_mixing(scene.layout, scene.settings, scene.warnings);
  for (std::size_t l = 0; mixing && l < scene.sources.size(); ++l) {
    std::array<double, default_band_count> powers{};
    for (int b = 0; b < default_band_count; ++b) powers[b] = mixing->covariance(l, l, default_band_hz(b));
    scene.sources[l].feed = diffuse_arrival(powers);
  }
  if (mixing && mixing->replaces_gains && scene.settings.gains == GainRule::file) {
    for (Loudspeaker& one : scene.layout.loudspeakers) one.gain = 1;
    merge_warnings(scene.warnings,
                   {{code_of(WarningCode::gains_ignored),
                     scene.layout.name + ": its decoder plays without the loudspeakers' gains, since IEM's "
                                         "plug-ins apply those only through a TransformationMatrix"}});
  }
  if (mixing && mixing->couples_any()) scene.mixing = std::make_shared<Mixing>(*mixing);

  const std::vector<Arrival> at_origin = scene.direct_arrivals({});
  const double latest_s = std::max_element(at_origin.begin(), at_origin.end(), [](auto& a, auto& b) {
                            return a.delay_s < b.delay_s;
                          })->delay_s;
  for (std::size_t l = 0; l < scene.sources.size(); ++l) {
    const double own_s = scene.layout.loudspeakers[l].delay_s;
    scene.sources[l].feed.delay_s = scene.settings.aligned_delays ? latest_s - at_origin[l].delay_s : own_s;
    if (scene.settings.aligned_delays && own_s > 0)
      merge_warnings(scene.warnings, {{code_of(WarningCode::column_replaced),
                                       "`delays: aligned` replaces the layout's own delays"}});
  }
}

void require_plain_points_for_wfs(const Scene::Model& scene) {
  const auto is_plain = [](const Source& one) {
    return one.kind->model == SourceModel::point && !one.stays_point && one.radiator->is_omnidirectional();
  };
  if (scene.settings.beta || !std::all_of(scene.sources.begin(), scene.sources.end(), is_plain))
    throw InputError(
        "`wfs` models a ring of point sources, and goes with none of `source`, `beta` and `directivity`");
}

}  // namespace

Scene::Scene(Layout layout, const SceneSettings& settings) {
  auto& loudspeakers = layout.loudspeakers;
  if (std::all_of(loudspeakers.begin(), loudspeakers.end(),
                  [](const auto& one) { return one.channel == 0; })) {
    for (std::size_t i = 0; i < loudspeakers.size(); ++i) loudspeakers[i].channel = static_cast<int>(i) + 1;
  }
  validate_layout(layout);
  validate_settings(settings);
  Model model{.layout = std::move(layout), .settings = settings};
  model.warnings = model.layout.warnings;
  model.sources = make_sources(model.layout, settings, model.warnings);
  add_room(model);
  if (settings.wfs) {
    require_plain_points_for_wfs(model);
    model.wfs_radius_m = wfs_ring_radius_m(model.layout);
  }
  add_feeds(model);
  std::vector<double> gains = gains_by_rule(model);
  if (!settings.muted_groups.empty()) {
    const std::vector<bool> muted = members_of(model.layout, settings.muted_groups, "`mute`");
    for (std::size_t l = 0; l < gains.size(); ++l) gains[l] = muted[l] ? 0 : gains[l];
    if (std::find(muted.begin(), muted.end(), false) == muted.end())
      throw InputError("`mute` silences every loudspeaker");
  }
  *this = Model::finish(std::move(model), gains);
}

Scene Scene::Model::finish(Model model, std::span<const double> gains) {
  for (std::size_t l = 0; l < gains.size(); ++l) {
    Source& source = model.sources[l];
    model.layout.loudspeakers[l].gain = gains[l];
    source.variance = square(gains[l]) * source.power_scale * source.feed.power;
  }
  fill_room(model);
  model.power_at_origin = total_power(model.arrivals({}));
  if (!(model.power_at_origin > 1e-150 && model.power_at_origin < 1e150))
    throw InputError(model.layout.name +
                     ": every gain is zero, or the gains are too extreme to compute with");
  return Scene(std::make_shared<const Model>(std::move(model)));
}

Scene Scene::Model::with_events(double events_per_s, const Warnings& more) const {
  Model changed = *this;
  changed.settings.events_per_s = events_per_s;
  merge_warnings(changed.warnings, more);
  return Scene(std::make_shared<const Model>(std::move(changed)));
}

const Layout& Scene::layout() const { return model_->layout; }
const SceneSettings& Scene::settings() const { return model_->settings; }
const Warnings& Scene::warnings() const { return model_->warnings; }

std::vector<Arrival> Scene::arrivals(Vec3 seat_m) const {
  const Arrivals by_kind = model_->arrivals(seat_m);
  std::vector<Arrival> all = by_kind.direct;
  by_kind.for_each_indirect([&](const Arrival& arrival) { all.push_back(arrival); });
  return all;
}

std::optional<OctaveValues> Scene::Model::t60_s() const {
  if (enclosure) return enclosure->t60_s;
  if (settings.room) return settings.room->t60_s;
  return std::nullopt;
}

Warnings Scene::Model::check_seat(Vec3 seat_m) const {
  for (const double value : {seat_m.x, seat_m.y, seat_m.z}) {
    require_within(value, "seat position in metres", limits::coordinate_m);
  }
  constexpr double head_radius_m = 0.1;
  const std::string seat = fmt::format("the seat at {:g},{:g},{:g}", seat_m.x, seat_m.y, seat_m.z);
  if (enclosure && !enclosure->walls().contains(seat_m))
    throw InputError(seat + " is outside the room's walls");
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (sources[i].kind->model == SourceModel::plane || norm(sources[i].path_from(seat_m)) >= head_radius_m)
      continue;
    return {{code_of(WarningCode::seat_on_loudspeaker),
             fmt::format("{} is within {} m of channel {}, where the far-field model does not hold", seat,
                         head_radius_m, layout.loudspeakers[i].channel)}};
  }
  return check_within_wfs_ring(seat_m);
}

Warnings Scene::Model::check_within_wfs_ring(Vec3 seat_m) const {
  if (!settings.wfs) return {};
  Warnings found;
  const double distance_m = norm(horizontal(seat_m));
  if (distance_m >= 1.001 * wfs_radius_m || std::abs(seat_m.z) >= 0.03 * wfs_radius_m) {
    found.push_back({code_of(WarningCode::seat_outside_wfs),
                     fmt::format("WFS holds only inside its ring of {:.3g} m and in its plane; other seats "
                                 "get the values of the nearest seat there",
                                 wfs_radius_m)});
  }
  const double foci_radius_m = settings.wfs->distance_ratio * wfs_radius_m;
  if (foci_radius_m < wfs_radius_m && distance_m >= foci_radius_m) {
    found.push_back({code_of(WarningCode::wfs_beyond_focus),
                     fmt::format("from {:.3g} m off centre, some focused waves have passed their focus. The "
                                 "model takes all as converging, so its values there are unreliable",
                                 foci_radius_m)});
  }
  return found;
}

}  // namespace dsfs
