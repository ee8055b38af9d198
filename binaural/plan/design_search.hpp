#pragma once

#include "binaural/plan/site.hpp"

namespace dsfs::detail {

/// A knob that a search may turn.
struct SearchAxis {
  double Knobs::*knob;
  double first_step;
  double last_step;
  Interval range;
};

/// A design as the full map sees it.
struct ScoredDesign {
  Design design;
  Scene scene;
  MapSummary summary;
};

/// Improves designs on a smooth stand-in for the enveloped share, and lets the full map judge them. The
/// stand-in has a few seats, and independent signals. Results do not depend on the number of threads.
class DesignSearch {
 public:
  /// Nothing for a design that breaks the site's rules.
  using Builder = std::function<std::optional<Layout>(const Design&)>;

  struct Setting {
    SceneSettings scene;  ///< Without aims or a gain rule of its own.
    MapSettings map;      ///< Resolved.
    bool is_mirrored = false;
  };

  /// The guards count from `start`: the sweet area does not shrink, over half of the direct share stays, and
  /// the loudspeakers that start at ear height keep their share of the power.
  DesignSearch(Setting setting, const Listener& listener, Builder build, const Layout& start);

  [[nodiscard]] const MapSummary& start() const { return start_; }
  /// The best first, and without those that cannot be built.
  [[nodiscard]] std::vector<Design> ranked(const std::vector<Design>& designs) const;
  /// A pattern search. Returns the design at half time and at the end.
  [[nodiscard]] std::vector<Design> improved(Design design, std::vector<SearchAxis> freedoms, int rounds,
                                             const Progress& progress) const;
  /// Those that keep the guards.
  [[nodiscard]] std::vector<ScoredDesign> judged(const std::vector<Design>& designs,
                                                 const Progress& progress) const;

 private:
  struct Estimate {
    double enveloped = 0;
    double sweet = 0;
    double direct_share = 0;
    double direct_envelopment = 0;
  };

  [[nodiscard]] Scene stand_in(Layout layout) const;
  [[nodiscard]] Estimate estimate(const Scene& scene) const;
  [[nodiscard]] std::array<double, 2> layer_shares(const Scene& scene) const;
  [[nodiscard]] double layer_lack(const Scene& scene) const;
  [[nodiscard]] std::vector<double> scores(const std::vector<Design>& designs) const;
  [[nodiscard]] MapSummary summary_of(const Scene& scene) const;

  Setting setting_;
  Listener listener_;
  Builder build_;
  std::vector<Vec3> seats_m_;
  std::vector<bool> at_ear_height_;
  MapSummary start_;
  Estimate estimated_start_;
  std::array<double, 2> start_shares_{};
};

/// Of those within 0.02 of the largest enveloped share, the one whose range has the highest low end. Shares
/// under `least` count only if there is no other.
const ScoredDesign& most_robust(const std::vector<ScoredDesign>& candidates, double least = 0);

}  // namespace dsfs::detail
