#include "binaural/head/responses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

using Measurement = ResponseSet::Measurement;

double energy(std::span<const float> samples) {
  return std::transform_reduce(samples.begin(), samples.end(), 0.0, std::plus(),
                               [](double x) { return x * x; });
}

/// The sum of `measure` over all responses in use.
template <class Measure>
double total(const ResponseSet& set, Measure measure) {
  double sum = 0;
  for (const Measurement& one : set.measurements)
    sum += measure(set.response(one, 0)) + measure(set.response(one, 1));
  return sum;
}

/// The farthest distance that has at least half as many measurements as the fullest one.
double far_field_distance_m(const std::vector<Measurement>& measurements) {
  std::vector<double> distances;
  distances.reserve(measurements.size());
  for (const Measurement& one : measurements) distances.push_back(one.distance_m);
  std::sort(distances.begin(), distances.end());
  std::map<double, std::size_t> count_by_shell;
  std::size_t fullest = 0;
  double shell_m = distances.front();
  for (const double distance_m : distances) {
    if (distance_m > 1.05 * shell_m) shell_m = distance_m;
    fullest = std::max(fullest, ++count_by_shell[shell_m]);
  }
  const auto is_full = [&](const auto& shell) { return 2 * shell.second >= fullest; };
  return std::find_if(count_by_shell.rbegin(), count_by_shell.rend(), is_full)->first;
}

/// Other distances stay only in directions that the far-field one does not reach.
void keep_one_distance(ResponseSet& set) {
  const double shell_m = far_field_distance_m(set.measurements);
  const auto in_shell = [&](const Measurement& one) {
    return one.distance_m >= shell_m && one.distance_m <= 1.05 * shell_m;
  };
  std::vector<Vec3> reached;
  for (const Measurement& one : set.measurements) {
    if (in_shell(one)) reached.push_back(one.direction);
  }
  const double nearby = std::cos(radians(15));
  std::size_t hit = 0;  // Files are ordered, so the next search starts at the last hit.
  const auto is_covered = [&](const Measurement& one) {
    for (std::size_t tries = 0; tries < reached.size(); ++tries, hit = (hit + 1) % reached.size()) {
      if (dot(one.direction, reached[hit]) > nearby) return true;
    }
    return false;
  };
  const auto dropped =
      std::erase_if(set.measurements, [&](const auto& one) { return !in_shell(one) && is_covered(one); });
  if (dropped == 0) return;
  set.warnings.push_back({code_of(WarningCode::hrtf_distances),
                          fmt::format("{} holds several distances; the one at {:.3g} m is used, "
                                      "and {} other measurements are not",
                                      set.name, shell_m, dropped)});
}

void drop_repeated_directions(ResponseSet& set) {
  std::set<std::array<long, 3>> seen;
  const auto dropped = std::erase_if(set.measurements, [&](const Measurement& one) {
    const auto cell = [](double value) { return std::lround(value * 4999); };  // About 0.01 degrees.
    return !seen.insert({cell(one.direction.x), cell(one.direction.y), cell(one.direction.z)}).second;
  });
  if (dropped == 0) return;
  set.warnings.push_back({code_of(WarningCode::hrtf_repeated_directions),
                          fmt::format("{}: {} measurements repeat a direction; the first "
                                      "of each is used",
                                      set.name, dropped)});
}

void refuse_silence(const ResponseSet& set) {
  for (const Measurement& one : set.measurements) {
    for (const int ear : {0, 1}) {
      if (energy(set.response(one, ear)) > 0) continue;
      throw InputError(fmt::format("{}: measurement {} is silent at the {} ear", set.name, one.row + 1,
                                   ear == 0 ? "left" : "right"));
    }
  }
}

/// Zero-phase and inverse-transformed responses start at their end.
void unwrap(ResponseSet& set) {
  const std::size_t shift = std::min(set.taps / 4, static_cast<std::size_t>(0.005 * set.rate_hz));
  const auto at_end = [&](std::span<const float> h) { return energy(h.last(shift / 4)); };
  const auto at_start = [&](std::span<const float> h) { return energy(h.first(shift)); };
  const double all = total(set, energy);
  if (total(set, at_end) < 0.02 * all || total(set, at_start) < 0.2 * all) return;
  for (auto row = set.samples.begin(); row != set.samples.end(); row += set.taps) {
    std::rotate(row, row + set.taps - shift, row + set.taps);
  }
  set.warnings.push_back({code_of(WarningCode::hrtf_wrapped),
                          fmt::format("{}: its responses wrap around from their end to their start, "
                                      "and were rotated by {} samples",
                                      set.name, shift)});
}

void cut_to_direct_sound(ResponseSet& set) {
  const auto taps = static_cast<std::size_t>(longest_response_s * set.rate_hz);
  if (set.taps <= taps) return;
  const auto lead = static_cast<std::size_t>(0.002 * set.rate_hz);
  const double whole = total(set, energy);
  // Rows move only towards the start, in rising order, so they can be packed in place.
  for (Measurement& one : set.measurements) {
    const std::size_t first = first_sound(set.response(one, 0), set.response(one, 1));
    const std::size_t start = std::min(first - std::min(first, lead), set.taps - taps);
    for (const int ear : {0, 1}) {
      const auto kept = set.response(one, ear).subspan(start, taps);
      const std::vector<float> copy(kept.begin(), kept.end());
      std::copy(copy.begin(), copy.end(), set.samples.begin() + (2 * one.row + ear) * taps);
      one.delay_s[ear] += static_cast<double>(start) / set.rate_hz;
    }
  }
  set.taps = taps;
  set.samples.resize(2 * taps * (set.measurements.back().row + 1));
  const double late_percent = 100 * (1 - total(set, energy) / whole);
  const std::string finding =
      fmt::format("{}: {:.1f} % of its energy lies outside the {:g} ms around the direct sound", set.name,
                  late_percent, 1000 * longest_response_s);
  if (late_percent > 1) {
    throw InputError(
        finding + ". These are room responses, which cannot be moved to other seats; use free-field HRIRs");
  }
  if (late_percent > 0.1)
    set.warnings.push_back({code_of(WarningCode::hrtf_shortened), finding + ", and was cut off"});
}

/// Takes off the delay that all share, so that what is left fits the frequency grid's period.
void shorten_delays(ResponseSet& set) {
  constexpr double longest_s = 0.008;
  double earliest_s = HUGE_VAL;
  for (const Measurement& one : set.measurements)
    earliest_s = std::min({earliest_s, one.delay_s[0], one.delay_s[1]});
  for (Measurement& one : set.measurements) {
    if (std::abs(one.delay_s[0] - one.delay_s[1]) > longest_s / 2) {
      throw InputError(fmt::format(
          "{}: Data.Delay of measurement {} differs by {:.1f} ms between the ears, which no head does",
          set.name, one.row + 1, 1000 * std::abs(one.delay_s[0] - one.delay_s[1])));
    }
    const double shared_s = std::max(earliest_s, std::max(one.delay_s[0], one.delay_s[1]) - longest_s);
    for (double& delay_s : one.delay_s) delay_s -= shared_s;
  }
}

}  // namespace

/// Some heads fill the directions that were not measured with zeros.
void drop_silent_directions(ResponseSet& set) {
  const auto dropped = std::erase_if(set.measurements, [&](const Measurement& one) {
    return energy(set.response(one, 0)) == 0 && energy(set.response(one, 1)) == 0;
  });
  if (set.measurements.empty()) throw InputError(set.name + ": every response is silent");
  if (dropped == 0) return;
  set.warnings.push_back(
      {code_of(WarningCode::hrtf_silent_directions),
       fmt::format("{}: {} measurements are all zeros, and are not used", set.name, dropped)});
}

std::size_t first_sound(std::span<const float> left, std::span<const float> right) {
  const auto size = [&](std::size_t i) { return std::max(std::abs(left[i]), std::abs(right[i])); };
  float peak = 0;
  for (std::size_t i = 0; i < left.size(); ++i) peak = std::max(peak, size(i));
  std::size_t first = 0;
  while (size(first) < 0.1F * peak) ++first;
  return first;
}

void warn_if_mirrored(ResponseSet& set) {
  double facing_ear_db = 0;
  int lateral = 0;
  for (const Measurement& one : set.measurements) {
    if (std::abs(one.direction.y) < 0.5) continue;
    const int facing = one.direction.y > 0 ? 0 : 1;
    facing_ear_db += power_to_db(energy(set.response(one, facing)) / energy(set.response(one, 1 - facing)));
    ++lateral;
  }
  if (lateral == 0 || facing_ear_db / lateral > -0.5) return;
  set.warnings.push_back(
      {code_of(WarningCode::hrtf_mirrored),
       fmt::format("{} looks mirrored: the ear that faces a source is {:.1f} dB "
                   "quieter than the other. It is used as it is, so ILD has the wrong sign",
                   set.name, -facing_ear_db / lateral)});
}

void condition_responses(ResponseSet& set) {
  drop_silent_directions(set);
  keep_one_distance(set);
  drop_repeated_directions(set);
  refuse_silence(set);
  unwrap(set);
  cut_to_direct_sound(set);
  shorten_delays(set);
  warn_if_mirrored(set);
  const double scale = std::sqrt(2.0 * static_cast<double>(set.measurements.size()) / total(set, energy));
  for (float& sample : set.samples) sample = static_cast<float>(sample * scale);
}

}  // namespace dsfs::detail
