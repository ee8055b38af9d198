#include "libdsfs/playback/mixing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/playback/panner.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// A channel keeps its power where part of it would go to an imaginary loudspeaker.
Rows bed_rows(const Layout& layout, const std::string& name) {
  const Panner panner(layout);
  const auto& all = layout.loudspeakers;
  const Layout bed = bed_layout(name);
  require_within(static_cast<double>(bed.loudspeakers.size()), "the bed's number of channels",
                 {1, limits::table_columns});
  Rows rows(all.size());
  for (const Loudspeaker& channel : bed.loudspeakers) {
    std::vector<double> gains = panner.gains(direction_of(channel.position_m));
    const double power = std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0);
    if (power < 1e-4) {
      // It lies on an imaginary loudspeaker, and goes to the nearest real ones.
      double nearest_deg = 180;
      for (const Loudspeaker& one : all)
        nearest_deg = std::min(nearest_deg, angle_between_deg(one.position_m, channel.position_m));
      for (std::size_t l = 0; l < all.size(); ++l)
        gains[l] = angle_between_deg(all[l].position_m, channel.position_m) < nearest_deg + 0.87 ? 1 : 0;
    }
    const double size = std::sqrt(std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0));
    for (std::size_t l = 0; l < all.size(); ++l) rows[l].push_back(gains[l] / size);
  }
  return rows;
}

Rows shared_feed_rows(const Layout& layout) {
  const auto& all = layout.loudspeakers;
  std::map<std::string, std::size_t> noise_by_name;
  Rows rows(all.size(), std::vector<double>(all.size()));
  std::size_t noises = 0;
  for (std::size_t l = 0; l < all.size(); ++l) {
    const std::size_t noise =
        all[l].feed.empty() ? noises : noise_by_name.try_emplace(lower(all[l].feed), noises).first->second;
    noises = std::max(noises, noise + 1);
    rows[l][noise] = 1;
  }
  for (auto& row : rows) row.resize(noises);
  return rows;
}

void normalise(Mixing& mixing, const Layout& layout, Warnings& warnings) {
  double strongest = 0;
  std::vector<int> silent;
  for (std::size_t l = 0; l < mixing.rows.size(); ++l) {
    const double power = std::max(mixing.covariance(l, l, 0), mixing.covariance(l, l, 20'000));
    strongest = std::max(strongest, power);
    if (power == 0) silent.push_back(layout.loudspeakers[l].channel);
  }
  if (strongest == 0) throw InputError("`playback`: no loudspeaker of " + layout.name + " gets a signal");
  if (!silent.empty())
    merge_warnings(warnings, {{code_of(WarningCode::feed_silent),
                               "this playback leaves silent channel " + list_numbers(silent)}});
  for (Rows* rows : {&mixing.rows, &mixing.low_rows}) {
    for (auto& row : *rows) {
      for (double& value : row) value /= std::sqrt(strongest);
    }
  }
}

}  // namespace

Layout bed_layout(const std::string& name) {
  const std::string preset = name.find('+') != std::string::npos && !is_preset(name) ? "itu:" + name : name;
  if (!is_preset(preset))
    throw InputError(
        fmt::format("`playback`: the bed {} is neither a BS.2051 system such as 4+7+0 nor a preset ({})",
                    quote(name), preset_names()));
  return make_preset(preset);
}

// AmbDec's crossover is a Linkwitz-Riley pair of order 2 whose halves are in phase: 1 / (1 + x^2) and x^2 /
// (1 + x^2).
double Mixing::at(std::size_t loudspeaker, std::size_t noise, double hz) const {
  const double high = rows[loudspeaker][noise];
  return low_rows.empty() ? high
                          : high + (low_rows[loudspeaker][noise] - high) / (1 + square(hz / crossover_hz));
}

double Mixing::covariance(std::size_t l, std::size_t m, double hz) const {
  double sum = 0;
  for (std::size_t k = 0; k < noises(); ++k) sum += at(l, k, hz) * at(m, k, hz);
  return sum;
}

double Mixing::coherence(std::size_t l, std::size_t m, double hz) const {
  return covariance(l, m, hz) / std::sqrt(std::max(covariance(l, l, hz) * covariance(m, m, hz), 1e-200));
}

bool Mixing::couples(std::size_t l, std::size_t m) const {
  return std::abs(coherence(l, m, 0)) > 1e-6 || std::abs(coherence(l, m, 20'000)) > 1e-6;
}

bool Mixing::couples_any() const {
  for (std::size_t l = 0; l < rows.size(); ++l) {
    for (std::size_t m = 0; m < l; ++m) {
      if (couples(l, m)) return true;
    }
  }
  return false;
}

std::optional<Mixing> make_mixing(const Layout& layout, const SceneSettings& settings, Warnings& warnings) {
  using enum Playback::Kind;
  const auto& all = layout.loudspeakers;
  const bool has_shared_feeds =
      std::any_of(all.begin(), all.end(), [](const Loudspeaker& one) { return !one.feed.empty(); });
  if (settings.playback && has_shared_feeds)
    merge_warnings(warnings, {{code_of(WarningCode::column_replaced),
                               "`playback` replaces the layout's own feed column"}});
  if (settings.playback ? settings.playback->kind == independent : !has_shared_feeds) return std::nullopt;
  if (settings.wfs)
    throw InputError(
        "`wfs` has uncorrelated virtual sources, and goes with neither `playback` nor shared feeds");
  if (all.size() > limits::coherent_loudspeakers)
    throw InputError(fmt::format("{}: over the limit of {} loudspeakers for `playback` and shared feeds",
                                 layout.name, limits::coherent_loudspeakers));

  const Playback playback = settings.playback.value_or(Playback{});
  Mixing mixing;
  if (playback.kind == independent) mixing.rows = shared_feed_rows(layout);
  if (playback.kind == ambisonics) mixing = ambisonic_mixing(layout, playback, warnings);
  if (playback.kind == bed) mixing.rows = bed_rows(layout, playback.name);
  if (playback.kind == matrix)
    mixing.rows =
        parse_matrix(read_small_file(playback.name), printable(playback.name), all.size(), warnings);
  normalise(mixing, layout, warnings);
  return mixing;
}

bool have_same_mixing(const Scene& first, const Scene& second) {
  const auto rows_of = [](const Scene& scene) {
    Warnings known;
    return make_mixing(scene.layout(), scene.settings(), known).value_or(Mixing{}).rows;
  };
  const auto is_same_row = [](const std::vector<double>& a, const std::vector<double>& b) {
    constexpr double rounding = 1e-6;
    return std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) < rounding; });
  };
  return std::ranges::equal(rows_of(first), rows_of(second), is_same_row);
}

}  // namespace dsfs::detail
