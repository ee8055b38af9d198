#include "libdsfs/room/mirrors.hpp"

#include <algorithm>

namespace dsfs::detail {
namespace {

/// With more, the lattice would take over 100 MB.
constexpr std::size_t most_kept_paths = 6000;

bool has_no_blunt_edge(const Walls& walls) {
  const auto& planes = walls.planes();
  return walls.is_plain() && std::all_of(planes.begin(), planes.end(), [&](const LargePlane& a) {
           return std::all_of(planes.begin(), planes.end(), [&](const LargePlane& b) {
             return &a == &b || dot(a.normal, b.normal) < 1e-6;
           });
         });
}

}  // namespace

Mirrors::Mirrors(std::shared_ptr<const Enclosure> enclosure, std::vector<Vec3> sources_m)
    : enclosure_(std::move(enclosure)),
      sources_m_(std::move(sources_m)),
      paths_(enclosure_->walls().planes().size() * sources_m_.size()),
      are_whole_(has_no_blunt_edge(enclosure_->walls())),
      nodes_(are_whole_ ? 0 : enclosure_->shell->lattice.size()) {}

void Mirrors::add_kept(Vec3 seat_m, float weight, std::vector<CoarseSpectrum>& kept) const {
  CoarseSpectrum* next = kept.data();
  for (const LargePlane& plane : enclosure_->walls().planes()) {
    for (const Vec3& source_m : sources_m_) {
      if (const int surface = enclosure_->walls().mirroring_surface(plane, source_m, seat_m); surface >= 0)
        add_scaled(*next, weight, enclosure_->kept_in_coarse_bands[surface]);
      ++next;
    }
  }
}

std::vector<CoarseSpectrum> Mirrors::kept_around(std::size_t node) const {
  const Lattice& lattice = enclosure_->shell->lattice;
  const Vec3 middle_m = lattice.position_of(node);
  std::vector<CoarseSpectrum> kept(paths_);
  for (int octant = 0; octant < 8; ++octant) {
    const Ray aside = Ray::between(middle_m, middle_m + in_octant(0.25 * lattice.step_m(), octant));
    const Hit wall = enclosure_->walls().first_hit(aside);
    add_kept(aside.at(wall ? wall.distance_m / 2 : aside.far_m), 1.0F / 8, kept);
  }
  return kept;
}

std::vector<CoarseSpectrum> Mirrors::kept_at(Vec3 seat_m, const Lattice::Blend& blend) const {
  std::vector<CoarseSpectrum> kept(paths_);
  if (blend.count == 0 || paths_ > most_kept_paths) {
    add_kept(seat_m, 1, kept);
    return kept;
  }
  for (const Lattice::Share& share : std::span(blend.shares).first(blend.count)) {
    const std::vector<CoarseSpectrum>& node = nodes_.at(share.node, [&] { return kept_around(share.node); });
    for (std::size_t path = 0; path < paths_; ++path) add_scaled(kept[path], share.weight, node[path]);
  }
  return kept;
}

}  // namespace dsfs::detail
