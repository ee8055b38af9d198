#pragma once

#include "dsfs/scene.hpp"

namespace dsfs::detail {

/// Throws InputError.
void validate_wfs(const Wfs& wfs);

/// The radius of the loudspeakers' circle. Throws an InputError if they are not on one.
double wfs_ring_radius_m(const Layout& layout);

/// A point and a virtual source in the direction u0, in a ring of radius 1. Both terms stay finite for m ->
/// inf.
struct VirtualPath {
  VirtualPath(const Wfs& wfs, Vec3 u0, Vec3 point);

  Vec3 direction;            ///< From the point to the virtual source.
  double relative_distance;  ///< r / m
  double advance;            ///< m - r
};

/// The stationary-phase wave of one virtual source, with the power 1 at the centre. A seat outside the ring
/// counts as the nearest one inside, and its height is ignored.
Arrival wfs_arrival(const Wfs& wfs, Vec3 u0, double ring_radius_m, Vec3 seat_m);

}  // namespace dsfs::detail
