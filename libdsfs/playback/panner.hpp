#pragma once

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// Pulkki's (1997) vector-base amplitude panning: between pairs on a horizontal layout, and else within
/// triangles. Imaginary loudspeakers close the gaps, and their signals are dropped.
class Panner {
 public:
  explicit Panner(const Layout& layout);

  [[nodiscard]] bool is_horizontal() const { return horizontal_; }
  /// One for each loudspeaker. With those of the imaginary ones, their squares sum to 1.
  [[nodiscard]] std::vector<double> gains(Vec3 direction) const;

 private:
  /// Loudspeakers, and the vectors whose products with a direction are their gains.
  struct Base {
    std::vector<int> corners;
    std::vector<Vec3> duals;
  };

  void close_gaps(const std::vector<Vec3>& candidates);
  void add_pairs();
  void add_triangles();

  std::size_t real_;
  bool horizontal_;
  std::vector<Vec3> directions_;
  std::vector<Base> bases_;
};

}  // namespace dsfs::detail
