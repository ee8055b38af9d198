#include "apps/study/report/answer.hpp"

#include <fmt/format.h>

#include "apps/study/core/sizes.hpp"
#include "apps/study/report/density.hpp"
#include "binaural/map/causes.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

std::string cause_text(Cause cause, const Causes& causes, const ListeningSetup& setup) {
  if (cause == Cause::few_directions) return "the sound comes from too few directions";
  if (cause == Cause::sparse) return "the sound is too sparse";
  if (cause == Cause::room)
    return "the room does the work, since only its reverberation hides where the loudspeakers are";
  if (cause == Cause::few_signals)
    return setup.is_one_signal()
               ? "there are too few independent signals, since one of them has nearly all the power"
               : "there are too few independent signals";
  const Loudspeaker& leading = setup.scene().layout().loudspeakers[causes.leading];
  if (causes.leading_share <= 0.5) return "a near loudspeaker takes over";
  return fmt::format("a near loudspeaker takes over, mostly channel {}{}", leading.channel,
                     leading.name.empty() ? "" : " (" + leading.name + ")");
}

std::string causes_text(const ListeningSetup& setup, const Map& map) {
  const Causes causes = find_causes(setup, map);
  std::vector<std::pair<double, Cause>> ranked;
  for (std::size_t i = 0; i < causes.shares.size(); ++i) {
    if (causes.shares[i] >= 0.15) ranked.emplace_back(causes.shares[i], static_cast<Cause>(i));
  }
  std::sort(ranked.rbegin(), ranked.rend());
  if (ranked.size() == 1)
    return fmt::format("At {} seats that are not enveloped, {}.", ranked[0].first > 0.99 ? "the" : "most",
                       cause_text(ranked[0].second, causes, setup));

  std::vector<std::string> sentences;
  sentences.reserve(ranked.size());
  for (const auto& [share, cause] : ranked)
    sentences.push_back(fmt::format("At about {:.0f} %{}, {}.", 100 * share,
                                    sentences.empty() ? " of the seats that are not enveloped" : "",
                                    cause_text(cause, causes, setup)));
  return join(sentences, " ");
}

}  // namespace

std::string headline(const MapSummary& summary) {
  if (summary.audience_area_m2 == 0) return "These loudspeakers enclose no audience area";
  const std::string sweet =
      summary.sweet_fraction == 0 ? "none is sweet" : describe_share(summary.sweet_fraction) + " is sweet";
  if (summary.enveloped_range.high == 0) return "None of the audience is enveloped, and " + sweet;
  return fmt::format("{} of the audience is enveloped ({} % within the model's error), and {}",
                     summary.enveloped_fraction == 0 ? "None" : describe_share(summary.enveloped_fraction),
                     describe_range(summary.enveloped_range), sweet);
}

std::string reason_text(const MapRun& run) {
  const std::optional<DensityNeed> need = density_need(run);
  std::string text = causes_text(run.setup(), run.map);
  const std::string of_need = describe_need(need, run.played(), "the audience");
  // Where steady sound envelops no seat either, the map's seats fail then too, but perhaps for other causes.
  std::string of_steady_sound;
  if (need && need->steady_share == 0 && !of_need.empty())
    of_steady_sound = causes_text(run.setup_of(with_steady_sound(run.scene)), run.map);
  if (!of_need.empty()) text += " " + of_need;
  if (!of_steady_sound.empty() && !text.starts_with(of_steady_sound))
    text += " With steady sound, " + lower(of_steady_sound.substr(0, 1)) + of_steady_sound.substr(1);
  return std::string(trim(text));
}

std::string failing_cue_text(const MapRun& run) {
  const Verdict verdict(run.listener.settings());
  double failing_m2 = 0;
  double by_ild_m2 = 0;
  double by_ic_m2 = 0;
  for (const Map& block : maps_of_blocks(run.map)) {
    const double area_m2 = area_per_point_m2(block);
    for (const MapPoint& point : block.points) {
      if (!point.inside || point.sweet) continue;
      failing_m2 += area_m2;
      if (!verdict.ild_passes(point.ild_db)) by_ild_m2 += area_m2;
      if (!verdict.ic_passes(point.ic)) by_ic_m2 += area_m2;
    }
  }
  if (failing_m2 == 0) return "";
  return fmt::format("{} limits the sweet area: of the seats outside it, ILD fails at {} and IC at {}.",
                     by_ild_m2 >= by_ic_m2 ? "The level difference" : "Coherence",
                     describe_share(by_ild_m2 / failing_m2), describe_share(by_ic_m2 / failing_m2));
}

}  // namespace dsfs::app
