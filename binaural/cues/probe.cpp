#include <algorithm>
#include <numeric>

#include "binaural/cues/listener_model.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

EnvelopmentInputs Listener::Model::judge(const SpectraAtYaw& spectra_at, Seat& seat) const {
  // Of yaws that are equally bad but for rounding, as opposite ones often are, the first is reported.
  constexpr double tie = 1e-5;
  EnvelopmentInputs inputs;
  for (int k = 0; k < yaw_count; ++k) {
    const BandCues cues = cues_of(spectra_at(yaw_deg(k)));
    inputs.ic = std::max(inputs.ic, mean(cues.ic));
    if (k >= judged_yaws()) continue;
    const double sum_of_squares =
        std::inner_product(cues.ild_db.begin(), cues.ild_db.end(), cues.ild_db.begin(), 0.0);
    inputs.ild_rms_db =
        std::max(inputs.ild_rms_db, std::sqrt(sum_of_squares / static_cast<double>(bands.size())));
    seat.bands.centre_hz = cues.centre_hz;
    if (k == 0 || mean(cues.ic) > seat.ic + tie) {
      seat.ic = mean(cues.ic);
      seat.ic_yaw_deg = yaw_deg(k);
      seat.bands.ic = cues.ic;
    }
    if (k == 0 || std::abs(mean(cues.ild_db)) > std::abs(seat.ild_db) + tie) {
      seat.ild_db = mean(cues.ild_db);
      seat.ild_yaw_deg = yaw_deg(k);
      seat.bands.ild_db = cues.ild_db;
    }
  }
  seat.sweet = is_sweet(seat.ic, seat.ild_db);
  seat.envelopment = fitted_envelopment().grade(inputs);
  return inputs;
}

Seat Listener::Model::describe_seat(const Scene& scene, Vec3 seat_m) const {
  Seat seat{.position_m = seat_m, .warnings = scene.model().check_seat(seat_m)};
  seat.field = scene.field(seat_m);
  merge_warnings(seat.warnings, check_coverage(scene, std::span(&seat_m, 1)));
  merge_warnings(seat.warnings, check_envelopment(scene, settings, seat_m.z));
  return seat;
}

Seat probe(const Scene& scene, const Listener& listener, Vec3 seat_m) {
  const Listener::Model& ears = listener.model();
  Seat seat = ears.describe_seat(scene, seat_m);
  const std::vector<Arrival> arrivals = scene.arrivals(seat_m);
  const double power = scene.model().total_power(arrivals);
  ears.judge([&](double yaw_deg) { return ears.spectra_of(arrivals, power, yaw_deg); }, seat);
  return seat;
}

}  // namespace dsfs
