#include "binaural/head/sofa_geometry.hpp"

#include <fmt/format.h>

#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// Spherical coordinates with the radius 0 still give a direction.
struct Point {
  Vec3 position;
  bool has_length = true;
};

/// Relative to the source, as [measurement][emitter]. The file has E x C, and then I or M.
std::vector<Vec3> read_emitters(const NetcdfFile& file, std::size_t count, std::size_t emitters) {
  std::vector<Vec3> offsets(count * emitters);
  const auto variable = file.find("EmitterPosition");
  if (!variable && emitters == 1) return offsets;
  const auto stored = variable ? *variable : file.require("EmitterPosition");
  const std::string type = lower(file.attribute("Type", &stored));
  if (type.find("harmonic") != std::string::npos)
    throw InputError(file.name() +
                     ": its emitters are spherical harmonics; use free-field HRIRs by direction");
  const std::vector<double> values = read_per_measurement(file, stored, count, 3 * emitters);
  const std::size_t stride = stored.elements == 3.0 * static_cast<double>(emitters) ? 1 : count;
  const bool measurements_first = !stored.dimensions.empty() && stored.dimensions[0] == "M";
  const double to_degrees = lower(file.attribute("Units", &stored)).starts_with("rad") ? degrees(1) : 1;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const auto at = [&](std::size_t c) {
      return values[measurements_first ? 3 * i + c : (i % emitters * 3 + c) * stride + i / emitters % stride];
    };
    offsets[i] = type == "spherical" ? at(2) * unit_vector(to_degrees * at(0), to_degrees * at(1))
                                     : Vec3{at(0), at(1), at(2)};
  }
  return offsets;
}

std::vector<Point> read_points(const NetcdfFile& file, const std::string& name, std::size_t count,
                               Vec3 absent) {
  const auto variable = name == "SourcePosition" ? file.require(name) : file.find(name);
  std::vector<Point> points(count, {absent});
  if (!variable) return points;
  if (variable->shape.empty() || variable->shape.back() != 3) {
    throw InputError(
        fmt::format("{}: {} does not have three coordinates as its last dimension", file.name(), name));
  }
  // AES69 gives ListenerUp the type and units of ListenerView.
  const bool inherits = name == "ListenerUp" && file.attribute("Type", &*variable).empty();
  const auto described = inherits ? file.find("ListenerView").value_or(*variable) : *variable;
  const std::string type = lower(file.attribute("Type", &described));
  const std::string units = lower(file.attribute("Units", &described));
  const bool angular_units = units.starts_with("deg") || units.starts_with("rad");
  if (type != "spherical" && type != "cartesian" &&
      (!type.empty() || (name == "SourcePosition" && units.empty()))) {
    throw InputError(fmt::format("{}: {} has the Type {}, which is neither spherical nor cartesian",
                                 file.name(), name, quote(type)));
  }
  const double to_degrees = units.starts_with("rad") ? degrees(1) : 1;
  const auto values = read_per_measurement(file, *variable, count, 3);
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3 v{values[3 * i], values[3 * i + 1], values[3 * i + 2]};
    // Writers often leave ListenerUp at its Cartesian default beside a spherical view.
    const bool default_up = inherits && v.x == 0 && v.y == 0 && v.z == 1;
    if ((type == "spherical" || (type.empty() && angular_units)) && !default_up) {
      const double length = v.z > 0 || name == "ListenerPosition" ? v.z : 1;
      points[i] = {length * unit_vector(to_degrees * v.x, to_degrees * v.y), v.z > 0};
    } else {
      points[i] = {v};
    }
  }
  return points;
}

}  // namespace

std::vector<double> read_per_measurement(const NetcdfFile& file, const NetcdfFile::Variable& variable,
                                         std::size_t count, std::size_t width) {
  if (variable.elements != static_cast<double>(width) &&
      variable.elements != static_cast<double>(count * width)) {
    throw InputError(
        fmt::format("{}: {} has {:.0f} values, but needs {}, or as many for each of the {} measurements",
                    file.name(), variable.name, variable.elements, width, count));
  }
  const std::vector<double> stored = file.read_doubles(variable);
  std::vector<double> values(count * width);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = stored[i % stored.size()];
  return values;
}

std::vector<ResponseSet::Measurement> read_sofa_geometry(const NetcdfFile& file, std::size_t count,
                                                         std::size_t emitters, Warnings& warnings) {
  const auto sources = read_points(file, "SourcePosition", count, {});
  const auto positions = read_points(file, "ListenerPosition", count, {});
  const auto views = read_points(file, "ListenerView", count, {1, 0, 0});
  const auto ups = read_points(file, "ListenerUp", count, {0, 0, 1});
  std::vector<ResponseSet::Measurement> measurements;
  const auto offsets = read_emitters(file, count, emitters);
  for (std::size_t row = 0; row < offsets.size(); ++row) {
    const std::size_t i = row / emitters;
    // A source with the radius 0 gives a direction, unless an emitter does.
    const bool has_length = sources[i].has_length || norm(offsets[row]) > 0;
    const Vec3 path = !has_length ? sources[i].position
                                  : (sources[i].has_length ? sources[i].position : Vec3{}) + offsets[row] -
                                        positions[i].position;
    if (norm(path) < 1e-9) continue;
    const Vec3 side = cross(ups[i].position, views[i].position);
    if (norm(side) < 1e-9) {
      throw InputError(fmt::format("{}: ListenerView and ListenerUp of measurement {} give no orientation",
                                   file.name(), i + 1));
    }
    const Vec3 front = direction_of(views[i].position);
    const Vec3 left = direction_of(side);
    const Vec3 seen{dot(path, front), dot(path, left), dot(path, cross(front, left))};
    measurements.push_back({.direction = direction_of(seen),
                            .distance_m = has_length ? norm(path) : 0,
                            .row = row,
                            .view_deg = azimuth_deg(front),
                            .seat_m = positions[i].position});
  }
  if (measurements.empty())
    throw InputError(file.name() + ": every SourcePosition is the listener's own, so it has no directions");
  if (measurements.size() < offsets.size()) {
    warnings.push_back({code_of(WarningCode::hrtf_no_direction),
                        fmt::format("{}: {} measurements have their source at the listener, and are not used",
                                    file.name(), offsets.size() - measurements.size())});
  }
  return measurements;
}

}  // namespace dsfs::detail
