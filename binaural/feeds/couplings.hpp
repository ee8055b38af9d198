#pragma once

#include <tbb/concurrent_unordered_map.h>

#include "binaural/feeds/coherence.hpp"
#include "binaural/feeds/pair_kernel.hpp"
#include "binaural/feeds/zones.hpp"

namespace dsfs::detail {

/// Which loudspeakers interfere at a seat, zone by zone. Safe to use from several threads.
class Couplings {
 public:
  /// Both must outlive this.
  Couplings(const Coherence& coherence, const ZoneTable& zones, std::size_t loudspeakers);

  /// Fills `sums`, with the powers times `scale`. A loudspeaker that meets no other one may be left out.
  void find(std::span<const Arrival> direct, double scale, std::size_t zone, ZoneSums& sums);

 private:
  /// A Coherence::Pair on one zone's grid.
  struct Coupling {
    std::size_t m;
    float weight;
    std::vector<float> bins;
  };

  [[nodiscard]] Coupling made(std::size_t l, std::size_t m, const Zone& zone, long step) const;
  const Coupling& lagged(std::size_t l, std::size_t m, const Zone& zone, double narrowed_s);
  /// Lists the partners of all loudspeakers, by their places in the layout.
  void find_partners(std::span<const Arrival> direct, double scale, std::size_t zone, ZoneSums& sums);
  void set_paths(std::span<const Arrival> direct, double scale, const Zone& zone, ZoneSums& sums) const;

  const Coherence& coherence_;
  const ZoneTable& zones_;
  bool has_bins_ = coherence_.has_lags();
  std::vector<std::vector<std::vector<Coupling>>>
      fixed_;  ///< [zone][l]: with the later ones. Empty with lags.
  tbb::concurrent_unordered_map<std::uint64_t, Coupling> lagged_;
};

}  // namespace dsfs::detail
