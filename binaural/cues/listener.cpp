#include "dsfs/listener.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <span>
#include <tuple>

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

/// Gives nothing if the head has a measurement near each of the directions.
std::optional<HeadGap> widest_gap(const Head::Model& head, std::span<const Vec3> directions) {
  // Only the first direction in each cell of a cube is looked up. The cells are about 2 degrees wide.
  constexpr int side = 64;
  constexpr double cells_per_unit = 30;
  constexpr double middle = side / 2.0 + 0.5;
  const auto slot = [](double value) { return static_cast<int>(cells_per_unit * value + middle); };
  std::vector<bool> visited(side * side * side);
  HeadGap widest{.distance_deg = tolerated_gap_deg};
  for (const Vec3& u : directions) {
    auto seen = visited[(slot(u.x) * side + slot(u.y)) * side + slot(u.z)];
    if (seen) continue;
    seen = true;
    const double gap_deg = head.gap_deg(u, widest.distance_deg);
    if (gap_deg > widest.distance_deg) widest = {.direction = u, .distance_deg = gap_deg};
  }
  if (widest.distance_deg > tolerated_gap_deg) return widest;
  return std::nullopt;
}

Warnings gap_warnings(const Head& head, const std::optional<HeadGap>& gap, const std::string& need) {
  if (!gap) return {};
  return {
      {code_of(WarningCode::hrtf_coverage),
       fmt::format("{} lacks directions needed for {}: azimuth {}, elevation {} is {:.0f} degrees from the "
                   "nearest measured one, which stands in for it. A fuller head for `hrtf` avoids this",
                   head.name(), need, format_number(azimuth_deg(gap->direction), 0),
                   format_number(elevation_deg(gap->direction), 0), gap->distance_deg)}};
}

/// The share of a seat's power that the room sends from directions that the head lacks. `lacking_of_sphere`
/// is the head's lacking_share().
double indirect_share_in_gaps(const Listener::Model& listener, const Arrivals& arrivals, double yaw_deg,
                              double lacking_of_sphere) {
  double lacking_power = 0;
  arrivals.for_each_indirect([&](const Arrival& arrival) {
    if (arrival.diffuse) {
      lacking_power += arrival.power * lacking_of_sphere;
      return;
    }
    const Vec3 seen = listener.as_seen(arrival.direction, yaw_deg);
    if (listener.head.model().gap_deg(seen, tolerated_gap_deg) > tolerated_gap_deg)
      lacking_power += arrival.power;
  });
  return lacking_power / total_power(arrivals);
}

}  // namespace

void CoverageGaps::merge(const CoverageGaps& other) {
  // The direction decides between gaps of the same width.
  const auto rank = [](const HeadGap& gap) {
    return std::tuple(gap.distance_deg, gap.direction.x, gap.direction.y, gap.direction.z);
  };
  if (other.direct && (!direct || rank(*other.direct) > rank(*direct))) direct = other.direct;
  indirect_share = std::max(indirect_share, other.indirect_share);
}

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

EarSpectra Listener::Model::spectra_of(std::span<const Arrival> waves, double total_power,
                                       double yaw_deg) const {
  EarSpectra spectra;
  EarResponses responses;
  for (const Arrival& wave : waves) {
    head.model().responses(as_seen(wave.direction, yaw_deg), responses);
    spectra.add(responses, bin_powers(wave, 1 / total_power));
  }
  return spectra;
}

void Listener::Model::add_late_spectra(const Arrivals& arrivals, double total_power, double yaw_deg,
                                       EarSpectra& spectra) const {
  for (const Arrival& cell : arrivals.scattered)
    cached<CellSpectra>().add(cell, 1 / total_power, yaw_deg, spectra);
  if (arrivals.isotropic) spectra.add(room_spectra(), bin_powers(*arrivals.isotropic, 1 / total_power));
}

BandCues Listener::Model::cues_of(const EarSpectra& spectra) const {
  BandCues cues = band_cues(spectra, bands);
  for (std::size_t b = 0; b < bands.size(); ++b) cues.ild_db[b] -= reference_ild_db[b];
  return cues;
}

Warnings Listener::Model::check_directions(std::span<const Vec3> directions, const std::string& need) const {
  return gap_warnings(head, widest_gap(head.model(), directions), need);
}

CoverageGaps Listener::Model::find_gaps(const Scene& scene, std::span<const Vec3> seats_m) const {
  std::vector<Vec3> directions;
  directions.reserve(seats_m.size() * poses.judged().size() * scene.layout().loudspeakers.size());
  std::vector<Arrival> direct;
  for (const Vec3& seat_m : seats_m) {
    scene.model().find_direct_arrivals(seat_m, direct);
    const double faced_deg = poses.faced_deg(seat_m);
    for (const Poses::Judged& judged : poses.judged()) {
      const Vec3 ahead = unit_vector(-faced_deg - poses.offset_deg(judged.pose));
      for (const Arrival& arrival : direct) {
        if (arrival.power > 0) directions.push_back(tilted(turned(arrival.direction, ahead), settings));
      }
    }
  }
  CoverageGaps gaps{.direct = widest_gap(head.model(), directions)};
  if (!has_room(scene.settings())) return gaps;

  // The room's share changes slowly from seat to seat, so a few seats stand for all.
  constexpr std::size_t most_room_seats = 8;
  const double lacking_of_sphere = lacking_share(head.model());
  for (std::size_t i = 0; i < seats_m.size(); i += 1 + seats_m.size() / most_room_seats) {
    const double share = indirect_share_in_gaps(*this, scene.model().arrivals(seats_m[i]),
                                                poses.faced_deg(seats_m[i]), lacking_of_sphere);
    gaps.indirect_share = std::max(gaps.indirect_share, share);
  }
  return gaps;
}

Warnings Listener::Model::coverage_warnings(const CoverageGaps& gaps) const {
  Warnings found = gap_warnings(head, gaps.direct, "this layout");
  if (gaps.indirect_share > tolerated_lack) {
    found.push_back({code_of(WarningCode::hrtf_coverage),
                     fmt::format("{} lacks directions needed for the room: up to {:.0f} % of the power comes "
                                 "from over 15 degrees beside any measured one, which stands in for it",
                                 head.name(), 100 * gaps.indirect_share)});
  }
  return found;
}

Warnings Listener::Model::check_coverage(const Scene& scene, std::span<const Vec3> seats_m) const {
  return coverage_warnings(find_gaps(scene, seats_m));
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
