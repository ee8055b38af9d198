#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/netcdf_file.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/direction_mesh.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// The first `count` points of a variable, whose last dimension may run over the measurements.
std::vector<Vec3> sofa_points(const NetcdfFile& file, const NetcdfFile::Variable& variable, std::size_t count,
                              const std::string& usual_type) {
  const auto& shape = variable.shape;
  if (shape.size() < 2 || shape.size() > 3 || shape[0] < count || shape[1] != 3 ||
      variable.elements > limits::balloon_values || variable.elements < 3)
    throw InputError(fmt::format("{}: {} does not have {} points with three coordinates", file.name(),
                                 variable.name, count));
  const std::vector<double> values = file.read_doubles(variable);
  const std::size_t stride = shape.size() == 3 ? shape[2] : 1;
  const std::string stated = lower(file.attribute("Type", &variable));
  const std::string type = stated.empty() ? usual_type : stated;
  if (type != "spherical" && type != "cartesian")
    throw InputError(fmt::format("{}: {} has the type {}, and not spherical or cartesian", file.name(),
                                 variable.name, quote(type)));
  std::vector<Vec3> points;
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3 p{values[3 * i * stride], values[(3 * i + 1) * stride], values[(3 * i + 2) * stride]};
    points.push_back(type == "spherical" ? p.z * unit_vector(p.x, p.y) : p);
  }
  return points;
}

std::vector<Vec3> directions_in_own_axes(const NetcdfFile& file, std::size_t count) {
  const auto view = file.find("SourceView");
  const auto point = [&](const char* name, Vec3 usual, const std::string& type) {
    return file.find(name) ? sofa_points(file, file.require(name), 1, type)[0] : usual;
  };
  const Vec3 aim = direction_of(point("SourceView", {1, 0, 0}, "cartesian"));
  const std::string view_type = view ? lower(file.attribute("Type", &*view)) : "";
  const Vec3 aside = cross(point("SourceUp", {0, 0, 1}, view_type.empty() ? "cartesian" : view_type), aim);
  if (norm(aside) < 1e-6) throw InputError(file.name() + ": SourceUp lies along SourceView");
  const Vec3 left = direction_of(aside);
  const Vec3 from_m = point("SourcePosition", {}, "cartesian") - point("ListenerPosition", {}, "cartesian");
  std::vector<Vec3> directions = sofa_points(file, file.require("ReceiverPosition"), count, "spherical");
  for (Vec3& p : directions)
    p = direction_of({dot(p - from_m, aim), dot(p - from_m, left), dot(p - from_m, cross(aim, left))});
  return directions;
}

}  // namespace

Balloon read_sofa_balloon(const std::filesystem::path& path) {
  const NetcdfFile file(path);
  if (const std::string convention = file.attribute("SOFAConventions");
      convention != "FreeFieldDirectivityTF")
    throw InputError(fmt::format("{}: its convention is {}, and a directivity needs FreeFieldDirectivityTF",
                                 file.name(), quote(convention)));
  const NetcdfFile::Variable real = file.require("Data.Real");
  const auto& shape = real.shape;
  if (shape.size() != 3 || real.elements < 1 || file.require("Data.Imag").shape != shape ||
      file.require("N").elements != static_cast<double>(shape[2]))
    throw InputError(
        file.name() +
        ": Data.Real and Data.Imag must both be M x R x N, with a frequency in N for each value");
  if (real.elements > limits::balloon_values || shape[1] > limits::sofa_directions)
    throw InputError(fmt::format("{}: over the limit of {:g} values or {} directions", file.name(),
                                 limits::balloon_values, limits::sofa_directions));
  const std::vector<double> hz = file.read_doubles(file.require("N"));
  if (std::adjacent_find(hz.begin(), hz.end(), std::greater_equal()) != hz.end() || hz.back() <= 0)
    throw InputError(file.name() + ": the frequencies in N must rise");
  const std::array parts{file.read_floats(real), file.read_floats(file.require("Data.Imag"))};

  std::vector<Vec3> directions;
  std::vector<std::size_t> receivers;
  std::set<std::array<long, 3>> seen;
  const std::vector<Vec3> all = directions_in_own_axes(file, shape[1]);
  for (std::size_t r = 0; r < all.size(); ++r) {
    if (!seen.insert({std::lround(1e4 * all[r].x), std::lround(1e4 * all[r].y), std::lround(1e4 * all[r].z)})
             .second)
      continue;
    directions.push_back(all[r]);
    receivers.push_back(r);
  }
  if (directions.size() < 4) throw InputError(file.name() + ": it has fewer than four directions");
  const DirectionMesh mesh(directions);
  const auto response_towards = [&](Vec3 direction) {
    Response response;
    const auto shares = mesh.neighbours(direction);
    for (std::size_t n = 0; n < hz.size(); ++n) {
      if (hz[n] <= 0) continue;
      response.hz.push_back(hz[n]);
      double& level_db = response.level_db.emplace_back();
      for (const auto& [index, weight] : shares) {
        double power = 1e-40;
        for (std::size_t at = receivers[index] * hz.size() + n; at < parts[0].size();
             at += shape[1] * shape[2])
          power += square(parts[0][at]) + square(parts[1][at]);
        level_db += weight * power_to_db(power);
      }
    }
    return response;
  };
  const Response on_axis = response_towards({1, 0, 0});
  if (*std::max_element(on_axis.level_db.begin(), on_axis.level_db.end()) < -390)
    throw InputError(file.name() + ": it is silent on its axis");
  std::vector<Spectrum> levels;
  double gap_deg = 30;
  for (int rotation_deg = 0; rotation_deg < 360; rotation_deg += 5) {
    for (int angle_deg = 0; angle_deg <= 180; angle_deg += 5) {
      const Vec3 u = unit_vector(rotation_deg, 90 - angle_deg);
      levels.push_back(relative_levels(response_towards({u.z, u.y, u.x}), on_axis));
      gap_deg = std::max(gap_deg, mesh.gap_deg({u.z, u.y, u.x}, gap_deg));
    }
  }
  Balloon balloon(72, 37, std::move(levels));
  if (shape[0] > 1)
    balloon.assumptions.push_back(
        fmt::format("the powers of its {} measurements add, as those of a cabinet's drivers do", shape[0]));
  if (gap_deg > 30)
    balloon.assumptions.push_back(
        fmt::format("directions up to {:.0f}° from any measured one take the nearest", gap_deg));
  balloon.note_range(on_axis.hz);
  return balloon;
}

}  // namespace dsfs::detail
