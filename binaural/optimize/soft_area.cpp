#include "binaural/optimize/soft_area.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "binaural/fast/direction_table.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// The relative change of one arrival's power from which its slope is taken.
constexpr float nudge = 0.01F;

double excess(const PoseCues& cues, const ListenerSettings& jnd) {
  return std::max(cues.ic / jnd.ic_jnd, std::abs(cues.ild_db) / jnd.ild_jnd_db);
}

/// The cues at one yaw with each arrival nudged in turn, and then with none. The kernel reads a small table
/// here: 12 copies of the seat's summed row, and a row for each arrival, 12 of which pass for the yaws of a
/// seat.
std::vector<PoseCues> nudged_cues(const DirectionTable& table, const Batch& seat,
                                  const std::vector<std::size_t>& tap_ends, int yaw) {
  const RowFormat& format = table.format();
  const int words = format.row_words();
  const auto blocks = static_cast<int>(tap_ends.size()) / yaw_count + 1;
  std::vector<Word> rows((1 + blocks) * yaw_count * words);
  std::vector<float> all(format.row_floats());
  std::vector<float> own(format.row_floats());
  for (std::size_t arrival = 0, i = 0; arrival < tap_ends.size(); ++arrival) {
    std::fill(own.begin(), own.end(), 0.0F);
    for (; i < tap_ends[arrival]; ++i)
      format.add_unpacked(table.rows() + seat.taps[i].row_at(yaw) * words, seat.taps[i].weight, own.data());
    std::transform(own.begin(), own.end(), all.begin(), all.begin(), std::plus());
    format.pack(own.data(), &rows[(yaw_count + arrival) * words]);
  }
  for (int copy = 0; copy < yaw_count; ++copy) format.pack(all.data(), &rows[copy * words]);

  std::vector<PoseCues> cues;
  for (int block = 1; block <= blocks; ++block) {
    Batch batch{.taps = {{0, 0, 1}, {block * yaw_count, yaw_count - 1, nudge}}};
    batch.end_seat();
    evaluate_batch(format, rows.data(), batch);
    cues.insert(cues.end(), batch.cues[0].rbegin(), batch.cues[0].rend());
  }
  return cues;
}

// Only the worst yaw counts, so the slopes of all arrivals cost one pose each, from rows that are already
// summed.
SoftArea soft_seat(const Scene::Model& scene, const Listener::Model& listener, Vec3 seat_m, double softness) {
  DirectionTable& table = listener.table();
  std::vector<Arrival> arrivals;
  scene.find_arrivals(seat_m, arrivals);
  const double scale = 1 / scene.total_power(arrivals);
  Batch batch;
  std::vector<std::size_t> tap_ends(arrivals.size());
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    table.add_taps(arrivals[i], scale, batch);
    tap_ends[i] = batch.taps.size();
  }
  batch.end_seat();
  evaluate_batch(table.format(), table.rows(), batch);
  const auto& poses = batch.cues[0];
  int yaw = 0;
  for (int k = 1; k < listener.judged_yaws(); ++k) {
    if (excess(poses[k], listener.settings) > excess(poses[yaw], listener.settings)) yaw = k;
  }
  const double worst = std::max(excess(poses[yaw], listener.settings), 1e-6);
  const double count = 1 / (1 + std::pow(worst, 1 / softness));
  const double per_excess = -count * (1 - count) / (softness * worst);

  const std::vector<PoseCues> nudged = nudged_cues(table, batch, tap_ends, yaw);
  const auto per_log_power = [&](std::size_t i) {
    return per_excess * (excess(nudged[i], listener.settings) - excess(nudged.back(), listener.settings)) /
           nudge;
  };
  SoftArea seat{count, std::vector<double>(scene.sources.size())};
  for (std::size_t l = 0; l < scene.sources.size(); ++l) {
    const double through_room = scene.room_power > 0 ? scene.sources[l].room_power / scene.room_power *
                                                           per_log_power(scene.sources.size())
                                                     : 0;
    seat.per_log_gain[l] = 2 * (per_log_power(l) + through_room);
  }
  return seat;
}

}  // namespace

SoftArea soft_area(const Scene& scene, const Listener& listener, std::span<const Vec3> seats_m,
                   double softness) {
  std::vector<SoftArea> seats(seats_m.size());
  tbb::parallel_for(std::size_t{0}, seats.size(), [&](std::size_t i) {
    seats[i] = soft_seat(scene.model(), listener.model(), seats_m[i], softness);
  });
  SoftArea area{0, std::vector<double>(scene.layout().loudspeakers.size())};
  const double weight = 1 / static_cast<double>(seats.size());
  for (const SoftArea& seat : seats) {
    area.fraction += weight * seat.fraction;
    for (std::size_t l = 0; l < seat.per_log_gain.size(); ++l)
      area.per_log_gain[l] += weight * seat.per_log_gain[l];
  }
  return area;
}

}  // namespace dsfs::detail
