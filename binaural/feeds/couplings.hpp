#pragma once

#include <tbb/concurrent_unordered_map.h>

#include "binaural/feeds/band_grid.hpp"
#include "binaural/feeds/coherence.hpp"
#include "binaural/feeds/pair_kernel.hpp"

namespace dsfs::detail {

/// Finds which loudspeakers interfere at a seat on one band grid, and how strongly. Safe to use from several
/// threads.
///
/// The coherence of feeds from a matrix is the same at every lag, so their couplings are made once, and a
/// seat only fades them by its delays. That of feeds from a file depends on the lag, so a coupling is made
/// for each step of the lag when a seat first needs it.
class Couplings {
 public:
  /// The coherence and the grid must outlive this.
  Couplings(const Coherence& coherence, const BandGrid& grid, std::size_t loudspeakers);

  /// Fills `found` for a seat with these direct arrivals, whose powers count times `scale`. A loudspeaker
  /// that interferes with no other one may be left out.
  void find(std::span<const Arrival> direct, double scale, Interference& found);

 private:
  /// How a loudspeaker's feed is related to that of another one, which is not before it in the layout.
  struct Coupling {
    std::size_t other;
    float weight;             ///< It is doubled for two different loudspeakers, since it serves both orders.
    std::vector<float> bins;  ///< As Partner::bins; empty for a flat coherence.

    [[nodiscard]] Partner as_partner(float fade) const {
      return {.member = static_cast<int>(other),
              .weight = fade * weight,
              .bins = bins.empty() ? nullptr : bins.data()};
    }
  };

  /// Couples l with m >= l, whose sound arrives `lag_steps` later.
  [[nodiscard]] Coupling couple(std::size_t l, std::size_t m, long lag_steps) const;
  /// The same for a file, from those that are kept.
  const Coupling& file_coupling(std::size_t l, std::size_t m, long lag_steps);
  /// How much later m arrives than l, times the grid's stride. A grid's period is that of the heads' over its
  /// stride, so this lag can be compared with grid_period_s.
  [[nodiscard]] double stretched_lag_s(const Arrival& l, const Arrival& m) const {
    return (m.delay_s - l.delay_s) * grid_.stride();
  }

  // These append the partners of loudspeaker l, named by their places in the layout.
  void add_file_partners(std::size_t l, std::span<const Arrival> direct, std::span<const double> amplitudes,
                         std::vector<Partner>& partners);
  void add_matrix_partners(std::size_t l, std::span<const Arrival> direct, std::span<const double> amplitudes,
                           std::vector<Partner>& partners) const;

  /// Lists every loudspeaker's partners, from the last loudspeaker to the first.
  struct PartnerLists {
    std::vector<Partner> partners;
    std::vector<int> ends;
  };
  void find_partners(std::span<const Arrival> direct, double scale, PartnerLists& lists);
  /// Makes members of the loudspeakers that are in any pair, and names the partners by their places there.
  void choose_members(const PartnerLists& lists, Interference& found) const;
  void set_paths(std::span<const Arrival> direct, double scale, Interference& found) const;

  const Coherence& coherence_;
  const BandGrid& grid_;
  bool is_from_file_;
  bool has_bins_;
  std::vector<std::vector<Coupling>> of_matrix_;  ///< For each loudspeaker, those with the later ones.
  tbb::concurrent_unordered_map<std::uint64_t, Coupling> of_file_;
};

}  // namespace dsfs::detail
