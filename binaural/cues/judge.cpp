#include <cmath>
#include <numeric>
#include <span>

#include "binaural/cues/full_drive.hpp"
#include "binaural/cues/listener_model.hpp"
#include "binaural/cues/sparseness.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

PoseCues broadband(const BandCues& cues) {
  const double sum_of_squares =
      std::inner_product(cues.ild_db.begin(), cues.ild_db.end(), cues.ild_db.begin(), 0.0);
  return {static_cast<float>(mean(cues.ic)), static_cast<float>(mean(cues.ild_db)),
          static_cast<float>(std::sqrt(sum_of_squares / static_cast<double>(cues.ild_db.size())))};
}

}  // namespace

SeatSound Listener::Model::independent_sound(const Scene& scene, Vec3 seat_m) const {
  Arrivals arrivals = scene.model().arrivals(seat_m);
  auto direct_spectra = [this, direct = arrivals.direct](double yaw_deg) {
    return spectra_of(direct, total_power(direct), yaw_deg);
  };
  return {.direct = std::move(direct_spectra), .arrivals = std::move(arrivals)};
}

Seat Listener::Model::judge(const Scene& scene, Vec3 seat_m, const SeatSound& sound,
                            GradeInputs* inputs) const {
  Seat seat{.position_m = seat_m, .warnings = scene.model().check_seat(seat_m)};
  seat.field = scene.field(seat_m);
  if (const std::optional<FullDrive> drive = full_drive_of(scene, seat.warnings))
    seat.spl_db = drive->central_spl_db + seat.field.level_db;
  // Powers and directions are those of the scene, whatever spectra the feeds gave to the sound.
  const Arrivals arrivals = scene.model().arrivals(seat_m);
  const double power = total_power(arrivals);
  const bool in_room = arrivals.has_room();

  const auto yaw_deg = [&](int pose) { return poses.faced_deg(seat_m) + poses.offset_deg(pose); };
  std::vector<BandCues> by_band;
  std::vector<PoseCues> cues;
  std::vector<PoseCues> direct_cues;
  for (int pose = 0; pose < poses.count(); ++pose) {
    const EarSpectra direct = sound.direct(yaw_deg(pose));
    EarSpectra whole = spectra_of(sound.arrivals.mirrored, power, yaw_deg(pose));
    add_late_spectra(sound.arrivals, power, yaw_deg(pose), whole);
    whole.add(direct, total_power(arrivals.direct) / power);
    by_band.push_back(cues_of(whole));
    cues.push_back(broadband(by_band.back()));
    direct_cues.push_back(in_room ? broadband(cues_of(direct)) : cues.back());
  }

  // Of yaws that are equally bad but for rounding, as opposite ones often are, the first is reported.
  constexpr double tie = 1e-5;

  seat.bands.centre_hz = by_band.front().centre_hz;
  for (const Poses::Judged& judged : poses.judged()) {
    const BandCues& here = by_band[judged.pose];
    if (seat.bands.ic.empty() || mean(here.ic) > seat.ic + tie) {
      seat.ic = mean(here.ic);
      seat.ic_yaw_deg = yaw_deg(judged.pose);
      seat.bands.ic = here.ic;
    }
    if (seat.bands.ild_db.empty() || std::abs(mean(here.ild_db)) > std::abs(seat.ild_db) + tie) {
      seat.ild_db = mean(here.ild_db);
      seat.ild_yaw_deg = yaw_deg(judged.pose);
      seat.bands.ild_db = here.ild_db;
    }
  }
  seat.sweet = verdict.is_sweet(seat.ic, seat.ild_db);
  const SpreadSums direct_spread = SpreadSums::of_direct(arrivals.direct);
  SpreadSums whole_spread = direct_spread;
  whole_spread.add_indirect(arrivals);
  const Heard whole{.poses = cues, .spread = whole_spread.spread()};
  const Heard direct{.poses = direct_cues, .spread = direct_spread.spread()};
  const Heard* const direct_in_room = in_room ? &direct : nullptr;
  grade_seat(poses, whole, direct_in_room, brightness, density_factor(scene.settings()), seat);
  seat.enveloped = seat.sweet && verdict.surrounds(seat.direct_envelopment);

  const FacedInputs faced = faced_inputs(poses, whole, direct_in_room, brightness);
  if (inputs != nullptr) *inputs = faced.whole;
  merge_warnings(seat.warnings, check_coverage(scene, std::span(&seat_m, 1)));
  merge_warnings(seat.warnings,
                 extrapolation_warnings(find_extrapolation(std::span(&faced, 1)), bands, WarningAbout::seat));
  return seat;
}

}  // namespace dsfs
