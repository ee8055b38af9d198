#include "tests/aim_reference.hpp"

#include <algorithm>
#include <stdexcept>

#include "apps/study/core/map_run.hpp"
#include "apps/study/core/resolve.hpp"
#include "libdsfs/math/spectrum.hpp"
#include "libdsfs/scene/radiator.hpp"

namespace dsfs::test {
namespace {

constexpr double miss_tolerance_deg = 1;
constexpr double coverage_tolerance = 0.03;

/// A block of ears, by its corners in the room.
class EarPlane {
 public:
  // The cross products of neighbouring corners add up to the area's vector, which is normal to the plane.
  explicit EarPlane(std::vector<Vec3> corners_m) : corners_m_(std::move(corners_m)) {
    for (std::size_t i = 0; i < corners_m_.size(); ++i) {
      normal_ = normal_ + cross(corners_m_[i], after(i));
      box_.include(corners_m_[i]);
    }
  }

  [[nodiscard]] const std::vector<Vec3>& corners_m() const { return corners_m_; }
  [[nodiscard]] Vec3 after(std::size_t corner) const { return corners_m_[(corner + 1) % corners_m_.size()]; }
  [[nodiscard]] const Bounds3& box() const { return box_; }

  /// Returns the ears over a point of the floor plan, if the block has any there.
  [[nodiscard]] std::optional<Vec3> ears_at(double x_m, double y_m) const {
    bool is_inside = false;
    const Vec3* from = &corners_m_.back();
    for (const Vec3& to : corners_m_) {
      const bool straddles = (from->y > y_m) != (to.y > y_m);
      if (straddles && x_m < to.x + (y_m - to.y) / (from->y - to.y) * (from->x - to.x))
        is_inside = !is_inside;
      from = &to;
    }
    if (!is_inside) return std::nullopt;
    const Vec3 first = corners_m_.front();
    return Vec3{x_m, y_m, first.z - (normal_.x * (x_m - first.x) + normal_.y * (y_m - first.y)) / normal_.z};
  }

 private:
  std::vector<Vec3> corners_m_;
  Vec3 normal_;
  Bounds3 box_;
};

std::vector<EarPlane> ear_planes_of(const app::Venue& venue, const Scene& scene) {
  std::vector<AudienceBlock> blocks = venue.audience.blocks;
  if (blocks.empty()) blocks = {app::plain_block(app::whole_audience_of(venue, scene).audience_m)};
  const double rise = std::tan(radians(venue.grid.rake_deg));
  std::vector<EarPlane> planes;
  for (AudienceBlock& block : blocks) {
    if (!block.has_heights) {
      for (Vec3& corner_m : block.corners_m) corner_m.z = venue.grid.height_m - rise * corner_m.x;
    }
    planes.emplace_back(block.corners_m);
  }
  return planes;
}

struct GridEars {
  Vec3 position_m;
  double area_m2 = 0;  ///< It is 0 on an outline.
  const EarPlane* plane = nullptr;
};

constexpr int cells_per_side = 60;

/// Returns the middles of a grid's cells in each block, and points along its outline.
std::vector<GridEars> grid_of_ears(const std::vector<EarPlane>& planes) {
  constexpr double steps_along_diagonal = 200;
  std::vector<GridEars> grid;
  for (const EarPlane& plane : planes) {
    const Vec3 low_m = plane.box().low_m;
    const Vec3 cell_m = 1.0 / cells_per_side * plane.box().size_m();
    for (int i = 0; i < cells_per_side; ++i) {
      for (int j = 0; j < cells_per_side; ++j) {
        if (const auto ears_m = plane.ears_at(low_m.x + (i + 0.5) * cell_m.x, low_m.y + (j + 0.5) * cell_m.y))
          grid.push_back({.position_m = *ears_m, .area_m2 = cell_m.x * cell_m.y, .plane = &plane});
      }
    }
    for (std::size_t corner = 0; corner < plane.corners_m().size(); ++corner) {
      const Vec3 from_m = plane.corners_m()[corner];
      const Vec3 edge_m = plane.after(corner) - from_m;
      const double steps = std::ceil(steps_along_diagonal * norm(edge_m) / norm(plane.box().size_m()));
      for (int step = 0; step < steps; ++step)
        grid.push_back({.position_m = from_m + step / steps * edge_m, .plane = &plane});
    }
  }
  return grid;
}

Vec3 centroid_of(const std::vector<GridEars>& grid) {
  Vec3 moment;
  double area_m2 = 0;
  for (const GridEars& ears : grid) {
    moment = moment + ears.area_m2 * ears.position_m;
    area_m2 += ears.area_m2;
  }
  return horizontal(1 / area_m2 * moment);
}

/// Returns the way to the last ears on the line through the centroid, which is walked from beyond them all.
Vec3 way_across(const std::vector<EarPlane>& planes, Vec3 centroid_m, Vec3 position_m) {
  constexpr double above_centroid_m = 0.01;
  constexpr int steps = 2000;
  if (norm(centroid_m - horizontal(position_m)) < above_centroid_m) return {0, 0, -1};
  const Vec3 bearing = direction_of(centroid_m - horizontal(position_m));
  double reach_m = 0;
  for (const EarPlane& plane : planes) {
    for (const Vec3& corner_m : plane.corners_m()) reach_m = std::max(reach_m, norm(corner_m - centroid_m));
  }
  for (int step = steps; step >= 0; --step) {
    const Vec3 spot_m = centroid_m + reach_m * step / steps * bearing;
    for (const EarPlane& plane : planes) {
      if (const auto ears_m = plane.ears_at(spot_m.x, spot_m.y)) return direction_of(*ears_m - position_m);
    }
  }
  return direction_of(centroid_m - position_m);
}

/// What the room's triangles hide from one position.
class Shadows {
 public:
  Shadows(const Walls* walls, Vec3 eye_m, const std::vector<EarPlane>& planes) : eye_m_(eye_m) {
    if (walls == nullptr) return;
    for (const Triangle& triangle : walls->faces().triangles) add(triangle, planes);
  }

  [[nodiscard]] bool hide(Vec3 ears_m) const {
    const Vec3 way_m = ears_m - eye_m_;
    return std::any_of(pyramids_.begin(), pyramids_.end(), [&](const Pyramid& one) {
      return dot(way_m, one.sides[0]) >= 0 && dot(way_m, one.sides[1]) >= 0 &&
             dot(way_m, one.sides[2]) >= 0 && dot(way_m, one.away) > one.distance_m + on_face_m;
    });
  }

 private:
  static constexpr double on_face_m = 1e-6;

  /// A triangle hides what lies beyond it in the pyramid from the eye through its edges.
  struct Pyramid {
    std::array<Vec3, 3> sides;  ///< Their normals, inwards.
    Vec3 away;                  ///< The triangle's normal.
    double distance_m = 0;
  };

  // A triangle with no corner of the audience beyond its plane hides nothing.
  void add(const Triangle& triangle, const std::vector<EarPlane>& planes) {
    const Vec3 a = triangle.corners_m[0] - eye_m_;
    Vec3 b = triangle.corners_m[1] - eye_m_;
    Vec3 c = triangle.corners_m[2] - eye_m_;
    if (dot(a, cross(b, c)) < 0) std::swap(b, c);
    const Vec3 away = direction_of(cross(b - a, c - a));
    const double distance_m = dot(a, away);
    if (distance_m < on_face_m) return;
    const double limit_m = dot(eye_m_, away) + distance_m + on_face_m;
    const auto reaches_beyond = [&](const EarPlane& plane) {
      return std::any_of(plane.corners_m().begin(), plane.corners_m().end(),
                         [&](const Vec3& corner_m) { return dot(corner_m, away) > limit_m; });
    };
    if (std::any_of(planes.begin(), planes.end(), reaches_beyond))
      pyramids_.push_back(
          {.sides = {cross(a, b), cross(b, c), cross(c, a)}, .away = away, .distance_m = distance_m});
  }

  Vec3 eye_m_;
  std::vector<Pyramid> pyramids_;
};

/// The best of the seen ears is improved on two ever finer grids around it.
double miss_deg_of(const Emitter& one, const std::vector<GridEars>& seen, const Shadows& shadows) {
  constexpr int steps_each_way = 8;
  const auto cosine_to = [&](Vec3 ears_m) { return dot(one.aim, direction_of(ears_m - one.position_m)); };
  GridEars best = seen.front();
  double best_cosine = -1;
  for (const GridEars& ears : seen) {
    const double cosine = cosine_to(ears.position_m);
    if (cosine <= best_cosine) continue;
    best = ears;
    best_cosine = cosine;
  }
  for (const double cells_per_step : {0.25, 0.03}) {
    const Vec3 middle_m = best.position_m;
    const Vec3 step_m = cells_per_step / cells_per_side * best.plane->box().size_m();
    for (int i = -steps_each_way; i <= steps_each_way; ++i) {
      for (int j = -steps_each_way; j <= steps_each_way; ++j) {
        const auto ears_m = best.plane->ears_at(middle_m.x + i * step_m.x, middle_m.y + j * step_m.y);
        if (ears_m && cosine_to(*ears_m) > cosine_to(best.position_m) && !shadows.hide(*ears_m))
          best.position_m = *ears_m;
      }
    }
  }
  return angle_between_deg(one.aim, best.position_m - one.position_m);
}

/// A copy of one loudspeaker, alone and upright in a free field, where it aims to the front.
class TrebleMeter {
 public:
  explicit TrebleMeter(const Emitter& one) : scene_(Layout{.loudspeakers = {copy_of(one)}}) {}

  /// Returns the power of the bands from 2 to 8 kHz, at a point along its axis, to its left and up.
  [[nodiscard]] double at(Vec3 own_m) const {
    static const std::vector<int> bands = treble_bands();
    const Arrival direct = scene_.arrivals(stand_m + own_m).front();
    if (!direct.spectrum) return direct.power * static_cast<double>(bands.size());
    double sum = 0;
    for (const int band : bands) sum += (*direct.spectrum)[band];
    return direct.power * sum;
  }

  /// Returns the most that it sends to this distance in its upright plane.
  [[nodiscard]] double most_at(double distance_m) const {
    constexpr int steps_each_way = 360;
    double most = 0;
    for (int step = -steps_each_way; step <= steps_each_way; ++step)
      most = std::max(most, at(distance_m * unit_vector(0, 90.0 * step / steps_each_way)));
    return most;
  }

 private:
  static constexpr Vec3 stand_m{-20, 0, 0};

  static Loudspeaker copy_of(const Emitter& one) {
    Loudspeaker copy{.position_m = stand_m, .directivity = one.directivity, .source = one.model};
    if (one.beta != 1) copy.beta = one.beta;
    if (one.model == SourceModel::column) {
      copy.length_m = one.radiator->length_m();
      copy.splay_deg = one.radiator->column_shape().splay_deg;
    }
    return copy;
  }

  static std::vector<int> treble_bands() {
    std::vector<int> bands;
    for (int band = 0; band < default_band_count; ++band) {
      const double centre_hz = default_band_hz(band);
      if (centre_hz >= 2000 && centre_hz <= 8000) bands.push_back(band);
    }
    return bands;
  }

  Scene scene_;
};

/// Returns the share of the seen seats that get `least_treble` from the loudspeaker if it has this aim.
double covered_share(const Emitter& one, Vec3 aim, const std::vector<GridEars>& seen,
                     const TrebleMeter& meter, double least_treble) {
  // One that points straight down has its top to the room's left.
  const bool is_vertical = norm(horizontal(aim)) < 1e-3;
  const Vec3 level_left = direction_of(cross(is_vertical ? Vec3{0, 1, 0} : Vec3{0, 0, 1}, aim));
  const double roll = radians(one.roll_deg);
  const Vec3 up = std::cos(roll) * cross(aim, level_left) + std::sin(roll) * level_left;
  const Vec3 left = cross(up, aim);
  double seen_m2 = 0;
  double covered_m2 = 0;
  for (const GridEars& ears : seen) {
    if (ears.area_m2 == 0) continue;
    const Vec3 way_m = ears.position_m - one.position_m;
    seen_m2 += ears.area_m2;
    if (meter.at({dot(way_m, aim), dot(way_m, left), dot(way_m, up)}) >= least_treble)
      covered_m2 += ears.area_m2;
  }
  return covered_m2 / seen_m2;
}

/// A venue file's loudspeakers, walls and ears.
class ReferenceVenue {
 public:
  explicit ReferenceVenue(const std::string& file)
      : venue_(app::resolve(load_study(file))),
        scene_(app::scene_of(venue_)),
        emitters_(emitters_of(scene_)),
        planes_(ear_planes_of(venue_, scene_)),
        grid_(grid_of_ears(planes_)),
        centroid_m_(centroid_of(grid_)) {}
  ReferenceVenue(const ReferenceVenue&) = delete;
  ReferenceVenue& operator=(const ReferenceVenue&) = delete;
  ~ReferenceVenue() = default;

  [[nodiscard]] const std::vector<Emitter>& emitters() const { return emitters_; }
  [[nodiscard]] const Loudspeaker& loudspeaker(std::size_t l) const {
    return scene_.layout().loudspeakers[l];
  }

  [[nodiscard]] ReferenceAim aim_of(std::size_t l) const {
    const Emitter& one = emitters_[l];
    const Shadows shadows(walls_of(scene_), one.position_m, planes_);
    std::vector<GridEars> seen;
    seen.reserve(grid_.size());
    double farthest_m = 0;
    double seen_m2 = 0;
    for (const GridEars& ears : grid_) {
      if (shadows.hide(ears.position_m)) continue;
      seen.push_back(ears);
      seen_m2 += ears.area_m2;
      farthest_m = std::max(farthest_m, norm(ears.position_m - one.position_m));
    }
    if (seen_m2 == 0) return {};
    // No seat gets less from these than the farthest one.
    if (one.is_omnidirectional) return {.coverage = 1, .coverage_across = 1};
    if (one.model != SourceModel::point && one.model != SourceModel::column)
      throw std::invalid_argument("the reference has no ideal line or plane wave with a pattern");

    const TrebleMeter meter(one);
    const double least_treble = meter.most_at(farthest_m) * std::pow(10, -0.6);
    const Vec3 across = way_across(planes_, centroid_m_, one.position_m);
    return {.miss_deg = miss_deg_of(one, seen, shadows),
            .coverage = covered_share(one, one.aim, seen, meter, least_treble),
            .coverage_across = covered_share(one, across, seen, meter, least_treble)};
  }

  [[nodiscard]] std::vector<ReferenceAim> aims() const {
    std::vector<ReferenceAim> all(emitters_.size());
    for (std::size_t l = 0; l < all.size(); ++l) all[l] = aim_of(l);
    return all;
  }

 private:
  app::Venue venue_;
  Scene scene_;
  std::vector<Emitter> emitters_;
  std::vector<EarPlane> planes_;
  std::vector<GridEars> grid_;  ///< It points into `planes_`.
  Vec3 centroid_m_;
};

void expect_field(const Json& loudspeaker, const char* key, std::optional<double> expected,
                  double tolerance) {
  SCOPED_TRACE(std::string(key) + " of channel " + loudspeaker.at("channel").dump());
  ASSERT_EQ(loudspeaker.at(key).is_number(), expected.has_value());
  if (!expected) return;
  EXPECT_NEAR(loudspeaker.at(key).get<double>(), *expected, tolerance);
}

void expect_same_aims(const Json& loudspeakers, const std::vector<ReferenceAim>& aims) {
  ASSERT_EQ(loudspeakers.size(), aims.size());
  for (std::size_t l = 0; l < aims.size(); ++l) {
    expect_field(loudspeakers[l], "miss_deg", aims[l].miss_deg, miss_tolerance_deg);
    expect_field(loudspeakers[l], "coverage", aims[l].coverage, coverage_tolerance);
  }
}

/// A written venue may have rounded its values by this much.
constexpr double written_rounding = 1e-3;

bool is_unchanged(const Emitter& before, const Emitter& after) {
  return norm(before.position_m - after.position_m) < written_rounding &&
         norm(before.aim - after.aim) < written_rounding && before.roll_deg == after.roll_deg &&
         before.model == after.model && before.radiator->column_shape() == after.radiator->column_shape() &&
         before.radiator->indices_db() == after.radiator->indices_db();
}

struct AimGuards {
  double most_miss_deg = 10;
  double least_share_of_across = 0.8;
  bool must_see_ears = true;
};

/// Returns the guards, loosened to what the loudspeaker had. Searches and advice move one only up or down, so
/// it is known by its channel and its place on the floor plan.
AimGuards guards_after(const ReferenceVenue& before, int channel, Vec3 position_m) {
  AimGuards guards;
  for (std::size_t l = 0; l < before.emitters().size(); ++l) {
    const double moved_m = norm(horizontal(before.emitters()[l].position_m - position_m));
    if (before.loudspeaker(l).channel != channel || moved_m > written_rounding) continue;
    const ReferenceAim was = before.aim_of(l);
    guards.must_see_ears = was.coverage.has_value();
    guards.most_miss_deg = std::max(guards.most_miss_deg, was.miss_deg.value_or(0));
    if (const double across = was.coverage_across.value_or(0); across > 0)
      guards.least_share_of_across =
          std::min(guards.least_share_of_across, was.coverage.value_or(0) / across);
  }
  return guards;
}

void expect_guards_kept(const ReferenceAim& aim, const AimGuards& guards) {
  if (!aim.coverage || !aim.coverage_across) {
    EXPECT_FALSE(guards.must_see_ears) << "It sees no ears.";
    return;
  }
  EXPECT_LE(aim.miss_deg.value_or(0), guards.most_miss_deg + miss_tolerance_deg / 2);
  EXPECT_GE(*aim.coverage, guards.least_share_of_across * *aim.coverage_across - coverage_tolerance);
}

}  // namespace

std::vector<ReferenceAim> reference_aims(const std::string& venue_file) {
  return ReferenceVenue(venue_file).aims();
}

void expect_aims(const std::string& venue_file, const Json& loudspeakers) {
  SCOPED_TRACE(venue_file);
  expect_same_aims(loudspeakers, reference_aims(venue_file));
}

void expect_aims_and_guards(const std::string& venue_file_after, const Json& loudspeakers_after,
                            const std::optional<std::string>& venue_file_before) {
  SCOPED_TRACE(venue_file_after);
  const ReferenceVenue after(venue_file_after);
  const std::vector<ReferenceAim> aims = after.aims();
  expect_same_aims(loudspeakers_after, aims);

  std::optional<ReferenceVenue> before;
  if (venue_file_before) before.emplace(*venue_file_before);
  for (std::size_t l = 0; l < aims.size(); ++l) {
    const Emitter& one = after.emitters()[l];
    const int channel = after.loudspeaker(l).channel;
    const auto is_same = [&](const Emitter& earlier) { return is_unchanged(earlier, one); };
    const bool is_kept = before && std::any_of(before->emitters().begin(), before->emitters().end(), is_same);
    if (is_kept || after.loudspeaker(l).gain == 0) continue;
    SCOPED_TRACE("the guards of channel " + std::to_string(channel));
    expect_guards_kept(aims[l], before ? guards_after(*before, channel, one.position_m) : AimGuards{});
  }
}

}  // namespace dsfs::test
