#include "dsfs/scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/gains.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/scene/room.hpp"
#include "libdsfs/scene/wfs.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

/// From the seat to the nearest point of the source.
Vec3 path_to(const Source& source, Vec3 seat_m) {
  const Vec3 path = source.position_m - seat_m;
  return path - dot(path, source.line_axis) * source.line_axis;
}

Source make_source(const Loudspeaker& loudspeaker, const SceneSettings& settings) {
  const Vec3 position = loudspeaker.position_m;
  Source source{.position_m = position, .model = settings.source, .outward = direction_of(position)};
  if ((source.model == SourceModel::line && !at_ear_height(position)) ||
      (source.model == SourceModel::tangent_line && norm(horizontal(position)) < least_distance_m)) {
    source.model = SourceModel::point;
  }
  if (source.model == SourceModel::line) source.line_axis = {0, 0, 1};
  if (source.model == SourceModel::tangent_line)
    source.line_axis = direction_of({-position.y, position.x, 0});
  source.facing = direction_of(path_to(source, {}));
  const double physical_beta = source.model == SourceModel::point ? 1 : 0.5;
  source.beta = source.model == SourceModel::plane ? 0
                : settings.wfs                     ? 1
                               : settings.beta.value_or(loudspeaker.beta.value_or(physical_beta));
  return source;
}

// P = sigma^2 r0 / r^2 for a point among lines at the mean distance r0.
void scale_points_among_lines(std::vector<Source>& sources, SourceModel asked) {
  double lines = 0;
  double distance_m = 0;
  double beta = 0;
  for (const Source& source : sources) {
    if (source.model != asked) continue;
    ++lines;
    distance_m += std::max(norm(path_to(source, {})), least_distance_m);
    beta += source.beta;
  }
  for (Source& source : sources) {
    if (source.model != asked && lines > 0)
      source.power_scale = std::pow(distance_m / lines, 2 * (source.beta - beta / lines));
  }
}

void add_sources(Scene::Model& scene) {
  std::vector<int> still_points;
  std::vector<int> overridden;
  for (const Loudspeaker& loudspeaker : scene.layout.loudspeakers) {
    const Source& source = scene.sources.emplace_back(make_source(loudspeaker, scene.settings));
    if (source.model != scene.settings.source) still_points.push_back(loudspeaker.channel);
    if (loudspeaker.beta && *loudspeaker.beta != source.beta) overridden.push_back(loudspeaker.channel);
  }
  scale_points_among_lines(scene.sources, scene.settings.source);
  if (!still_points.empty()) {
    merge_warnings(scene.warnings,
                   {{"stays_point_source",
                     "too far off the horizon to be line sources, and modelled as points: channel " +
                         list_numbers(still_points)}});
  }
  if (!overridden.empty()) {
    merge_warnings(scene.warnings,
                   {{"beta_overridden",
                     "the settings replace the layout's own beta for channel " + list_numbers(overridden)}});
  }
}

void validate_settings(const SceneSettings& settings) {
  require_within(settings.beta.value_or(0), "beta", {-limits::beta, limits::beta});
  if (settings.source == SourceModel::plane && settings.beta.value_or(0) != 0) {
    throw InputError(
        fmt::format("--beta {} does not go with plane waves, which do not decay", *settings.beta));
  }
  require_within(settings.directivity, "directivity", {0, 1});
  require_within(settings.critical_distance_m.value_or(1), "the critical distance in metres", room_range);
  if (!settings.wfs) return;
  validate_wfs(*settings.wfs);
  if (settings.beta || settings.source != SourceModel::point || settings.directivity != 1)
    throw InputError(
        "--wfs models a ring of point sources, and goes with none of --source, --beta and --directivity");
}

/// r^(-2 beta). The physical cases avoid pow(), which would dominate a map.
double decay(double distance_m, double beta) {
  if (beta == 1) return 1 / square(distance_m);
  return beta == 0.5 ? 1 / distance_m : beta == 0 ? 1 : std::pow(distance_m, -2 * beta);
}

Arrival arrival_from(const Source& source, Vec3 seat_m) {
  const Vec3 path = path_to(source, seat_m);
  if (source.model == SourceModel::plane) {
    return {source.outward, source.variance, dot(path, source.outward) / speed_of_sound_m_s};
  }
  const double distance_m = norm(path);
  return {distance_m > 1e-9 ? (1 / distance_m) * path : source.outward,
          source.variance * decay(std::max(distance_m, least_distance_m), source.beta),
          distance_m * (1 / speed_of_sound_m_s)};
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
  auto model = std::make_shared<Model>(Model{.layout = std::move(layout), .settings = settings});
  model->warnings = model->layout.warnings;
  if (settings.wfs) model->wfs_radius_m = wfs_ring_radius_m(model->layout);
  add_sources(*model);
  const std::vector<double> gains = gains_by_rule(*model);
  for (std::size_t i = 0; i < gains.size(); ++i) {
    model->layout.loudspeakers[i].gain = gains[i];
    model->sources[i].variance = square(gains[i]) * model->sources[i].power_scale;
  }
  add_room(*model);
  model_ = model;
  model->power_at_origin = model->total_power(arrivals({}));
  if (!(model->power_at_origin > 1e-150 && model->power_at_origin < 1e150)) {
    throw InputError(model->layout.name +
                     ": every gain is zero, or the gains are too extreme to compute with");
  }
}

const Layout& Scene::layout() const { return model_->layout; }
const SceneSettings& Scene::settings() const { return model_->settings; }
const Warnings& Scene::warnings() const { return model_->warnings; }

std::vector<Arrival> Scene::arrivals(Vec3 seat_m) const {
  std::vector<Arrival> found;
  model_->find_arrivals(seat_m, found);
  return found;
}

Field Scene::field(Vec3 seat_m) const { return model_->field_of(arrivals(seat_m)); }

void Scene::Model::find_arrivals(Vec3 seat_m, std::vector<Arrival>& arrivals) const {
  arrivals.resize(sources.size() + (settings.critical_distance_m ? 1 : 0));
  if (settings.critical_distance_m) arrivals.back() = {.power = room_power, .diffuse = true};
  if (settings.wfs) {
    for (std::size_t i = 0; i < sources.size(); ++i) {
      arrivals[i] = wfs_arrival(*settings.wfs, sources[i].outward, wfs_radius_m, seat_m);
      arrivals[i].power *= sources[i].variance / square(wfs_radius_m);
    }
    return;
  }
  for (std::size_t i = 0; i < sources.size(); ++i) arrivals[i] = arrival_from(sources[i], seat_m);
  const double a = settings.directivity;
  for (std::size_t i = 0; i < sources.size() && a != 1; ++i)
    arrivals[i].power *= square(a + (1 - a) * dot(arrivals[i].direction, sources[i].facing));
}

std::vector<Arrival> Scene::Model::direct_arrivals(Vec3 seat_m) const {
  std::vector<Arrival> arrivals;
  find_arrivals(seat_m, arrivals);
  arrivals.resize(sources.size());
  return arrivals;
}

double Scene::Model::total_power(std::span<const Arrival> arrivals) const {
  double power = 0;
  for (const Arrival& arrival : arrivals) power += arrival.power;
  return std::max(power, 1e-200);
}

// w = sum P, I = -sum P u, psi = 1 - |I| / w
Field Scene::Model::field_of(std::span<const Arrival> arrivals) const {
  const double power = total_power(arrivals);
  Vec3 intensity;
  for (const Arrival& arrival : arrivals) intensity = intensity - arrival.power * arrival.direction;
  intensity = (1 / power) * intensity;
  return {power_to_db(power / power_at_origin), std::max(0.0, 1 - norm(intensity)), intensity};
}

Warnings Scene::Model::check_seat(Vec3 seat_m) const {
  for (const double value : {seat_m.x, seat_m.y, seat_m.z}) {
    require_within(value, "seat position in metres", limits::coordinate_m);
  }
  constexpr double head_radius_m = 0.1;
  const std::string seat = fmt::format("the seat at {:g},{:g},{:g}", seat_m.x, seat_m.y, seat_m.z);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (sources[i].model == SourceModel::plane || norm(path_to(sources[i], seat_m)) >= head_radius_m)
      continue;
    return {{"seat_on_loudspeaker",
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
    found.push_back(
        {"seat_outside_wfs", fmt::format("WFS holds only inside its ring of {:.3g} m and in its plane; "
                                         "other seats get the values of the nearest seat there",
                                         wfs_radius_m)});
  }
  const double foci_radius_m = settings.wfs->distance_ratio * wfs_radius_m;
  if (foci_radius_m < wfs_radius_m && distance_m >= foci_radius_m) {
    found.push_back({"wfs_beyond_focus",
                     fmt::format("from {:.3g} m off centre, some focused waves have passed their focus. The "
                                 "model takes all as converging, so its values there are unreliable",
                                 foci_radius_m)});
  }
  return found;
}

}  // namespace dsfs
