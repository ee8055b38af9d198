#include "binaural/optimize/soft_area.hpp"

#include <tbb/parallel_for.h>

#include "binaural/cues/sparseness.hpp"
#include "binaural/fast/pose_batch.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// The relative change of one loudspeaker's power from which its slope is taken.
constexpr float nudge = 0.01F;

/// One pose's summed row for each loudspeaker. Rows add as powers do, so a loudspeaker's slope costs only the
/// cues of all rows plus a little of its own.
class RowsByLoudspeaker {
 public:
  /// The room's unmirrored field is shared out as it is at the central seat, which is close enough for a
  /// slope.
  RowsByLoudspeaker(DirectionTable& table, const Arrivals& arrivals, const Scene::Model& scene,
                    DirectionTable::View view)
      : format_(table.format()), size_(format_.row_floats()), all_(size_), nudged_(size_) {
    const std::size_t count = scene.sources.size();
    std::vector<std::vector<const Arrival*>> images_of(count);
    for (const Arrival& image : arrivals.mirrored) images_of[image.loudspeaker].push_back(&image);

    // Each loudspeaker has a run, and one more holds the field that they feed together.
    Batch batch{.run_length = 1};
    for (std::size_t l = 0; l < count; ++l) {
      table.add_taps(arrivals.direct[l], /*reflected=*/false, view, batch);
      for (const Arrival* image : images_of[l]) table.add_taps(*image, /*reflected=*/true, view, batch);
      batch.end_run();
    }
    arrivals.for_each_late(
        [&](const Arrival& late) { table.add_taps(late, /*reflected=*/true, view, batch); });
    batch.end_run();
    sum_runs(table.rows(), batch, rows_);
    const float* const of_room = &rows_[count * size_];
    for (std::size_t l = 0; l < count; ++l) {
      const auto share = static_cast<float>(scene.sources[l].late.power / std::max(scene.late.power, 1e-300));
      for (std::size_t i = 0; i < size_; ++i) rows_[l * size_ + i] += share * of_room[i];
      std::transform(all_.begin(), all_.end(), &rows_[l * size_], all_.begin(), std::plus());
    }
  }

  [[nodiscard]] PoseCues cues() const { return cues_of_sums(format_, all_.data()); }
  [[nodiscard]] PoseCues cues_nudging(std::size_t loudspeaker) {
    std::transform(all_.begin(), all_.end(), &rows_[loudspeaker * size_], nudged_.begin(),
                   [](float sum, float own) { return sum + nudge * own; });
    return cues_of_sums(format_, nudged_.data());
  }

 private:
  const RowFormat& format_;
  std::size_t size_;
  std::vector<float> rows_;
  std::vector<float> all_;
  std::vector<float> nudged_;
};

/// The logistic function of `margin`, with the slopes that its nudged values give. Power is gain squared.
SoftShare soft_share(double margin, std::size_t count,
                     const std::function<double(std::size_t)>& nudged_margin) {
  SoftShare step{soft_step(margin)};
  for (std::size_t l = 0; l < count; ++l)
    step.per_log_gain.push_back(step.fraction * (1 - step.fraction) * 2 * (nudged_margin(l) - margin) /
                                nudge);
  return step;
}

/// Only the pose with the worst cue counts.
SoftShare soft_sweet(const Scene::Model& scene, const Listener::Model& listener, Vec3 seat_m,
                     double softness) {
  const std::size_t count = scene.sources.size();
  const Arrivals arrivals = scene.arrivals(seat_m);
  PoseBatch batch(listener);
  batch.add_whole(arrivals, seat_m);
  batch.evaluate();
  const Heard heard = batch.heard(0);

  const auto margin = [&](const PoseCues& cues) {
    return listener.verdict.sweet_margin(cues.ic, cues.ild_db) / softness;
  };
  const Poses& poses = listener.poses;
  const int worst =
      std::min_element(poses.judged().begin(), poses.judged().end(), [&](const auto& a, const auto& b) {
        return margin(heard.poses[a.pose]) < margin(heard.poses[b.pose]);
      })->pose;
  RowsByLoudspeaker rows(listener.cached<DirectionTable>(), arrivals, scene,
                         {1 / heard.spread.power, poses.faced_deg(seat_m) + poses.offset_deg(worst)});
  return soft_share(margin(rows.cues()), count, [&](std::size_t l) { return margin(rows.cues_nudging(l)); });
}

/// Only the pose with the lowest grade counts, with its two neighbours.
SoftShare soft_surrounded(const Scene::Model& scene, const Listener::Model& listener, Vec3 seat_m,
                          double softness) {
  Arrivals without_room{.direct = scene.direct_arrivals(seat_m)};
  std::vector<Arrival>& direct = without_room.direct;
  PoseBatch batch(listener);
  batch.add_direct(direct, seat_m);
  batch.evaluate();
  const Heard heard = batch.heard(0);
  const Poses& poses = listener.poses;
  const Poses::Judged worst = least_enveloping(poses, heard, listener.brightness).first;

  const auto rows_at = [&](int pose) {
    return RowsByLoudspeaker(listener.cached<DirectionTable>(), without_room, scene,
                             {1 / heard.spread.power, poses.faced_deg(seat_m) + poses.offset_deg(pose)});
  };
  std::array rows{rows_at(worst.pose), rows_at(worst.before), rows_at(worst.after)};
  // The model's error is about twice as large in the terms as in the logarithm of the ILD.
  const auto margin = [&](const std::array<PoseCues, 3>& cues) {
    const GradeInputs inputs = grade_inputs({.pose = 0, .before = 1, .after = 2}, cues,
                                            SpreadSums::of_direct(direct).spread(), listener.brightness);
    return listener.verdict.surround_margin_in_terms(weighted_envelopment(inputs),
                                                     density_factor(scene.settings)) /
           (2 * softness);
  };
  return soft_share(margin({rows[0].cues(), rows[1].cues(), rows[2].cues()}), direct.size(),
                    [&](std::size_t l) {
                      const double power = direct[l].power;
                      direct[l].power = power * (1 + nudge);
                      const double nudged =
                          margin({rows[0].cues_nudging(l), rows[1].cues_nudging(l), rows[2].cues_nudging(l)});
                      direct[l].power = power;
                      return nudged;
                    });
}

SoftShare both(SoftShare first, const SoftShare& second) {
  for (std::size_t l = 0; l < first.per_log_gain.size(); ++l)
    first.per_log_gain[l] = first.per_log_gain[l] * second.fraction + first.fraction * second.per_log_gain[l];
  first.fraction *= second.fraction;
  return first;
}

void add_weighted(const SoftShare& seat, double weight, SoftShare& sum) {
  sum.fraction += weight * seat.fraction;
  sum.per_log_gain.resize(seat.per_log_gain.size());
  for (std::size_t l = 0; l < seat.per_log_gain.size(); ++l)
    sum.per_log_gain[l] += weight * seat.per_log_gain[l];
}

}  // namespace

SoftArea soft_area(const Scene& scene, const Listener& listener, std::span<const Vec3> seats_m,
                   double softness, bool with_enveloped) {
  std::vector<SoftArea> seats(seats_m.size());
  tbb::parallel_for(std::size_t{0}, seats.size(), [&](std::size_t i) {
    seats[i].sweet = soft_sweet(scene.model(), listener.model(), seats_m[i], softness);
    if (with_enveloped)
      seats[i].enveloped =
          both(seats[i].sweet, soft_surrounded(scene.model(), listener.model(), seats_m[i], softness));
  });
  SoftArea area;
  for (const SoftArea& seat : seats) {
    add_weighted(seat.sweet, 1 / static_cast<double>(seats.size()), area.sweet);
    add_weighted(seat.enveloped, 1 / static_cast<double>(seats.size()), area.enveloped);
  }
  return area;
}

}  // namespace dsfs::detail
