#pragma once

#include <memory>
#include <span>

#include "binaural/cues/spectra.hpp"
#include "binaural/feeds/correlations.hpp"
#include "libdsfs/playback/mixing.hpp"
#include "libdsfs/scene/arrivals.hpp"

namespace dsfs::detail {

/// How the loudspeakers' feeds, each of unit power, are related.
///
/// Two feeds interfere in a band only while their delays differ by less than the band rings. So a frequency
/// grid that takes every `stride`-th bin needs only the lags within half of its period, around that
/// difference.
class Coherence {
 public:
  /// conj(X_l) X_m: `weight` times `bins` on the heads' grid, or times 1 without those.
  struct Pair {
    float weight = 0;
    std::vector<Complex> bins;
  };

  Coherence() = default;
  Coherence(const Coherence&) = delete;
  Coherence& operator=(const Coherence&) = delete;
  virtual ~Coherence() = default;

  /// For l <= m, where m arrives `later_s` after l. The result does not hold that delay.
  [[nodiscard]] virtual Pair pair(std::size_t l, std::size_t m, double later_s, int stride) const = 0;
  /// For l <= m, from -1 to 1: their broadband correlation, at the lag where it is strongest.
  [[nodiscard]] virtual double likeness(std::size_t l, std::size_t m) const = 0;
  /// Whether the bins depend on the delay.
  [[nodiscard]] virtual bool has_lags() const = 0;
  /// Gives the arrivals that come through the room, and are uncorrelated, the feeds' spectra.
  virtual void colour_indirect(const Scene& /*scene*/, Arrivals& /*arrivals*/) const {}
};

std::shared_ptr<const Coherence> coherence_of(std::shared_ptr<const Mixing> mixing);
std::shared_ptr<const Coherence> coherence_of(std::shared_ptr<const FeedCorrelations> correlations);

/// Whether one signal holds over 90 % of what the loudspeakers play, with their gains: the largest eigenvalue
/// of the feeds' covariance. `coherence` is null for independent noises, which are one signal only on a
/// single loudspeaker.
bool plays_one_signal(const Scene& scene, const Coherence* coherence);

/// The plain path: the ears' spectra of a seat's direct sound over its power, from every bin of every pair.
class ArrivingFeeds {
 public:
  ArrivingFeeds(const Scene& scene, const Coherence& coherence, const Listener::Model& listener, Vec3 seat_m);
  EarSpectra operator()(double yaw_deg) const;

 private:
  struct Coupling {
    std::size_t l;
    std::size_t m;
    Coherence::Pair pair;
  };

  const Listener::Model& listener_;
  std::vector<Arrival> direct_;
  double power_;
  std::vector<Coupling> couplings_;
};

}  // namespace dsfs::detail
