#include "binaural/feeds/fed_model.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

Seat probe(const Scene& scene, const Listener& listener, Vec3 seat_m) {
  const Listener::Model& ears = listener.model();
  static_cast<void>(scene.model().check_seat(seat_m));
  if (scene.model().mixing)
    return ears.judge(scene, seat_m, ArrivingFeeds(scene, *coherence_of(scene.model().mixing), ears, seat_m));
  const std::vector<Arrival> arrivals = scene.arrivals(seat_m);
  const double power = scene.model().total_power(arrivals);
  return ears.judge(scene, seat_m, [&](double yaw_deg) { return ears.spectra_of(arrivals, power, yaw_deg); });
}

Seat probe(const FedScene& scene, const Listener& listener, Vec3 seat_m) {
  static_cast<void>(scene.scene().model().check_seat(seat_m));
  Warnings dropped;
  const auto ears = scene.model().ears_of(listener, dropped);
  Seat seat = ears->judge(scene.scene(), seat_m,
                          ArrivingFeeds(scene.scene(), *scene.model().coherence, *ears, seat_m));
  merge_warnings(seat.warnings, dropped);
  return seat;
}

}  // namespace dsfs
