#pragma once

#include <cmath>
#include <numbers>

#include "dsfs/geometry.hpp"

namespace dsfs {

// Beside Vec3, so that argument-dependent look-up finds them.
inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(double scale, Vec3 v) { return {scale * v.x, scale * v.y, scale * v.z}; }

namespace detail {

inline constexpr double pi = std::numbers::pi;
inline constexpr double speed_of_sound_m_s = 343;
/// Loudspeakers within this angle of the horizon form the ear-height layer.
inline constexpr double ear_height_layer_deg = 15;
/// Above the floor, as in ITU-R BS.1116's listening room.
inline constexpr double seated_ear_height_m = 1.2;

constexpr double radians(double angle_deg) { return angle_deg * (pi / 180); }
constexpr double degrees(double angle_rad) { return angle_rad * (180 / pi); }
constexpr double square(double value) { return value * value; }
inline double power_to_db(double power) { return 10 * std::log10(power); }
inline double amplitude_to_db(double amplitude) { return 20 * std::log10(amplitude); }
inline double db_to_amplitude(double level_db) { return std::pow(10.0, level_db / 20); }

inline double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double norm(Vec3 v) { return std::sqrt(dot(v, v)); }
inline Vec3 horizontal(Vec3 v) { return {v.x, v.y, 0}; }

/// The front, for a vector that has no direction.
inline Vec3 direction_of(Vec3 v) {
  const double length = norm(v);
  return length > 1e-12 ? (1 / length) * v : Vec3{1, 0, 0};
}

/// A unit vector at a right angle to the unit vector u.
inline Vec3 perpendicular(Vec3 u) {
  return direction_of(cross(u, std::abs(u.z) < 0.9 ? Vec3{0, 0, 1} : Vec3{1, 0, 0}));
}

/// Exact zeros at multiples of 90 degrees keep "6e-17" out of files.
inline Vec3 unit_vector(double azimuth_deg, double elevation_deg = 0) {
  const auto snap = [](double value) { return std::abs(value) < 1e-15 ? 0.0 : value; };
  const double azimuth = radians(std::fmod(azimuth_deg, 360));
  const double elevation = radians(std::fmod(elevation_deg, 360));
  return {snap(std::cos(azimuth) * std::cos(elevation)), snap(std::sin(azimuth) * std::cos(elevation)),
          snap(std::sin(elevation))};
}

inline double azimuth_deg(Vec3 v) { return degrees(std::atan2(v.y, v.x)); }
inline double elevation_deg(Vec3 v) { return degrees(std::atan2(v.z, norm(horizontal(v)))); }
inline double angle_between_deg(Vec3 a, Vec3 b) { return degrees(std::atan2(norm(cross(a, b)), dot(a, b))); }
/// The slack keeps a loudspeaker that is hung at the layer's very edge from leaving it by a tiny move.
inline bool at_ear_height(Vec3 v) { return std::abs(elevation_deg(v)) <= ear_height_layer_deg + 0.03; }

/// Turned about the vertical axis, as the front is to the horizontal unit vector `x`.
inline Vec3 turned(Vec3 v, const Vec3& x) { return {x.x * v.x - x.y * v.y, x.y * v.x + x.x * v.y, v.z}; }

/// Turned to the left about the vertical axis.
inline Vec3 turned(Vec3 v, double angle_deg) { return turned(v, unit_vector(angle_deg)); }

}  // namespace detail
}  // namespace dsfs
