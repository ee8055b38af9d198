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

Seat Listener::Model::judge(const Scene& scene, Vec3 seat_m, const SpectraAtYaw& spectra_at,
                            GradeInputs* inputs) const {
  Seat seat{.position_m = seat_m, .warnings = scene.model().check_seat(seat_m)};
  seat.field = scene.field(seat_m);
  const auto yaw_deg = [&](int pose) { return poses.faced_deg(seat_m) + poses.offset_deg(pose); };
  std::vector<BandCues> by_band;
  std::vector<PoseCues> cues(poses.count());
  for (int pose = 0; pose < poses.count(); ++pose)
    cues[pose] = broadband(by_band.emplace_back(cues_of(spectra_at(yaw_deg(pose)))));

  // Of yaws that are equally bad but for rounding, as opposite ones often are, the first is reported.
  constexpr double tie = 1e-5;
  const Spread spread = spread_of(scene.arrivals(seat_m), scene.layout().loudspeakers.size());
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
  seat.sweet = is_sweet(seat.ic, seat.ild_db);
  grade_seat(poses, cues, spread, brightness, seat);
  const GradeInputs faced = grade_inputs(poses.judged().front(), cues, spread, brightness);
  if (inputs != nullptr) *inputs = faced;
  merge_warnings(seat.warnings, check_coverage(scene, std::span(&seat_m, 1)));
  merge_warnings(seat.warnings, check_grades(std::span(&faced, 1), bands));
  return seat;
}

}  // namespace dsfs
