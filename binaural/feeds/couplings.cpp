#include "binaural/feeds/couplings.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// The window on a file's correlation moves in this many steps for each period of the grid. The window's flat
/// part absorbs the rest of a lag.
constexpr int lag_steps_per_period = 12;

/// A pair is left out if it adds less than two loudspeakers of the mean power do at this coherence.
constexpr double least_coherence = 0.01;

/// A loudspeaker with less than this share of the power interferes with none.
constexpr double least_coupled_share = 1e-12;

/// For each loudspeaker, sqrt(its power / the mean power). It takes the loudspeaker's power at the louder end
/// of the grid and the mean at the quieter end, so that it errs towards keeping a pair.
std::vector<double> relative_amplitudes(std::span<const Arrival> direct, double scale, const BandGrid& grid) {
  constexpr double least_sum = 1e-30;
  double low_end_sum = least_sum;
  double high_end_sum = least_sum;
  std::vector<double> values(direct.size());
  for (std::size_t l = 0; l < direct.size(); ++l) {
    const std::optional<Spectrum>& spectrum = direct[l].spectrum;
    const double share = scale * direct[l].power;
    const double at_low_end = spectrum ? share * grid.low_end().in(*spectrum) : share;
    const double at_high_end = spectrum ? share * grid.high_end().in(*spectrum) : share;
    low_end_sum += at_low_end;
    high_end_sum += at_high_end;
    if (share >= least_coupled_share) values[l] = std::max(at_low_end, at_high_end);
  }
  const double mean = std::min(low_end_sum, high_end_sum) / static_cast<double>(direct.size());
  for (double& value : values) value = std::sqrt(value / mean);
  return values;
}

/// A number that differs for each pair and lag. The map takes it as its own hash, so all three must reach its
/// low bits. Multiplying by an odd number and rotating does that, and keeps the keys distinct.
std::uint64_t coupling_key(std::size_t l, std::size_t m, long lag_steps) {
  constexpr int loudspeaker_bits = 14;
  static_assert(limits::loudspeakers <= 1 << loudspeaker_bits);
  constexpr std::uint64_t golden_ratio_bits = 0x9E3779B97F4A7C15;
  constexpr int half_of_the_bits = 32;
  const std::uint64_t side_by_side =
      (static_cast<std::uint64_t>(lag_steps) << (2 * loudspeaker_bits)) + (l << loudspeaker_bits) + m;
  return std::rotl(golden_ratio_bits * side_by_side, half_of_the_bits);
}

}  // namespace

Couplings::Couplings(const Coherence& coherence, const BandGrid& grid, std::size_t loudspeakers)
    : coherence_(coherence), grid_(grid), is_from_file_(coherence.has_lags()), has_bins_(is_from_file_) {
  if (is_from_file_) return;
  of_matrix_.resize(loudspeakers);
  for (std::size_t l = 0; l < loudspeakers; ++l) {
    for (std::size_t m = l + 1; m < loudspeakers; ++m) {
      Coupling coupling = couple(l, m, 0);
      if (!coupling.bins.empty()) has_bins_ = true;
      if (coupling.weight != 0) of_matrix_[l].push_back(std::move(coupling));
    }
  }
}

Couplings::Coupling Couplings::couple(std::size_t l, std::size_t m, long lag_steps) const {
  // This grid keeps one in `stride` of the heads' bins. So it repeats in time after grid_period_s / stride,
  // and the steps divide that.
  const double lag_s = static_cast<double>(lag_steps) * grid_period_s / grid_.stride() / lag_steps_per_period;
  const Coherence::Pair pair = coherence_.pair(l, m, lag_s, grid_.stride());
  Coupling coupling{.other = m, .weight = l == m ? pair.weight : 2 * pair.weight, .bins = {}};
  if (pair.bins.empty()) return coupling;
  coupling.bins.resize(2 * grid_.size());
  for (int bin = 0; bin < grid_.size() && grid_.head_bin(bin) < std::ssize(pair.bins); ++bin) {
    const Complex value = pair.bins[grid_.head_bin(bin)];
    coupling.bins[bin] = value.real();
    coupling.bins[grid_.size() + bin] = value.imag();
  }
  return coupling;
}

const Couplings::Coupling& Couplings::file_coupling(std::size_t l, std::size_t m, long lag_steps) {
  const std::uint64_t key = coupling_key(l, m, lag_steps);
  const auto known = of_file_.find(key);
  if (known != of_file_.end()) return known->second;
  return of_file_.emplace(key, couple(l, m, lag_steps)).first->second;
}

// A file can hold a correlation at any lag, so no audible pair is left out. A loudspeaker's coupling with
// itself is its feed's spectrum.
void Couplings::add_file_partners(std::size_t l, std::span<const Arrival> direct,
                                  std::span<const double> amplitudes, std::vector<Partner>& partners) {
  for (std::size_t m = l; m < direct.size(); ++m) {
    if (amplitudes[l] * amplitudes[m] == 0) continue;
    const long lag_steps =
        std::lround(stretched_lag_s(direct[l], direct[m]) / grid_period_s * lag_steps_per_period);
    partners.push_back(file_coupling(l, m, lag_steps).as_partner(1));
  }
}

// A matrix correlates feeds only at the lag 0, so a pair fades as its delays part.
void Couplings::add_matrix_partners(std::size_t l, std::span<const Arrival> direct,
                                    std::span<const double> amplitudes,
                                    std::vector<Partner>& partners) const {
  for (const Coupling& coupling : of_matrix_[l]) {
    const double strength = std::abs(coupling.weight) / 2 * amplitudes[l] * amplitudes[coupling.other];
    if (strength < least_coherence) continue;
    const double lag_s = stretched_lag_s(direct[l], direct[coupling.other]);
    if (std::abs(lag_s) > grid_period_s / 2) continue;
    const float fade = lag_window(lag_s);
    if (fade * strength > least_coherence) partners.push_back(coupling.as_partner(fade));
  }
}

void Couplings::find_partners(std::span<const Arrival> direct, double scale, PartnerLists& lists) {
  const std::vector<double> amplitudes = relative_amplitudes(direct, scale, grid_);
  for (std::ptrdiff_t l = std::ssize(direct) - 1; l >= 0; --l) {
    if (is_from_file_) {
      add_file_partners(l, direct, amplitudes, lists.partners);
    } else {
      add_matrix_partners(l, direct, amplitudes, lists.partners);
    }
    lists.ends.push_back(static_cast<int>(lists.partners.size()));
  }
}

// In `lists`, a partner is named by its place in the layout. The kernel needs its place among the members. No
// partner comes before its loudspeaker in the layout. So in going backwards, each partner has its place among
// the members by the time that it is named.
void Couplings::choose_members(const PartnerLists& lists, Interference& found) const {
  struct Role {
    bool is_partner = false;
    int member = 0;
  };
  const auto loudspeakers = static_cast<int>(lists.ends.size());
  std::vector<Role> roles(loudspeakers);
  for (const Partner& partner : lists.partners) roles[partner.member].is_partner = true;
  // A file's lists hold each loudspeaker itself already.
  const bool needs_own_spectrum = has_bins_ && !is_from_file_;

  found.members.clear();
  found.partners.clear();
  found.partner_ends.clear();
  int first = 0;
  for (int list = 0; list < loudspeakers; ++list) {
    const int l = loudspeakers - 1 - list;
    const auto partners = std::span(lists.partners).subspan(first, lists.ends[list] - first);
    first = lists.ends[list];
    if (partners.empty() && !roles[l].is_partner) continue;

    roles[l].member = static_cast<int>(found.members.size());
    found.members.push_back(l);
    if (needs_own_spectrum)
      found.partners.push_back({.member = roles[l].member, .weight = 1, .bins = nullptr});
    for (const Partner& partner : partners) {
      Partner& renamed = found.partners.emplace_back(partner);
      renamed.member = roles[partner.member].member;
    }
    found.partner_ends.push_back(static_cast<int>(found.partners.size()));
  }
}

void Couplings::set_paths(std::span<const Arrival> direct, double scale, Interference& found) const {
  found.paths.resize(2 * grid_.size() * found.members.size());
  std::vector<float> powers(grid_.size() + block_bins);
  for (std::size_t member = 0; member < found.members.size(); ++member) {
    const Arrival& arrival = direct[found.members[member]];
    const auto power = static_cast<float>(scale * arrival.power);
    if (arrival.spectrum) {
      grid_.interpolate(*arrival.spectrum, power, powers.data());
    } else {
      std::fill(powers.begin(), powers.end(), power);
    }
    const double turns_per_head_bin = arrival.delay_s * bin_hz;
    set_path(found, member, powers.data(), turns_per_head_bin * grid_.head_bin(0),
             turns_per_head_bin * grid_.stride());
  }
}

void Couplings::find(std::span<const Arrival> direct, double scale, Interference& found) {
  // The last seat's pairs are a good guess of this one's.
  PartnerLists lists;
  lists.partners.reserve(found.partners.capacity());
  lists.ends.reserve(direct.size());
  find_partners(direct, scale, lists);

  found.bins = grid_.size();
  found.has_bins = has_bins_;
  choose_members(lists, found);
  set_paths(direct, scale, found);
}

}  // namespace dsfs::detail
