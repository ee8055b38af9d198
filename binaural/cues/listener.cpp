#include "dsfs/listener.hpp"

#include <fmt/core.h>

#include <cmath>
#include <memory>
#include <mutex>
#include <span>
#include <unordered_set>

#include "binaural/cues/listener_model.hpp"
#include "binaural/fast/direction_table.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

std::vector<Vec3> detail::diffuse_directions(DiffuseField field) {
  if (field == DiffuseField::horizontal) return ring_directions(720);
  return field == DiffuseField::spherical ? fibonacci_directions(4000) : fibonacci_directions(2000, 0);
}

Listener::Model::Model(Head given_head, const ListenerSettings& given)
    : head(std::move(given_head)),
      settings(given),
      bands(make_bands(given.low_hz, given.high_hz)),
      warnings(head.warnings()) {
  require_within(settings.yaw_deg.value_or(0), "yaw", {-360, 360});
  require_within(settings.pitch_deg, "pitch", {-180, 180});
  require_within(settings.roll_deg, "roll", {-180, 180});
  require_within(settings.ic_jnd, "the JND of IC", {1e-3, 1});
  require_within(settings.ild_jnd_db, "the JND of ILD", {1e-3, 100});
  if (bands.back().centre_hz >= head.sample_rate_hz() / 2) {
    throw InputError(
        fmt::format("{} ends at {:g} Hz, below the band at {:.0f} Hz; lower the second value of --bands",
                    head.name(), head.sample_rate_hz() / 2, bands.back().centre_hz));
  }
  reference_ild_db.assign(bands.size(), 0);
  if (settings.reference == IldReference::none) return;
  const bool horizontal = settings.reference == IldReference::horizontal;
  const auto directions = diffuse_directions(horizontal ? DiffuseField::horizontal : DiffuseField::spherical);
  reference_ild_db =
      band_cues(horizontal ? diffuse_spectra(head.model(), directions) : room_spectra(), bands).ild_db;
  merge_warnings(warnings, check_directions(directions, "ILD's diffuse reference"));
}

Listener::Model::Model(const Model& whole, const std::vector<std::size_t>& kept_bands)
    : head(whole.head),
      settings(whole.settings),
      bands(picked(whole.bands, kept_bands)),
      reference_ild_db(picked(whole.reference_ild_db, kept_bands)),
      warnings(whole.warnings),
      room_(whole.room_) {}

Listener::Model::~Model() = default;

bool Listener::Model::is_sweet(double ic, double ild_db) const {
  return ic <= settings.ic_jnd && std::abs(ild_db) <= settings.ild_jnd_db;
}

Vec3 Listener::Model::as_seen(Vec3 direction, double yaw_deg) const {
  const Vec3 level = turned(direction, -yaw_deg);
  const Vec3 pitched = turned({level.x, level.z, 0}, -settings.pitch_deg);
  const Vec3 rolled = turned({level.y, pitched.y, 0}, -settings.roll_deg);
  return {pitched.x, rolled.x, rolled.y};
}

EarSpectra Listener::Model::spectra_of(std::span<const Arrival> arrivals, double total_power,
                                       double yaw_deg) const {
  EarSpectra spectra;
  EarResponses responses;
  for (const Arrival& arrival : arrivals) {
    if (arrival.diffuse) {
      spectra.add(room_spectra(), arrival.power / total_power);
      continue;
    }
    head.model().responses(as_seen(arrival.direction, yaw_deg), responses);
    spectra.add(responses, arrival.power / total_power);
  }
  return spectra;
}

BandCues Listener::Model::cues_of(const EarSpectra& spectra) const {
  BandCues cues = band_cues(spectra, bands);
  for (std::size_t b = 0; b < bands.size(); ++b) cues.ild_db[b] -= reference_ild_db[b];
  return cues;
}

Warnings Listener::Model::check_directions(std::span<const Vec3> directions, const std::string& need) const {
  constexpr double tolerated_deg = 15;
  double widest_deg = tolerated_deg + 1e-3;
  std::optional<Vec3> missing;
  std::unordered_set<long> visited;  // Cells of about 2 degrees.
  for (const Vec3& u : directions) {
    if (!visited.insert((std::lround(30 * u.x) * 64 + std::lround(30 * u.y)) * 64 + std::lround(30 * u.z))
             .second)
      continue;
    if (const double gap_deg = head.model().gap_deg(u, widest_deg); gap_deg > widest_deg) {
      widest_deg = gap_deg;
      missing = u;
    }
  }
  if (!missing) return {};
  return {{"hrtf_coverage",
           fmt::format("{} lacks directions needed for {}: azimuth {}, elevation {} is {:.0f} degrees from "
                       "the nearest measured one, which stands in for it",
                       head.name(), need, format_number(azimuth_deg(*missing), 0),
                       format_number(elevation_deg(*missing), 0), widest_deg)}};
}

Warnings Listener::Model::check_coverage(const Scene& scene, std::span<const Vec3> seats_m) const {
  std::vector<Vec3> needed;
  for (const Vec3& seat_m : seats_m) {
    for (const Arrival& arrival : scene.arrivals(seat_m)) {
      for (int k = 0; k < judged_yaws() && arrival.power > 0 && !arrival.diffuse; ++k)
        needed.push_back(as_seen(arrival.direction, yaw_deg(k)));
    }
  }
  Warnings found = check_directions(needed, "this layout");
  if (scene.settings().critical_distance_m)
    merge_warnings(found, check_directions(diffuse_directions(DiffuseField::spherical), "the room"));
  return found;
}

const EarSpectra& Listener::Model::room_spectra() const {
  tbb::collaborative_call_once(room_->made, [&] {
    room_->spectra = diffuse_spectra(head.model(), diffuse_directions(DiffuseField::spherical));
  });
  return room_->spectra;
}

DirectionTable& Listener::Model::table() const {
  std::call_once(table_made_, [&] { table_ = std::make_unique<DirectionTable>(*this); });
  return *table_;
}

Listener::Listener(const Head& head, const ListenerSettings& settings)
    : model_(std::make_shared<Model>(head, settings)) {}

const Head& Listener::head() const { return model_->head; }
const ListenerSettings& Listener::settings() const { return model_->settings; }
const Warnings& Listener::warnings() const { return model_->warnings; }

}  // namespace dsfs
