#include "binaural/plan/pattern_search.hpp"

#include <algorithm>
#include <optional>
#include <span>

namespace dsfs::detail {
namespace {

constexpr Interval quarter_turn_each_way_deg{.low = -90, .high = 90};

/// A change along one axis.
struct Move {
  SearchAxis axis;
  std::optional<std::size_t> mounting;  ///< Without one, all mountings move together.
  double change = 0;
  double improvement = 0;  ///< What the move alone adds to the score, once it has been tried.
};

bool can_move(const Mounting& mounting, const SearchAxis& axis) {
  const bool is_sideways = axis.parameter == &Mounting::along_m || axis.parameter == &Mounting::turn_deg;
  return !(is_sideways && mounting.is_on_axis);
}

/// Returns the design after all these moves, each multiplied by `scale`.
Design after_moves(Design design, std::span<const Move> moves, double scale) {
  for (const Move& move : moves) {
    for (std::size_t m = 0; m < design.mountings.size(); ++m) {
      const bool is_meant = !move.mounting || *move.mounting == m;
      if (!is_meant || !can_move(design.mountings[m], move.axis)) continue;
      double& value = design.mountings[m].*move.axis.parameter;
      value = std::clamp(value + scale * move.change, move.axis.range.low, move.axis.range.high);
    }
  }
  return design;
}

/// Returns this round's moves in pairs, of a step forwards and a step backwards. On each axis, the mountings
/// move one at a time and then all together. Where there are many, they take turns from round to round.
std::vector<Move> trial_moves(const Design& design, const std::vector<SearchAxis>& axes, int round) {
  constexpr std::size_t most_mountings_per_round = 6;
  const std::size_t mountings = design.mountings.size();
  const std::size_t turns = (mountings + most_mountings_per_round - 1) / most_mountings_per_round;
  std::vector<Move> moves;
  const auto add_both_ways = [&](const SearchAxis& axis, std::optional<std::size_t> mounting) {
    moves.push_back({.axis = axis, .mounting = mounting, .change = axis.step});
    moves.push_back({.axis = axis, .mounting = mounting, .change = -axis.step});
  };
  for (std::size_t a = 0; a < axes.size(); ++a) {
    for (std::size_t m = 0; m < mountings; ++m) {
      const bool has_its_turn = (m + a + round) % turns == 0;
      if (has_its_turn && can_move(design.mountings[m], axes[a])) add_both_ways(axes[a], m);
    }
    if (mountings > 1) add_both_ways(axes[a], std::nullopt);
  }
  return moves;
}

/// Tries each move alone, and keeps the better one of each pair if it beats `score`. The best comes first.
std::vector<Move> helpful_moves(const Design& design, double score, const std::vector<Move>& pairs,
                                const DesignScores& scores_of) {
  constexpr double least_improvement = 1e-5;
  std::vector<Design> trials;
  trials.reserve(pairs.size());
  for (const Move& move : pairs) trials.push_back(after_moves(design, {&move, 1}, 1));
  const std::vector<double> scores = scores_of(trials);

  std::vector<Move> helpful;
  for (std::size_t forwards = 0; forwards < pairs.size(); forwards += 2) {
    const std::size_t backwards = forwards + 1;
    const std::size_t better = scores[backwards] > scores[forwards] ? backwards : forwards;
    if (scores[better] > score + least_improvement) {
      Move move = pairs[better];
      move.improvement = scores[better] - score;
      helpful.push_back(move);
    }
  }
  std::stable_sort(helpful.begin(), helpful.end(),
                   [](const Move& a, const Move& b) { return a.improvement > b.improvement; });
  return helpful;
}

/// Returns the design after all helpful moves, after the better half of them, the best quarter, and so on.
/// Each set is also tried at a second length: many moves together tend to overshoot and are halved, while a
/// few are doubled.
std::vector<Design> combinations_of(const Design& design, std::span<const Move> helpful) {
  constexpr double shortened = 0.5;
  constexpr double lengthened = 2;
  const std::size_t most_that_are_few = helpful.size() / 4 + 1;
  std::vector<Design> combinations;
  for (std::size_t count = helpful.size(); count > 0; count /= 2) {
    const std::span<const Move> best = helpful.first(count);
    combinations.push_back(after_moves(design, best, 1));
    combinations.push_back(after_moves(design, best, count > most_that_are_few ? shortened : lengthened));
  }
  return combinations;
}

/// The steps shrink slowly while a round still improves the score well, and quickly once it does not.
void shrink_steps(std::vector<SearchAxis>& axes, double improvement) {
  constexpr double good_improvement = 0.01;
  constexpr double slowly = 0.92;
  constexpr double quickly = 0.7;
  const double factor = improvement > good_improvement ? slowly : quickly;
  for (SearchAxis& axis : axes) axis.step = std::max(axis.least_step, axis.step * factor);
}

double score_of(const Design& design, const DesignScores& scores_of) {
  std::vector<Design> alone{design};
  return scores_of(alone).front();
}

}  // namespace

SearchAxis turn_axis() {
  return {.parameter = &Mounting::turn_deg, .step = 14, .least_step = 3, .range = quarter_turn_each_way_deg};
}

SearchAxis tilt_axis(double step_deg) {
  return {.parameter = &Mounting::tilt_deg,
          .step = step_deg,
          .least_step = 1,
          .range = quarter_turn_each_way_deg};
}

SearchAxis level_axis(double max_gain_db) {
  return {.parameter = &Mounting::level_db,
          .step = 1.5,
          .least_step = level_step_db,
          .range = level_range_db(max_gain_db)};
}

SearchAxis height_axis(double step_m, Interval heights_m) {
  return {.parameter = &Mounting::height_m,
          .step = step_m,
          .least_step = least_position_step_m,
          .range = heights_m};
}

// Where there are many loudspeakers, an even choice of them gets a turn.
Design jump_search(Design design, const std::vector<double>& targets_m, const DesignScores& scores_of,
                   const Progress& progress) {
  constexpr std::size_t most_turns = 12;
  // A jump undoes the sliding that might have followed, so it must gain clearly.
  constexpr double least_improvement = 0.003;
  if (targets_m.empty()) return design;
  double score = score_of(design, scores_of);
  const std::size_t turns = std::min(design.mountings.size(), most_turns);
  for (std::size_t turn = 0; turn < turns; ++turn) {
    if (progress) progress(static_cast<double>(turn) / static_cast<double>(turns));
    const std::size_t m = turn * design.mountings.size() / turns;
    if (design.mountings[m].is_on_axis) continue;
    std::vector<Design> trials(targets_m.size(), design);
    for (std::size_t i = 0; i < trials.size(); ++i) {
      trials[i].mountings[m].along_m = targets_m[i];
      trials[i].mountings[m].turn_deg = 0;
    }
    const std::vector<double> scores = scores_of(trials);
    const auto best = std::max_element(scores.begin(), scores.end());
    if (*best < score + least_improvement) continue;
    design = trials[best - scores.begin()];
    score = *best;
  }
  return design;
}

// A pattern search after Hooke and Jeeves (1961), arranged so that each batch of trials can run in parallel.
// A round has three stages:
// 1. From the present design, try one step each way along each axis.
// 2. Combine the steps that helped in several ways, and move to the best combination if it scores higher.
// 3. Shrink the steps.
std::vector<Design> pattern_search(Design design, std::vector<SearchAxis> axes, int rounds,
                                   const DesignScores& scores_of, const Progress& progress) {
  std::vector<Design> results;
  double score = score_of(design, scores_of);
  for (int round = 0; round < rounds; ++round) {
    if (progress) progress(static_cast<double>(round) / rounds);
    const std::vector<Move> helpful =
        helpful_moves(design, score, trial_moves(design, axes, round), scores_of);

    std::vector<Design> combinations = combinations_of(design, helpful);
    const std::vector<double> scores = scores_of(combinations);
    const auto best = std::max_element(scores.begin(), scores.end());
    const double improvement = best == scores.end() ? 0 : *best - score;
    if (improvement > 0) {
      design = combinations[best - scores.begin()];
      score = *best;
      results.push_back(design);
    }
    shrink_steps(axes, improvement);
  }
  if (results.empty()) results.push_back(design);
  return results;
}

}  // namespace dsfs::detail
