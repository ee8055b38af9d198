// The wave of a curved column is the mean of a exp(-ikr) / r over its chain, with the element's amplitude a.
// The chain is cut into pieces so short that a / r is constant and r is linear along each. A piece then gives
//
//   (a / r) (exp(-ik r_top) - exp(-ik r_bottom)) / (ik (r_bottom - r_top)),
//
// so the whole is a sum of one wave from each end of a piece.
#include "libdsfs/scene/curved_column.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/system/compiler.hpp"

namespace dsfs::detail {
namespace {

static_assert(limits::column_boxes.high <= ColumnPieces::most);

/// A seat counts as at least this far from every part of the chain.
constexpr float least_gap_m = 0.02F;

/// A band's five tones are its centre, and those one and two steps to either side of it.
struct BandTones {
  static constexpr int count = 5;

  Spectrum centre_half_turns_per_m;
  Spectrum step_half_turns_per_m;
  /// It is 1 / (5 k^2) for the wave number k of each tone, from the lowest up.
  std::array<Spectrum, count> weights_m2;
  double highest_wave_number;
};

const BandTones& band_tones() {
  static const BandTones tones = [] {
    BandTones made{};
    for (int b = 0; b < default_band_count; ++b) {
      const double centre_hz = default_band_hz(b);
      const double step_hz = erb_width_hz(centre_hz) / (BandTones::count - 1);
      made.centre_half_turns_per_m[b] = static_cast<float>(2 * centre_hz / speed_of_sound_m_s);
      made.step_half_turns_per_m[b] = static_cast<float>(2 * step_hz / speed_of_sound_m_s);
      for (int tone = 0; tone < BandTones::count; ++tone) {
        const double wave_number = 2 * pi * (centre_hz + (tone - 2) * step_hz) / speed_of_sound_m_s;
        made.weights_m2[tone][b] = static_cast<float>(1 / (BandTones::count * square(wave_number)));
        made.highest_wave_number = wave_number;
      }
    }
    return made;
  }();
  return tones;
}

/// How a listener sees some pieces.
struct PieceView {
  std::array<float, ColumnPieces::most + 1> path_m;  ///< From each end, less that from the column's middle.
  std::array<float, ColumnPieces::most> nearness;  ///< The distance of the column's middle over the piece's.
  DirectionBatch directions;                       ///< To the listener, in each piece's own axes.
};

// For the listener at R u and the point p, r / R = |u - p / R|. Then r - R = (p^2 / R - 2 u p) / (r / R + 1)
// loses no digits, and holds from far away too, where 1 / R = 0.
DSFS_WIDE PieceView view_of(const ColumnPieces& pieces, Vec3 direction, float per_m) {
  const auto ahead = static_cast<float>(direction.x);
  const auto left = static_cast<float>(direction.y);
  const auto up = static_cast<float>(direction.z);
  const float least_squared = (least_gap_m * per_m) * (least_gap_m * per_m);
  PieceView view;
  for (int i = 0; i <= pieces.count; ++i) {
    const float x_m = pieces.ahead_m[i];
    const float z_m = pieces.up_m[i];
    const float to_ahead = ahead - per_m * x_m;
    const float to_up = up - per_m * z_m;
    const float ratio = std::sqrt(to_ahead * to_ahead + left * left + to_up * to_up);
    view.path_m[i] = -(x_m * (ahead + to_ahead) + z_m * (up + to_up)) / (ratio + 1);
  }
  for (int i = 0; i < pieces.count; ++i) {
    const float to_ahead = ahead - per_m / 2 * (pieces.ahead_m[i] + pieces.ahead_m[i + 1]);
    const float to_up = up - per_m / 2 * (pieces.up_m[i] + pieces.up_m[i + 1]);
    const float squared = to_ahead * to_ahead + left * left + to_up * to_up;
    const float nearness = 1 / std::sqrt(std::max(squared, least_squared));
    view.nearness[i] = nearness;
    view.directions.ahead[i] = nearness * (to_ahead * pieces.tilt_cosine[i] - to_up * pieces.tilt_sine[i]);
    view.directions.left[i] = nearness * left;
    view.directions.up[i] = nearness * (to_ahead * pieces.tilt_sine[i] + to_up * pieces.tilt_cosine[i]);
  }
  return view;
}

/// Keeps the paths from a piece's two ends apart, since their difference divides. No phase moves by more than
/// 0.05 rad.
void separate_paths(PieceView& view, int count) {
  constexpr float least_difference_m = 2e-4F;
  for (int i = 0; i < count; ++i) {
    const float difference_m = view.path_m[i + 1] - view.path_m[i];
    if (std::abs(difference_m) < least_difference_m) [[unlikely]]
      view.path_m[i + 1] = view.path_m[i] + std::copysign(least_difference_m, difference_m);
  }
}

struct Phasor {
  float cosine;
  float sine;
};

/// Returns exp(i pi half_turns) within 4e-6. Each whole half turn flips the sign, and the series serve the
/// rest.
inline Phasor phasor_of(float half_turns) {
  // A float of this size has no fraction, so the sum is rounded, and its last bit tells whether it is odd.
  constexpr float rounder = 3 << 22;
  const float rounded = half_turns + rounder;
  const std::uint32_t sign = std::bit_cast<std::uint32_t>(rounded) << 31U;
  const float x = (half_turns - (rounded - rounder)) * static_cast<float>(pi);
  const float s = x * x;
  const float cosine =
      1 + s * (-1.0F / 2 + s * (1.0F / 24 + s * (-1.0F / 720 + s * (1.0F / 40320 + s * (-1.0F / 3628800)))));
  const float sine = x + x * s * (-1.0F / 6 + s * (1.0F / 120 + s * (-1.0F / 5040 + s * (1.0F / 362880))));
  return {.cosine = std::bit_cast<float>(std::bit_cast<std::uint32_t>(cosine) ^ sign),
          .sine = std::bit_cast<float>(std::bit_cast<std::uint32_t>(sine) ^ sign)};
}

inline void add_wave(ToneSums::Waves& sum, int band, Phasor wave, float factor) {
  sum.real[band] += factor * wave.cosine;
  sum.imaginary[band] += factor * wave.sine;
}

/// `amplitudes` has one entry for each piece, and then one of zeros.
DSFS_WIDEST void add_end_waves(const PieceView& view, std::span<const Spectrum> amplitudes, ToneSums& total) {
  const Spectrum centres = band_tones().centre_half_turns_per_m;
  const Spectrum steps = band_tones().step_half_turns_per_m;
  ToneSums sums = total;  // The compiler knows that nothing else points into a copy.
  Spectrum above{};
  for (std::size_t end = 0; end < amplitudes.size(); ++end) {
    const float path_m = view.path_m[end];
    const bool is_last = end + 1 == amplitudes.size();
    const float scale = is_last ? 0 : view.nearness[end] / (view.path_m[end + 1] - path_m);
    for (int b = 0; b < default_band_count; ++b) {
      const float below = scale * amplitudes[end][b];
      const float strength = below - above[b];
      above[b] = below;
      const Phasor phase = phasor_of(centres[b] * path_m);
      const Phasor wave{.cosine = strength * phase.cosine, .sine = strength * phase.sine};
      const Phasor step = phasor_of(steps[b] * path_m);
      const float twice_cosine = 2 * step.cosine;
      add_wave(sums.centre, b, wave, 1);
      add_wave(sums.by_cosine[0], b, wave, step.cosine);
      add_wave(sums.by_sine[0], b, wave, step.sine);
      add_wave(sums.by_cosine[1], b, wave, twice_cosine * step.cosine - 1);
      add_wave(sums.by_sine[1], b, wave, twice_cosine * step.sine);
    }
  }
  total = sums;
}

/// Returns each band's mean power of the mean wave of so many pieces.
DSFS_WIDEST Spectrum mean_powers(const ToneSums& sums, int piece_count) {
  constexpr float least_power = 1e-15F;  // Keeps later products away from subnormal numbers.
  const auto& weights_m2 = band_tones().weights_m2;
  const float scale = 1 / static_cast<float>(piece_count * piece_count);
  const auto power_of = [](float real, float imaginary) { return real * real + imaginary * imaginary; };
  Spectrum powers;
  for (int b = 0; b < default_band_count; ++b)
    powers[b] = weights_m2[2][b] * power_of(sums.centre.real[b], sums.centre.imaginary[b]);
  for (int steps = 1; steps <= 2; ++steps) {
    const ToneSums::Waves& even = sums.by_cosine[steps - 1];
    const ToneSums::Waves& odd = sums.by_sine[steps - 1];
    for (int b = 0; b < default_band_count; ++b) {
      const float higher = power_of(even.real[b] - odd.imaginary[b], even.imaginary[b] + odd.real[b]);
      const float lower = power_of(even.real[b] + odd.imaginary[b], even.imaginary[b] - odd.real[b]);
      powers[b] += weights_m2[2 + steps][b] * higher + weights_m2[2 - steps][b] * lower;
    }
  }
  for (float& power : powers) power = scale * power + least_power;
  return powers;
}

}  // namespace

CurvedColumn::CurvedColumn(const ColumnShape& shape, ElementPattern element)
    : element_(std::move(element)),
      balloon_amplitudes_(element_.balloon() ? AmplitudeGrid::of(element_) : nullptr),
      length_m_(shape.length_m),
      joints_m_(shape.joints_m()) {
  boxes_.count = static_cast<int>(joints_m_.size()) - 1;
  for (int joint = 0; joint <= box_count(); ++joint) {
    boxes_.ahead_m.at(joint) = static_cast<float>(joints_m_[joint].x);
    boxes_.up_m.at(joint) = static_cast<float>(joints_m_[joint].z);
  }
  for (int box = 0; box < box_count(); ++box) {
    const Vec3 up = direction_of(joints_m_[box] - joints_m_[box + 1]);
    boxes_.tilt_cosine.at(box) = static_cast<float>(up.z);
    boxes_.tilt_sine.at(box) = static_cast<float>(up.x);
  }
}

double CurvedColumn::shortest_wave_m() { return 2 * pi / band_tones().highest_wave_number; }

Vec3 CurvedColumn::chord() const { return direction_of(joints_m_.front() - joints_m_.back()); }

// Along a piece of the length h at the distance r, the phase leaves a straight line by up to k h^2 / (8 r).
int CurvedColumn::pieces_per_box(Vec3 own_m) const {
  constexpr double most_bend_rad = 0.2;
  constexpr int most_pieces = 1024;
  const double box_m = length_m_ / box_count();
  const double whole_from_m = band_tones().highest_wave_number * square(box_m) / (8 * most_bend_rad);
  if (dot(own_m, own_m) >= square(whole_from_m + length_m_ / 2)) return 1;
  const double gap_m = std::max<double>(norm(own_m - nearest_point_m(own_m)), least_gap_m);
  return std::min(static_cast<int>(std::ceil(std::sqrt(whole_from_m / gap_m))), most_pieces / box_count());
}

ColumnPieces CurvedColumn::pieces_from(int first, int per_box) const {
  ColumnPieces pieces{.count = std::min(box_count() * per_box - first, ColumnPieces::most)};
  int box = first / per_box;
  int within = first % per_box;
  const auto place_end = [&](int end) {
    const float share = static_cast<float>(within) / static_cast<float>(per_box);
    pieces.ahead_m[end] = boxes_.ahead_m[box] + share * (boxes_.ahead_m[box + 1] - boxes_.ahead_m[box]);
    pieces.up_m[end] = boxes_.up_m[box] + share * (boxes_.up_m[box + 1] - boxes_.up_m[box]);
  };
  place_end(0);
  for (int piece = 0; piece < pieces.count; ++piece) {
    if (within == per_box) {
      ++box;
      within = 0;
    }
    ++within;
    place_end(piece + 1);
    pieces.tilt_cosine[piece] = boxes_.tilt_cosine[box];
    pieces.tilt_sine[piece] = boxes_.tilt_sine[box];
  }
  return pieces;
}

void CurvedColumn::add_pieces(const ColumnPieces& pieces, Vec3 direction, double per_m,
                              ToneSums& sums) const {
  PieceView view = view_of(pieces, direction, static_cast<float>(per_m));
  separate_paths(view, pieces.count);
  std::array<Spectrum, ColumnPieces::most + 1> amplitudes;
  const std::span of_pieces = std::span(amplitudes).first(pieces.count);
  if (balloon_amplitudes_) {
    balloon_amplitudes_->find_amplitudes(view.directions, of_pieces);
  } else {
    element_.find_amplitudes(view.directions, of_pieces);
  }
  amplitudes[pieces.count] = {};
  add_end_waves(view, std::span(amplitudes).first(pieces.count + 1), sums);
}

Spectrum CurvedColumn::relative_power(Vec3 own_m) const {
  if (dot(own_m, own_m) < square(least_gap_m)) own_m = {least_gap_m, 0, 0};
  const double per_m = 1 / norm(own_m);
  const Vec3 direction = per_m * own_m;
  const int per_box = pieces_per_box(own_m);
  const int piece_count = per_box * box_count();
  ToneSums sums{};
  if (per_box == 1) {
    add_pieces(boxes_, direction, per_m, sums);
  } else {
    for (int first = 0; first < piece_count; first += ColumnPieces::most)
      add_pieces(pieces_from(first, per_box), direction, per_m, sums);
  }
  return mean_powers(sums, piece_count);
}

Spectrum CurvedColumn::far_power(Vec3 own_direction) const {
  ToneSums sums{};
  add_pieces(boxes_, own_direction, 0, sums);
  return mean_powers(sums, box_count());
}

// The sphere is cut into rings that are parallel to the chain's plane. Around a ring of the radius rho, the
// power has harmonics up to k L rho and the element's own, so that many even steps give its mean. From ring
// to ring the mean is smooth, and Gauss's rule serves. The rings crowd towards the plane, for the sake of
// narrow elements.
std::array<double, default_band_count> CurvedColumn::mean_far_power() const {
  // These are the nodes and weights of the Gauss-Legendre rule with eight points, from 0 to 1.
  constexpr std::array places{0.01985507, 0.10166676, 0.23723380, 0.40828268,
                              0.59171732, 0.76276620, 0.89833324, 0.98014493};
  constexpr std::array weights{0.05061427, 0.11119052, 0.15685332, 0.18134189,
                               0.18134189, 0.15685332, 0.11119052, 0.05061427};
  constexpr int element_harmonics = 60;
  constexpr double wide_step_deg = 5;
  const double crowding = std::asinh(radians(wide_step_deg) / element_.smooth_steps().sideways_rad);
  const int sides = element_.is_alike_on_both_sides() ? 1 : 2;
  std::array<double, default_band_count> means{};
  double total_weight = 0;
  for (std::size_t ring = 0; ring < places.size(); ++ring) {
    const double place = crowding * places[ring];
    const double aside_rad = pi / 2 * std::sinh(place) / std::sinh(crowding);
    const double radius = std::cos(aside_rad);
    const double weight = weights[ring] * radius * std::cosh(place);
    const int steps =
        element_harmonics + static_cast<int>(band_tones().highest_wave_number * length_m_ * radius);
    Spectrum sum{};
    for (int step = 0; step < steps; ++step) {
      const double around_rad = 2 * pi * step / steps;
      const Vec3 way{radius * std::cos(around_rad), std::sin(aside_rad), radius * std::sin(around_rad)};
      add_scaled(sum, 1, far_power(way));
      if (sides == 2) add_scaled(sum, 1, far_power({way.x, -way.y, way.z}));
    }
    for (int b = 0; b < default_band_count; ++b) means[b] += weight * sum[b] / (steps * sides);
    total_weight += weight;
  }
  for (double& mean : means) mean /= total_weight;
  return means;
}

Vec3 CurvedColumn::nearest_point_m(Vec3 own_m) const {
  const double per_box_m2 = square(box_count() / length_m_);
  const Vec3 in_plane_m{own_m.x, 0, own_m.z};
  Vec3 nearest_m;
  double least_m2 = HUGE_VAL;
  for (int box = 0; box < box_count(); ++box) {
    const Vec3 down_m = joints_m_[box + 1] - joints_m_[box];
    const double share = std::clamp(dot(in_plane_m - joints_m_[box], down_m) * per_box_m2, 0.0, 1.0);
    const Vec3 point_m = joints_m_[box] + share * down_m;
    const double distance_m2 = dot(in_plane_m - point_m, in_plane_m - point_m);
    if (distance_m2 >= least_m2) continue;
    least_m2 = distance_m2;
    nearest_m = point_m;
  }
  return nearest_m;
}

}  // namespace dsfs::detail
