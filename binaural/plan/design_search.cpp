#include "binaural/plan/design_search.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

constexpr double unbuildable = -1e9;

/// Turns one knob of one slot, or of all where `slot` is past the last.
struct Move {
  std::size_t freedom;
  std::size_t slot;
  double change;
  double gain = 0;
};

bool is_fixed(const Knobs& knobs, const SearchAxis& freedom) {
  return knobs.is_on_axis && (freedom.knob == &Knobs::along_m || freedom.knob == &Knobs::turn_deg);
}

Design after(Design design, std::span<const Move> moves, const std::vector<SearchAxis>& freedoms,
             double scale = 1) {
  for (const Move& move : moves) {
    const SearchAxis& freedom = freedoms[move.freedom];
    for (std::size_t slot = 0; slot < design.knobs.size(); ++slot) {
      if ((move.slot != slot && move.slot < design.knobs.size()) || is_fixed(design.knobs[slot], freedom))
        continue;
      double& value = design.knobs[slot].*freedom.knob;
      value = std::clamp(value + scale * move.change, freedom.range.low, freedom.range.high);
    }
  }
  return design;
}

/// Both ways for each knob, side by side. Of many slots, each round takes a part.
std::vector<Move> trial_moves(const Design& design, const std::vector<SearchAxis>& freedoms, int round) {
  const std::size_t slots = design.knobs.size();
  const std::size_t parts = (slots + 5) / 6;
  std::vector<Move> moves;
  for (std::size_t k = 0; k < freedoms.size(); ++k) {
    for (std::size_t slot = 0; slot <= slots; ++slot) {
      if (slot < slots ? is_fixed(design.knobs[slot], freedoms[k]) || (slot + k + round) % parts != 0
                       : slots < 2)
        continue;
      moves.insert(moves.end(), {{k, slot, freedoms[k].first_step}, {k, slot, -freedoms[k].first_step}});
    }
  }
  return moves;
}

}  // namespace

DesignSearch::DesignSearch(Setting setting, const Listener& listener, Builder build, const Layout& start)
    : setting_(std::move(setting)),
      listener_(listener),
      build_(std::move(build)),
      seats_m_(spread_seats(setting_.map, setting_.is_mirrored ? 256 : 192)) {
  setting_.map.progress = nullptr;
  // One half tells of both.
  if (setting_.is_mirrored) std::erase_if(seats_m_, [](Vec3 seat_m) { return seat_m.y < 0; });
  for (const Loudspeaker& one : start.loudspeakers) at_ear_height_.push_back(at_ear_height(one.position_m));
  start_ = summary_of(Scene(start, setting_.scene));
  estimated_start_ = estimate(stand_in(start));
  start_shares_ = layer_shares(stand_in(start));
}

Scene DesignSearch::stand_in(Layout layout) const {
  SceneSettings settings = setting_.scene;
  settings.playback = Playback{};
  layout.warnings.clear();
  return Scene(std::move(layout), settings);
}

MapSummary DesignSearch::summary_of(const Scene& scene) const {
  return compute_map(scene, listener_, cropped_to_audience(setting_.map)).summary;
}

// The widths are about half of the model's own errors, so that seats on a knife's edge count less.
DesignSearch::Estimate DesignSearch::estimate(const Scene& scene) const {
  const Verdict& verdict = listener_.model().verdict;
  const double each = 1 / static_cast<double>(seats_m_.size());
  Estimate sums;
  for (const MapPoint& point : evaluate_seats(table_evaluator(scene, listener_.model()), seats_m_)) {
    const double sweet = soft_step(verdict.sweet_margin(point.ic, point.ild_db) / 0.08);
    sums.sweet += each * sweet;
    sums.enveloped += each * sweet * soft_step(verdict.surround_margin(point.direct_envelopment) / 3);
    sums.direct_share += each * point.direct_share;
    sums.direct_envelopment += each * point.direct_envelopment;
  }
  return sums;
}

/// Of the summed squared gains, and of the direct power at the central seat.
std::array<double, 2> DesignSearch::layer_shares(const Scene& scene) const {
  const std::vector<Arrival> direct = scene.model().direct_arrivals({});
  std::array<double, 2> in_layer{};
  std::array<double, 2> all{1e-300, 1e-300};
  for (std::size_t l = 0; l < direct.size(); ++l) {
    const std::array powers{square(scene.layout().loudspeakers[l].gain), direct[l].power};
    for (std::size_t k = 0; k < 2; ++k) {
      all.at(k) += powers.at(k);
      in_layer.at(k) += at_ear_height_[l] ? powers.at(k) : 0;
    }
  }
  return {in_layer[0] / all[0], in_layer[1] / all[1]};
}

double DesignSearch::layer_lack(const Scene& scene) const {
  const auto shares = layer_shares(scene);
  return std::max({0.0, start_shares_[0] - shares[0], start_shares_[1] - shares[1]});
}

std::vector<double> DesignSearch::scores(const std::vector<Design>& designs) const {
  std::vector<double> found(designs.size(), unbuildable);
  tbb::parallel_for(std::size_t{0}, designs.size(), [&](std::size_t i) {
    const std::optional<Layout> layout = build_(designs[i]);
    if (!layout) return;
    const Scene scene = stand_in(*layout);
    const Estimate own = estimate(scene);
    const double lack = layer_lack(scene);
    found[i] = own.enveloped + 3e-4 * own.direct_envelopment -
               3 * std::max(0.0, std::min(estimated_start_.sweet + 0.01, 0.9) - own.sweet) -
               10 * std::max(0.0, 0.53 - own.direct_share / std::max(estimated_start_.direct_share, 1e-9)) -
               (lack > 1e-6 ? 0.05 + 5 * lack : 0);
  });
  return found;
}

std::vector<Design> DesignSearch::ranked(const std::vector<Design>& designs) const {
  const std::vector<double> found = scores(designs);
  std::vector<std::size_t> order(designs.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return found[a] > found[b]; });
  std::vector<Design> sorted;
  for (std::size_t i = 0; i < order.size() && found[order[i]] > unbuildable; ++i) {
    if (i == 0 || found[order[i]] != found[order[i - 1]]) sorted.push_back(designs[order[i]]);
  }
  return sorted;
}

// Each round tries every knob both ways, and then the moves that helped together: all, the better half, and
// so on.
std::vector<Design> DesignSearch::improved(Design design, std::vector<SearchAxis> freedoms, int rounds,
                                           const Progress& progress) const {
  std::vector<Design> path;
  double score = scores({design})[0];
  for (int round = 0; round < rounds; ++round) {
    if (progress) progress(1.0 * round / rounds);
    if (round == rounds / 2) path.push_back(design);
    const std::vector<Move> moves = trial_moves(design, freedoms, round);
    std::vector<Design> trials;
    trials.reserve(moves.size());
    for (const Move& move : moves) trials.push_back(after(design, {&move, 1}, freedoms));
    const std::vector<double> tried = scores(trials);
    std::vector<Move> helpful;
    for (std::size_t i = 0; i < moves.size(); i += 2) {
      const std::size_t better = tried[i + 1] > tried[i] ? i + 1 : i;
      if (tried[better] > score + 1e-5) helpful.emplace_back(moves[better]).gain = tried[better] - score;
    }
    std::stable_sort(helpful.begin(), helpful.end(),
                     [](const Move& a, const Move& b) { return a.gain > b.gain; });
    trials.clear();
    for (std::size_t count = helpful.size(); count > 0; count /= 2) {
      for (const double scale : {1.0, 2 * count > helpful.size() / 2 + 2 ? 0.5 : 2.0})
        trials.push_back(after(design, std::span(helpful).first(count), freedoms, scale));
    }
    const std::vector<double> together = scores(trials);
    const auto best = std::max_element(together.begin(), together.end());
    const double gain = best == together.end() ? 0 : *best - score;
    if (gain > 0) std::tie(design, score) = std::pair(trials[best - together.begin()], *best);
    for (SearchAxis& freedom : freedoms)
      freedom.first_step = std::max(freedom.last_step, freedom.first_step * (gain > 0.01 ? 0.92 : 0.7));
  }
  path.push_back(design);
  return path;
}

std::vector<ScoredDesign> DesignSearch::judged(const std::vector<Design>& designs,
                                               const Progress& progress) const {
  std::vector<ScoredDesign> kept;
  for (const Design& design : designs) {
    if (progress)
      progress(static_cast<double>(&design - designs.data()) / static_cast<double>(designs.size()));
    const std::optional<Layout> layout = build_(design);
    if (!layout || layer_lack(stand_in(*layout)) > 1e-6) continue;
    const Scene scene(*layout, setting_.scene);
    const MapSummary summary = summary_of(scene);
    if (summary.sweet_fraction >= start_.sweet_fraction && keeps_direct_share(start_, summary))
      kept.push_back({design, scene, summary});
  }
  return kept;
}

const ScoredDesign& most_robust(const std::vector<ScoredDesign>& candidates, double least) {
  const ScoredDesign* best = &*std::max_element(
      candidates.begin(), candidates.end(),
      [](const ScoredDesign& a, const ScoredDesign& b) { return merit_of(a.summary) < merit_of(b.summary); });
  const double enough = std::max(best->summary.enveloped_fraction - 0.02, least);
  for (const ScoredDesign& one : candidates) {
    if (one.summary.enveloped_fraction >= enough &&
        one.summary.enveloped_range.low > best->summary.enveloped_range.low)
      best = &one;
  }
  return *best;
}

}  // namespace dsfs::detail
