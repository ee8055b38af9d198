#include "apps/study/report/planning.hpp"

#include <algorithm>

#include "binaural/map/shares.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

// By Eyring's formula, T60 goes with 1 / ln(1 - alpha), and the critical distance with its inverse root.
Venue with_decay_times(Venue venue, double factor) {
  SceneSettings& scene = venue.scene;
  if (scene.critical_distance_m) *scene.critical_distance_m /= std::sqrt(factor);
  if (!scene.room) return venue;
  for (double& t60_s : scene.room->t60_s) t60_s *= factor;
  for (auto& [name, material] : scene.room->surfaces) {
    for (double& absorption : material.absorption) absorption = 1 - std::pow(1 - absorption, 1 / factor);
  }
  return venue;
}

bool has_any_pattern(const Scene& scene) {
  const std::vector<Emitter> all = emitters_of(scene);
  return std::any_of(all.begin(), all.end(),
                     [](const Emitter& one) { return one.directivity != Directivity{}; });
}

/// On a sample of the seats, as a change from the plan's own share there.
std::vector<std::pair<std::string, double>> variants_of(const MapRun& run) {
  constexpr std::size_t seats = 1500;
  constexpr double shorter = 0.75;
  constexpr double longer = 1.25;
  const auto sampled = [&](const ListeningSetup& setup) {
    return sample_audience(setup, run.map.settings, seats).enveloped_fraction;
  };
  const double offset = run.map.summary.enveloped_fraction - sampled(run.setup());
  std::vector<std::pair<std::string, double>> shares;
  const auto add = [&](const std::string& name, const ListeningSetup& setup) {
    shares.emplace_back(name, std::clamp(sampled(setup) + offset, 0.0, 1.0));
  };

  Venue other_head = run.venue;
  other_head.hearing.head = run.venue.hearing.head == "kemar" ? "sphere" : "kemar";
  std::vector<std::pair<std::string, Venue>> venues{{"other_head", other_head}};
  if (has_room(run.scene.settings()))
    venues.insert(venues.end(), {{"t60_shorter", with_decay_times(run.venue, shorter)},
                                 {"t60_longer", with_decay_times(run.venue, longer)}});
  for (const auto& [name, venue] : venues) {
    try {
      add(name, MapRun(venue).setup());
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a room may be too dry already, and its
                                   // field then stays out.
    }
  }
  if (has_any_pattern(run.scene)) {
    add("pattern_narrower", run.setup_of(with_scaled_beams(run.scene, narrower_angles)));
    add("pattern_wider", run.setup_of(with_scaled_beams(run.scene, wider_angles)));
  }
  return shares;
}

}  // namespace

const PlannedVenue* Planning::recommended() const {
  const auto found = std::find_if(plans.begin(), plans.end(), [&](const PlannedVenue& plan) {
    return lowest_block_fraction(plan.run.map) >= target;
  });
  return found == plans.end() ? nullptr : &*found;
}

const PlannedVenue& Planning::shown() const {
  constexpr double negligible_share = 0.02;
  if (recommended() != nullptr) return *recommended();
  double best = 0;
  for (const PlannedVenue& plan : plans) best = std::max(best, plan.share());
  return *std::find_if(plans.begin(), plans.end(),
                       [&](const PlannedVenue& plan) { return plan.share() >= best - negligible_share; });
}

PlannedVenue assess_plan(int count, Venue venue, const MapSummary& evenly_spaced) {
  PlannedVenue plan{count, MapRun(std::move(venue)), evenly_spaced};
  plan.run.compute({});
  plan.variants = variants_of(plan.run);
  return plan;
}

}  // namespace dsfs::app
