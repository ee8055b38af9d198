#include "binaural/fast/room_sound.hpp"

#include "binaural/fast/pooling.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

RoomEars::RoomEars(const Scene::Model& scene, const Listener::Model& listener, Colouring colouring)
    : scene_(scene),
      listener_(listener),
      colouring_(std::move(colouring)),
      batch_{.run_length = listener.poses.run_length()} {}

void RoomEars::listen(Vec3 seat_m, RoomSound& sound) {
  scene_.find_arrivals(seat_m, arrivals_);
  sound.spread = {};
  sound.spread.add_indirect(arrivals_);
  sound.field = {};
  sound.field.add_indirect(arrivals_);
  if (colouring_) colouring_(arrivals_);

  // The table picks a wave's rows by its share of the whole power, so the taps are scaled afterwards.
  const double whole_power = sound.spread.power() + total_power(arrivals_.direct);
  const std::span<const Arrival> pooled = pool_weak_images(arrivals_, whole_power, pooled_);
  auto& table = listener_.cached<DirectionTable>();
  const double faced_deg = listener_.poses.faced_deg(seat_m);
  batch_.clear();
  for (const double start_deg : listener_.poses.run_starts_deg())
    table.add_run({}, pooled, {.scale = 1 / whole_power, .yaw_deg = faced_deg + start_deg}, batch_);
  for (Tap& tap : batch_.taps) tap.weight *= static_cast<float>(whole_power / sound.spread.power());
  sum_runs(table.rows(), batch_, sound.rows);
}

BlendedSeat::BlendedSeat(std::span<const Arrival> direct_arrivals, std::span<const RoomSound> room_at_anchors,
                         const AnchorWeights& anchor_weights)
    : direct(direct_arrivals),
      anchors(room_at_anchors),
      weights(anchor_weights),
      direct_spread(SpreadSums::of_direct(direct)),
      whole_spread(direct_spread) {
  field.add_direct(direct);
  for (const auto& [anchor, weight] : weights) {
    whole_spread.add(anchors[anchor].spread, weight);
    field.add(anchors[anchor].field, weight);
  }
}

}  // namespace dsfs::detail
