#include "binaural/optimize/soft_area.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "binaural/fast/direction_table.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// The relative change of one loudspeaker's power from which its slope is taken.
constexpr float nudge = 0.01F;

/// The worse cue, in JNDs.
double excess(const PoseCues& cues, const ListenerSettings& jnd) {
  return std::max(cues.ic / jnd.ic_jnd, std::abs(cues.ild_db) / jnd.ild_jnd_db);
}

int worst_pose(const Listener::Model& listener, std::span<const Arrival> arrivals, std::size_t direct,
               DirectionTable::View view) {
  auto& table = listener.cached<DirectionTable>();
  const Poses& poses = listener.poses;
  Batch batch{poses.run_length(), poses.has_open_ends()};
  for (const double start_deg : poses.run_starts_deg())
    table.add_run(arrivals, direct, {view.scale, view.yaw_deg + start_deg}, batch);
  evaluate_batch(table.rows(), batch);
  const auto is_better = [&](const Poses::Judged& a, const Poses::Judged& b) {
    return excess(batch.cues[a.pose], listener.settings) < excess(batch.cues[b.pose], listener.settings);
  };
  return std::max_element(poses.judged().begin(), poses.judged().end(), is_better)->pose;
}

/// One summed row for each loudspeaker: its direct sound, its reflections and its share of the diffuse field.
std::vector<float> rows_by_loudspeaker(const Scene::Model& scene, DirectionTable& table,
                                       std::span<const Arrival> arrivals, DirectionTable::View view) {
  const std::size_t count = scene.sources.size();
  std::vector<float> rows(count * table.format().row_floats());
  Batch batch;
  for (std::size_t l = 0; l < count; ++l) {
    batch.clear();
    for (std::size_t i = l; i < arrivals.size() && !arrivals[i].diffuse; i += count)
      table.add_taps(arrivals[i], i >= count, view, batch);
    table.add_taps(scene.sources[l].late, true, view, batch);
    sum_taps(table.rows(), batch, batch.taps, 0, &rows[l * table.format().row_floats()]);
  }
  return rows;
}

// Only the worst pose counts. Rows add as powers do, so each loudspeaker's slope costs one more pose: the sum
// of all rows, plus a little of its own.
SoftArea soft_seat(const Scene::Model& scene, const Listener::Model& listener, Vec3 seat_m, double softness) {
  auto& table = listener.cached<DirectionTable>();
  std::vector<Arrival> arrivals;
  scene.find_arrivals(seat_m, arrivals);
  DirectionTable::View view{1 / scene.total_power(arrivals), listener.poses.faced_deg(seat_m)};
  view.yaw_deg += listener.poses.offset_deg(worst_pose(listener, arrivals, scene.sources.size(), view));

  const std::vector<float> rows = rows_by_loudspeaker(scene, table, arrivals, view);
  const std::size_t size = table.format().row_floats();
  std::vector<float> all(size);
  for (std::size_t start = 0; start < rows.size(); start += size)
    std::transform(all.begin(), all.end(), &rows[start], all.begin(), std::plus());
  const auto excess_of = [&](const std::vector<float>& row) {
    return std::max(excess(cues_of_sums(table.format(), row.data()), listener.settings), 1e-6);
  };
  const double worst = excess_of(all);
  SoftArea seat{1 / (1 + std::pow(worst, 1 / softness))};
  const double per_excess = -seat.fraction * (1 - seat.fraction) / (softness * worst);
  std::vector<float> nudged(size);
  for (std::size_t start = 0; start < rows.size(); start += size) {
    std::transform(all.begin(), all.end(), &rows[start], nudged.begin(),
                   [](float sum, float own) { return sum + nudge * own; });
    seat.per_log_gain.push_back(2 * per_excess * (excess_of(nudged) - worst) /
                                nudge);  // Power is gain squared.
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
