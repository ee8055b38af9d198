#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr Range any_angle_deg{-1e6, 1e6};

/// Where a loudspeaker stands, and the azimuth towards which it points.
struct Pose {
  Vec3 position_m;
  std::optional<double> aim_deg;
};

Pose read_pose(const Entry& holder) {
  const auto orientation = holder.find("orientation");
  return {read_cartesian(holder.at("position")),
          orientation ? std::optional(orientation->at("azimuth").number(any_angle_deg)) : std::nullopt};
}

/// An array's `second` or `last` loudspeaker, and how many steps it is from the first.
std::optional<std::pair<Entry, int>> far_end(const Entry& array, int count) {
  const auto second = array.find("second");
  const auto last = array.find("last");
  if (second && last) array.fail("it has both 'second' and 'last'; keep one");
  if (second) return std::pair{*second, 1};
  return last ? std::optional(std::pair{*last, std::max(1, count - 1)}) : std::nullopt;
}

std::vector<Pose> linear_array(const Entry& array, int count) {
  const auto end = far_end(array, count);
  if (!end) array.fail("it needs 'second' or 'last'");
  const Pose first = read_pose(array.at("first"));
  const Pose other = read_pose(end->first);
  std::vector<Pose> poses(count, first);
  for (int i = 0; i < count; ++i) {
    const double along = 1.0 * i / end->second;
    poses[i].position_m = first.position_m + along * (other.position_m - first.position_m);
    if (first.aim_deg && other.aim_deg) poses[i].aim_deg = std::lerp(*first.aim_deg, *other.aim_deg, along);
  }
  return poses;
}

std::vector<Pose> circular_array(const Entry& array, int count) {
  const auto end = far_end(array, count);
  const double step_deg =
      end ? end->first.at("angle").at("azimuth").number(any_angle_deg) / end->second : 360.0 / count;
  const Vec3 center = array.find("center") ? read_pose(array.at("center")).position_m : Vec3{};
  const Pose first = read_pose(array.at("first"));
  std::vector<Pose> poses(count);
  for (int i = 0; i < count; ++i) {
    poses[i].position_m = center + turned(first.position_m - center, i * step_deg);
    if (first.aim_deg) poses[i].aim_deg = *first.aim_deg + i * step_deg;
  }
  return poses;
}

std::vector<Pose> read_poses(const Entry& element) {
  if (element.is("loudspeaker")) return {read_pose(element)};
  if (!element.is("linear_array") && !element.is("circular_array"))
    element.fail("this is none of loudspeaker, skip, linear_array and circular_array");
  const int count = element.at("number").integer({1, limits::loudspeakers});
  return element.is("linear_array") ? linear_array(element, count) : circular_array(element, count);
}

}  // namespace

Layout read_ssr_layout(const Entry& top, FileFrame& /*frame*/) {
  Layout layout;
  KeyCheck check_keys(layout.warnings);
  int channel = 0;
  for (const Entry& element : top.children()) {
    if (element.node().kind == TreeNode::scalar) continue;  // An attribute.
    check_keys(element, {"position", "orientation", "model", "weight", "delay", "name", "number", "first",
                         "second", "last", "center"});
    if (element.is("skip")) {
      channel += element.find("number") ? element.at("number").integer({0, limits::channel_number}) : 1;
    } else {
      const auto model = element.find("model");
      const auto name = element.is("loudspeaker") ? element.find("name") : std::nullopt;
      auto& group = model && lower(model->text()) == "subwoofer" ? layout.subwoofers : layout.loudspeakers;
      const double gain = element.number_or("weight", 1, gain_range);
      const double delay_s = element.number_or("delay", 0, limits::delay_s);
      for (const auto& [position_m, aim_deg] : read_poses(element)) {
        group.push_back({.position_m = position_m,
                         .channel = ++channel,
                         .name = name ? name->text() : "",
                         .gain = gain,
                         .aim = aim_deg ? std::optional(unit_vector(*aim_deg)) : std::nullopt,
                         .delay_s = delay_s});
      }
    }
    if (channel > limits::channel_number ||
        layout.loudspeakers.size() + layout.subwoofers.size() > limits::loudspeakers)
      element.fail(fmt::format("over the limit of {} loudspeakers or {} channels", limits::loudspeakers,
                               limits::channel_number));
  }
  return layout;
}

}  // namespace dsfs::detail
