#pragma once

#include <vector>

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// Pulkki's (1997) vector-base amplitude panning: between pairs on a horizontal layout, and else within
/// triangles. Imaginary loudspeakers close the gaps. The result depends neither on the order of the
/// loudspeakers nor on which side is the left.
class Panner {
 public:
  explicit Panner(const Layout& layout);

  [[nodiscard]] bool is_horizontal() const { return horizontal_; }
  /// One for each loudspeaker. Their squares sum to 1, less what the imaginary ones drop.
  [[nodiscard]] std::vector<double> gains(Vec3 direction) const;

 private:
  /// A direction of the hull.
  struct Corner {
    Vec3 direction;
    std::vector<int>
        loudspeakers;  ///< Those that stand there and share its signal; none for an imaginary one.
    double passed_on =
        0;  ///< Of an imaginary one's signal, to the real corners around it. A file can set that.
    std::vector<int> around;
  };
  /// Corners, and the vectors whose products with a direction are their gains.
  struct Base {
    std::vector<int> corners;
    std::vector<Vec3> duals;
    /// Where four or more corners lie in one plane: all of them. The last of `duals` is then that of their
    /// middle.
    std::vector<int> face;
  };

  /// Returns the corner that stands there already, if one does.
  Corner& add_corner(Vec3 direction);
  [[nodiscard]] std::vector<Vec3> directions() const;
  void close_gaps_in_ring();
  void close_gaps_on_sphere();
  void add_pairs();
  void add_triangles();
  [[nodiscard]] std::vector<double> gains_of_corners(Vec3 direction) const;

  std::size_t real_;
  bool horizontal_;
  std::vector<Corner> corners_;
  std::vector<Base> bases_;
};

/// Whether every loudspeaker is at ear height.
bool is_horizontal(const Layout& layout);

}  // namespace dsfs::detail
