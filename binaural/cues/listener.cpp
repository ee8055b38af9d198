#include "dsfs/listener.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <span>

#include "binaural/cues/cell_spectra.hpp"
#include "binaural/cues/listener_model.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

constexpr double tolerated_gap_deg = 15.001;
/// Of the power. A head that ends at -40 degrees lacks 9 % of an isotropic field.
constexpr double tolerated_lack = 0.2;

/// From the axes of a level head to those of the pitched and rolled one.
Vec3 tilted(Vec3 level, const ListenerSettings& settings) {
  if (settings.pitch_deg == 0 && settings.roll_deg == 0) return level;
  const Vec3 pitched = turned({level.x, level.z, 0}, -settings.pitch_deg);
  const Vec3 rolled = turned({level.y, pitched.y, 0}, -settings.roll_deg);
  return {pitched.x, rolled.x, rolled.y};
}

/// The share of the sphere that the head has no measurement near.
double lacking_share(const Head::Model& head) {
  const std::vector<Vec3> directions = fibonacci_directions(200);
  return static_cast<double>(
             std::count_if(directions.begin(), directions.end(),
                           [&](Vec3 u) { return head.gap_deg(u, tolerated_gap_deg) > tolerated_gap_deg; })) /
         static_cast<double>(directions.size());
}

}  // namespace

std::vector<Vec3> detail::diffuse_directions(DiffuseField field) {
  if (field == DiffuseField::horizontal) return ring_directions(720);
  return field == DiffuseField::spherical ? fibonacci_directions(4000) : fibonacci_directions(2000, 0);
}

Listener::Model::Model(Head given_head, const ListenerSettings& given)
    : head(std::move(given_head)),
      settings(given),
      bands(make_bands(given.low_hz, given.high_hz)),
      warnings(head.warnings()),
      poses(given),
      brightness(brightness_of(bands)) {
  require_within(settings.pitch_deg, "pitch", {-180, 180});
  require_within(settings.roll_deg, "roll", {-180, 180});
  require_within(settings.ic_jnd, "the JND of IC", {1e-3, 1});
  require_within(settings.ild_jnd_db, "the JND of ILD", {1e-3, 100});
  if (bands.back().centre_hz >= head.sample_rate_hz() / 2) {
    throw InputError(
        fmt::format("{} ends at {:g} Hz, below the band at {:.0f} Hz; lower the second value of `bands`",
                    head.name(), head.sample_rate_hz() / 2, bands.back().centre_hz));
  }
  reference_ild_db.assign(bands.size(), 0);
  if (settings.reference == IldReference::none) return;
  const bool horizontal = settings.reference == IldReference::horizontal;
  const auto directions = diffuse_directions(horizontal ? DiffuseField::horizontal : DiffuseField::spherical);
  const EarSpectra field = horizontal ? diffuse_spectra(head.model(), directions) : room_spectra();
  for (std::size_t b = 0; b < bands.size(); ++b)
    reference_ild_db[b] = power_to_db(band_power(field.left, bands[b]) / band_power(field.right, bands[b]));
  if (horizontal || lacking_share(head.model()) > tolerated_lack)
    merge_warnings(warnings, check_directions(directions, "ILD's diffuse reference"));
}

Listener::Model::Model(const Model& whole, const std::vector<std::size_t>& kept_bands)
    : head(whole.head),
      settings(whole.settings),
      bands(picked(whole.bands, kept_bands)),
      reference_ild_db(picked(whole.reference_ild_db, kept_bands)),
      warnings(whole.warnings),
      poses(whole.poses),
      brightness(brightness_of(bands)),
      room_(whole.room_) {}

Listener::Model::~Model() = default;

Vec3 Listener::Model::as_seen(Vec3 direction, double yaw_deg) const {
  return tilted(turned(direction, -yaw_deg), settings);
}

EarSpectra Listener::Model::spectra_of(std::span<const Arrival> arrivals, double total_power,
                                       double yaw_deg) const {
  EarSpectra spectra;
  EarResponses responses;
  for (const Arrival& arrival : arrivals) {
    if (arrival.scattered) {
      cached<CellSpectra>().add(arrival, 1 / total_power, yaw_deg, spectra);
      continue;
    }
    if (arrival.diffuse) {
      spectra.add(room_spectra(), bin_powers(arrival, 1 / total_power));
      continue;
    }
    head.model().responses(as_seen(arrival.direction, yaw_deg), responses);
    spectra.add(responses, bin_powers(arrival, 1 / total_power));
  }
  return spectra;
}

BandCues Listener::Model::cues_of(const EarSpectra& spectra) const {
  BandCues cues = band_cues(spectra, bands);
  for (std::size_t b = 0; b < bands.size(); ++b) cues.ild_db[b] -= reference_ild_db[b];
  return cues;
}

Warnings Listener::Model::check_directions(std::span<const Vec3> directions, const std::string& need) const {
  double widest_deg = tolerated_gap_deg;
  std::optional<Vec3> missing;
  constexpr int side = 64;  // Of a cube of cells that are about 2 degrees wide.
  std::vector<bool> visited(side * side * side);
  const auto slot = [](double value) { return static_cast<int>(30 * value + 32.5); };
  for (const Vec3& u : directions) {
    auto seen = visited[(slot(u.x) * side + slot(u.y)) * side + slot(u.z)];
    if (seen) continue;
    seen = true;
    if (const double gap_deg = head.model().gap_deg(u, widest_deg); gap_deg > widest_deg) {
      widest_deg = gap_deg;
      missing = u;
    }
  }
  if (!missing) return {};
  return {
      {code_of(WarningCode::hrtf_coverage),
       fmt::format("{} lacks directions needed for {}: azimuth {}, elevation {} is {:.0f} degrees from the "
                   "nearest measured one, which stands in for it. A fuller head for `hrtf` avoids this",
                   head.name(), need, format_number(azimuth_deg(*missing), 0),
                   format_number(elevation_deg(*missing), 0), widest_deg)}};
}

Warnings Listener::Model::check_coverage(const Scene& scene, std::span<const Vec3> seats_m) const {
  std::vector<Vec3> direct;
  direct.reserve(seats_m.size() * poses.judged().size() * scene.layout().loudspeakers.size());
  double lacking = 0;
  const double lacking_of_sphere = has_room(scene.settings()) ? lacking_share(head.model()) : 0;
  for (std::size_t i = 0; i < seats_m.size(); ++i) {
    const std::vector<Arrival> arrivals = scene.arrivals(seats_m[i]);
    const double faced_deg = poses.faced_deg(seats_m[i]);
    for (const Poses::Judged& judged : poses.judged()) {
      const Vec3 ahead = unit_vector(-faced_deg - poses.offset_deg(judged.pose));
      for (const Arrival& arrival : std::span(arrivals).first(scene.layout().loudspeakers.size())) {
        if (arrival.power > 0) direct.push_back(tilted(turned(arrival.direction, ahead), settings));
      }
    }
    // The room's share changes slowly from seat to seat.
    if (i % (1 + seats_m.size() / 8) != 0) continue;
    double lacking_power = 0;
    for (const Arrival& arrival : std::span(arrivals).subspan(scene.layout().loudspeakers.size())) {
      lacking_power += arrival.power * (arrival.diffuse ? lacking_of_sphere
                                        : head.model().gap_deg(as_seen(arrival.direction, faced_deg),
                                                               tolerated_gap_deg) > tolerated_gap_deg
                                            ? 1
                                            : 0);
    }
    lacking = std::max(lacking, lacking_power / scene.model().total_power(arrivals));
  }
  Warnings found = check_directions(direct, "this layout");
  if (lacking > tolerated_lack) {
    found.push_back({code_of(WarningCode::hrtf_coverage),
                     fmt::format("{} lacks directions needed for the room: up to {:.0f} % of the power comes "
                                 "from over 15 degrees beside any measured one, which stands in for it",
                                 head.name(), 100 * lacking)});
  }
  return found;
}

const EarSpectra& Listener::Model::room_spectra() const {
  tbb::collaborative_call_once(room_->made, [&] {
    room_->spectra = diffuse_spectra(head.model(), diffuse_directions(DiffuseField::spherical));
  });
  return room_->spectra;
}

Listener::Listener(const Head& head, const ListenerSettings& settings)
    : model_(std::make_shared<Model>(head, settings)) {}

const Head& Listener::head() const { return model_->head; }
const ListenerSettings& Listener::settings() const { return model_->settings; }
const Warnings& Listener::warnings() const { return model_->warnings; }

}  // namespace dsfs
