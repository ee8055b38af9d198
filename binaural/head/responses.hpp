#pragma once

#include <array>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "dsfs/error.hpp"
#include "dsfs/geometry.hpp"

namespace dsfs::detail {

/// Impulse responses of both ears. Ear 0 is the left one.
struct ResponseSet {
  struct Measurement {
    Vec3 direction;         ///< Unit vector, as the head sees it.
    double distance_m = 0;  ///< 0 if unknown.
    std::array<double, 2> delay_s{};
    std::size_t row = 0;  ///< Its place in `samples`, and in the file.
    double view_deg = 0;  ///< The azimuth that the head faced.
    Vec3 seat_m;          ///< Where it was.
  };

  std::string name;
  double rate_hz = 0;
  std::size_t taps = 0;
  std::vector<Measurement> measurements;
  std::vector<float> samples;  ///< [row][ear][tap]
  /// The responses depend only on the angle to the ears' axis, and cover the frontal horizon.
  bool axially_symmetric = false;
  Warnings warnings;

  [[nodiscard]] std::span<const float> response(const Measurement& measurement, int ear) const {
    return std::span(samples).subspan((2 * measurement.row + ear) * taps, taps);
  }
};

ResponseSet read_sofa(const std::filesystem::path& path);
ResponseSet sphere_responses();
/// The MIT KEMAR, as the build converted it.
ResponseSet kemar_responses();

/// Responses are cut to this length, which is half the period of the frequency grid.
inline constexpr double longest_response_s = 0.02;

// Steps of condition_responses() that room responses need too.
void drop_silent_directions(ResponseSet& set);
void warn_if_mirrored(ResponseSet& set);
/// Where a pair of responses first reaches a tenth of its peak.
std::size_t first_sound(std::span<const float> left, std::span<const float> right);

/// Leaves one far-field measurement for each direction, short, causal and of unit mean energy. Warns of what
/// it changed and of oddities; throws an InputError for silence and for room responses.
void condition_responses(ResponseSet& set);

}  // namespace dsfs::detail
