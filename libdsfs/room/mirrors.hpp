#pragma once

#include "libdsfs/room/enclosure.hpp"

namespace dsfs::detail {

/// What each large plane gives back of each loudspeaker: 1 - alpha where the path falls, or 0 if it is not
/// free.
///
/// Sound does not mirror at a point, and a beam or the edge of a panel casts no sharp shadow. So this is a
/// mean over the seats nearby, from the lattice, which also keeps maps smooth.
class Mirrors {
 public:
  Mirrors(std::shared_ptr<const Enclosure> enclosure, std::vector<Vec3> sources_m);

  /// Every plane mirrors every loudspeaker to every seat, as in a box.
  [[nodiscard]] bool are_whole() const { return are_whole_; }
  /// By plane, and then by loudspeaker.
  [[nodiscard]] std::vector<CoarseSpectrum> kept_at(Vec3 seat_m, const Lattice::Blend& blend) const;

 private:
  void add_kept(Vec3 seat_m, float weight, std::vector<CoarseSpectrum>& kept) const;
  [[nodiscard]] std::vector<CoarseSpectrum> kept_around(std::size_t node) const;

  std::shared_ptr<const Enclosure> enclosure_;
  std::vector<Vec3> sources_m_;
  std::size_t paths_;
  bool are_whole_;
  LazyValues<std::vector<CoarseSpectrum>> nodes_;
};

}  // namespace dsfs::detail
