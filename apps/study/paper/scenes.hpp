#pragma once

#include <array>

#include "dsfs/curve.hpp"
#include "dsfs/map.hpp"

// The paper's scenes, and what it measures in them.
namespace dsfs::app::paper {

enum class Shape { ellipse, rectangle, ellipsoid, cuboid };
inline constexpr std::array gain_rules{GainRule::unity, GainRule::isotropic, GainRule::ellipsoid,
                                       GainRule::mode_match};

/// 100 line sources on a 3:2 outline, or 2500 point sources on a 6:4:3 hull. Each is built once.
const Scene& shape_scene(Shape shape, GainRule rule);
/// A preset of radius 1.
Scene unit_scene(const std::string& preset, SourceModel source = SourceModel::point);

Map field_map(const Scene& scene, Plane plane = Plane::xy, double tilt_deg = 0);

/// The smallest diffuseness inside the layout's shape, shrunk to 90 %.
double least_diffuseness(const Scene& scene);

/// With its ILD taken from that of the diffuse field, or for a hemisphere from the sphere's.
Listener listener_in(DiffuseField field, const Head& head);

/// The cues in a hemispherical diffuse field, with the head rolled and pitched.
struct Cues {
  double ic;
  double ild_db;
};
Cues hemisphere_cues(const Listener& upright, double roll_deg, double pitch_deg = 0);

}  // namespace dsfs::app::paper
