#include "binaural/feeds/couplings.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// The window of a file's correlation moves in these steps of its grid's period, which its flat part absorbs.
constexpr int steps_per_period = 12;

/// A pair is left out if it adds less than two loudspeakers of the mean power do at this coherence.
constexpr double least_coherence = 0.01;

/// Of each loudspeaker, the root of its largest power in the zone, over that of their mean there.
std::vector<double> relative_amplitudes(std::span<const Arrival> direct, double scale, const Zone& zone) {
  std::vector<double> amplitudes;
  amplitudes.reserve(direct.size());
  std::array<double, 2> sums{1e-30, 1e-30};
  for (const Arrival& arrival : direct) {
    const double power = scale * arrival.power;
    const auto at = [&](const BandPlace& place) {
      return power * (arrival.spectrum ? place.in(*arrival.spectrum) : 1);
    };
    sums = {sums[0] + at(zone.places.front()), sums[1] + at(zone.places.back())};
    amplitudes.push_back(power < 1e-12 ? 0 : std::max(at(zone.places.front()), at(zone.places.back())));
  }
  const double mean = std::min(sums[0], sums[1]) / static_cast<double>(direct.size());
  for (double& amplitude : amplitudes) amplitude = std::sqrt(amplitude / mean);
  return amplitudes;
}

}  // namespace

Couplings::Couplings(const Coherence& coherence, const ZoneTable& zones, std::size_t loudspeakers)
    : coherence_(coherence), zones_(zones) {
  if (coherence.has_lags()) return;
  for (const Zone& zone : zones.zones()) {
    auto& lists = fixed_.emplace_back(loudspeakers);
    for (std::size_t l = 0; l < loudspeakers; ++l) {
      for (std::size_t m = l + 1; m < loudspeakers; ++m) {
        Coupling coupling = made(l, m, zone, 0);
        has_bins_ = has_bins_ || !coupling.bins.empty();
        if (coupling.weight != 0) lists[l].push_back(std::move(coupling));
      }
    }
  }
}

Couplings::Coupling Couplings::made(std::size_t l, std::size_t m, const Zone& zone, long step) const {
  const Coherence::Pair pair = coherence_.pair(
      l, m, static_cast<double>(step) * grid_period_s / zone.stride / steps_per_period, zone.stride);
  Coupling coupling{m, pair.weight * (l == m ? 1.0F : 2.0F),
                    std::vector<float>(pair.bins.empty() ? 0 : 2 * zone.count)};
  for (int i = 0, bin = zone.first_bin; i < zone.count && bin < std::ssize(pair.bins);
       ++i, bin += zone.stride) {
    coupling.bins[i] = pair.bins[bin].real();
    coupling.bins[zone.count + i] = pair.bins[bin].imag();
  }
  return coupling;
}

const Couplings::Coupling& Couplings::lagged(std::size_t l, std::size_t m, const Zone& zone,
                                             double narrowed_s) {
  const long step = std::lround(narrowed_s / grid_period_s * steps_per_period);
  // The map's hash is the key itself, so all parts must reach its low bits. An odd factor keeps keys
  // distinct.
  const std::uint64_t key = std::rotl(
      0x9E3779B97F4A7C15 * (((static_cast<std::uint64_t>(step) * 8 + zone.stride) << 28) + (l << 14) + m),
      32);
  if (const auto known = lagged_.find(key); known != lagged_.end()) return known->second;
  return lagged_.emplace(key, made(l, m, zone, step)).first->second;
}

void Couplings::find_partners(std::span<const Arrival> direct, double scale, std::size_t zone,
                              ZoneSums& sums) {
  const Zone& grid = zones_.zones()[zone];
  const std::vector<double> amplitudes = relative_amplitudes(direct, scale, grid);
  const auto add = [&](const Coupling& found, float window) {
    sums.partners.push_back(
        {static_cast<int>(found.m), window * found.weight, found.bins.empty() ? nullptr : found.bins.data()});
  };
  for (std::size_t l = direct.size(); l-- > 0;) {
    const auto narrowed_s = [&](std::size_t m) {
      return (direct[m].delay_s - direct[l].delay_s) * grid.stride;
    };
    for (std::size_t m = l; m < direct.size() && fixed_.empty(); ++m) {
      if (amplitudes[l] * amplitudes[m] > 0) add(lagged(l, m, grid, narrowed_s(m)), 1);
    }
    for (const Coupling& found : fixed_.empty() ? std::span<const Coupling>() : fixed_[zone][l]) {
      const double size = std::abs(found.weight) / 2 * amplitudes[l] * amplitudes[found.m];
      if (size < least_coherence || std::abs(narrowed_s(found.m)) > grid_period_s / 2) continue;
      if (const float window = lag_window(narrowed_s(found.m)); window * size > least_coherence)
        add(found, window);
    }
    sums.partner_ends.push_back(static_cast<int>(sums.partners.size()));
  }
}

void Couplings::set_paths(std::span<const Arrival> direct, double scale, const Zone& zone,
                          ZoneSums& sums) const {
  sums.paths.resize(2 * zone.count * sums.members.size());
  std::vector<float> powers(zone.count + block_bins);

  for (std::size_t member = 0; member < sums.members.size(); ++member) {
    const Arrival& arrival = direct[sums.members[member]];
    const auto power = static_cast<float>(scale * arrival.power);
    if (arrival.spectrum) {
      ZoneTable::spread(*arrival.spectrum, power, zone, powers.data());
    } else {
      std::fill(powers.begin(), powers.end(), power);
    }
    const double turns_per_bin = arrival.delay_s * bin_hz;
    set_path(sums, member, powers.data(), turns_per_bin * zone.first_bin, turns_per_bin * zone.stride);
  }
}

void Couplings::find(std::span<const Arrival> direct, double scale, std::size_t zone, ZoneSums& sums) {
  ZoneSums all;
  all.partners.reserve(sums.partners.capacity());
  all.partner_ends.reserve(direct.size());
  find_partners(direct, scale, zone, all);
  std::vector<int> places(direct.size(), -1);
  for (const Partner& partner : all.partners) places[partner.member] = 0;

  sums.count = zones_.zones()[zone].count;
  sums.has_bins = has_bins_;
  sums.members.clear();
  sums.partners.clear();
  sums.partner_ends.clear();
  int next = 0;
  for (int l = static_cast<int>(direct.size()); const int end : all.partner_ends) {
    if (places[--l] < 0 && next == end) continue;
    places[l] = static_cast<int>(sums.members.size());
    sums.members.push_back(l);
    if (has_bins_ && !fixed_.empty()) sums.partners.push_back({places[l], 1, nullptr});
    for (; next < end; ++next)
      sums.partners.emplace_back(all.partners[next]).member = places[all.partners[next].member];
    sums.partner_ends.push_back(static_cast<int>(sums.partners.size()));
  }
  set_paths(direct, scale, zones_.zones()[zone], sums);
}

}  // namespace dsfs::detail
