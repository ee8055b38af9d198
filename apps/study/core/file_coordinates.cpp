#include "apps/study/core/file_coordinates.hpp"

#include <fmt/format.h>

#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

Placement placement_of_corners(const FileCoordinates& coordinates) {
  LayoutSettings settings = coordinates.settings;
  settings.clockwise = false;
  return {coordinates.frame, settings};
}

}  // namespace

Vec3 FileCoordinates::position_m(Vec3 in_file) const {
  return placement_of_corners(*this).position_m(frame.to_ours(in_file));
}

Vec2 FileCoordinates::corner_m(Vec2 in_file) const {
  const Vec3 placed_m = position_m({in_file.x, in_file.y, 0});
  return {placed_m.x, placed_m.y};
}

Vec3 FileCoordinates::direction(Vec3 in_file) const {
  return placement_of_corners(*this).direction(frame.to_ours(in_file));
}

std::vector<std::string> FileCoordinates::options_in_use() const {
  std::vector<std::string> names{"--center", "--scale"};
  const Vec3 forward = settings.front == FrontAxis::y ? Vec3{0, 1, 0} : Vec3{1, 0, 0};
  if (direction(forward).x == 1) names.emplace_back("--front");
  return names;
}

Warnings FileCoordinates::warn_of_scale(const std::string& lengths) const {
  const double scale = settings.metres_per_unit.value_or(1);
  if (scale == 1) return {};
  return {{code_of(WarningCode::scale_applied),
           fmt::format("--scale also multiplied {} by {:g}, as lengths in the layout file's units. Sizes, "
                       "--room-height and --center are in metres, and stay as they are",
                       lengths, scale)}};
}

}  // namespace dsfs::app
