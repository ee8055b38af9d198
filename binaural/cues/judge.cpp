#include <cmath>
#include <numeric>
#include <span>

#include "binaural/cues/listener_model.hpp"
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
  const std::vector<Arrival> arrivals = scene.arrivals(seat_m);
  const auto first_indirect = arrivals.begin() + std::ssize(scene.layout().loudspeakers);
  const std::vector<Arrival> direct(arrivals.begin(), first_indirect);
  return {[this, direct, power = scene.model().total_power(direct)](double yaw_deg) {
            return spectra_of(direct, power, yaw_deg);
          },
          {first_indirect, arrivals.end()}};
}

Seat Listener::Model::judge(const Scene& scene, Vec3 seat_m, const SeatSound& sound,
                            GradeInputs* inputs) const {
  Seat seat{.position_m = seat_m, .warnings = scene.model().check_seat(seat_m)};
  seat.field = scene.field(seat_m);
  const std::vector<Arrival> arrivals = scene.arrivals(seat_m);
  const auto direct_arrivals = std::span(arrivals).first(scene.layout().loudspeakers.size());
  const double power = scene.model().total_power(arrivals);
  const bool in_room = !sound.indirect.empty();

  const auto yaw_deg = [&](int pose) { return poses.faced_deg(seat_m) + poses.offset_deg(pose); };
  std::vector<BandCues> by_band;
  std::vector<PoseCues> cues;
  std::vector<PoseCues> direct_cues;
  for (int pose = 0; pose < poses.count(); ++pose) {
    const EarSpectra direct = sound.direct(yaw_deg(pose));
    EarSpectra whole = spectra_of(sound.indirect, power, yaw_deg(pose));
    whole.add(direct, scene.model().total_power(direct_arrivals) / power);
    cues.push_back(broadband(by_band.emplace_back(cues_of(whole))));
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
  const Heard whole{cues, spread_of(arrivals, direct_arrivals.size())};
  const Heard direct{direct_cues, spread_of(direct_arrivals, direct_arrivals.size())};
  grade_seat(poses, whole, in_room ? &direct : nullptr, brightness, seat);
  seat.enveloped = seat.sweet && verdict.surrounds(seat.direct_envelopment);
  const GradeInputs faced = grade_inputs(poses.judged().front(), cues, whole.spread, brightness);
  const GradeInputs faced_direct =
      grade_inputs(poses.judged().front(), direct_cues, direct.spread, brightness);
  if (inputs != nullptr) *inputs = faced;
  merge_warnings(seat.warnings, check_coverage(scene, std::span(&seat_m, 1)));
  merge_warnings(seat.warnings, check_grades(std::span(&faced, 1), std::span(&faced_direct, 1), bands));
  return seat;
}

}  // namespace dsfs
