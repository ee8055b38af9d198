#include <fmt/core.h>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/entries.hpp"
#include "libdsfs/layout/formats.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr Range any_angle_deg{-1e6, 1e6};

Vec3 read_position(const Entry& holder) {
  const Entry position = holder.at("position");
  return {position.at("x").number(limits::coordinate_m), position.at("y").number(limits::coordinate_m),
          position.number_or("z", 0, limits::coordinate_m)};
}

/// An array's `second` or `last` loudspeaker, and how many steps it is from the first.
std::optional<std::pair<Entry, int>> far_end(const Entry& array, int count) {
  const auto second = array.find("second");
  const auto last = array.find("last");
  if (second && last) array.fail("it has both 'second' and 'last'; keep one");
  if (second) return std::pair{*second, 1};
  return last ? std::optional(std::pair{*last, std::max(1, count - 1)}) : std::nullopt;
}

std::vector<Vec3> linear_array(const Entry& array, int count) {
  const auto end = far_end(array, count);
  if (!end) array.fail("it needs 'second' or 'last'");
  const Vec3 first = read_position(array.at("first"));
  const Vec3 step = (1.0 / end->second) * (read_position(end->first) - first);
  std::vector<Vec3> positions(count);
  for (int i = 0; i < count; ++i) positions[i] = first + i * step;
  return positions;
}

std::vector<Vec3> circular_array(const Entry& array, int count) {
  const auto end = far_end(array, count);
  const double step_deg =
      end ? end->first.at("angle").at("azimuth").number(any_angle_deg) / end->second : 360.0 / count;
  const Vec3 center = array.find("center") ? read_position(array.at("center")) : Vec3{};
  const Vec3 spoke = read_position(array.at("first")) - center;
  std::vector<Vec3> positions(count);
  for (int i = 0; i < count; ++i) positions[i] = center + turned(spoke, i * step_deg);
  return positions;
}

std::vector<Vec3> read_positions(const Entry& element) {
  if (element.is("loudspeaker")) return {read_position(element)};
  if (!element.is("linear_array") && !element.is("circular_array"))
    element.fail("this is none of loudspeaker, skip, linear_array and circular_array");
  const int count = element.at("number").integer({1, limits::loudspeakers});
  return element.is("linear_array") ? linear_array(element, count) : circular_array(element, count);
}

}  // namespace

Layout read_ssr_layout(const Entry& root, const std::string& file) {
  const Entry top = root.children().front();
  const auto setup = top.is("reproduction_setup") ? top : top.find("reproduction_setup");
  if (!setup)
    throw InputError(file + ": this XML has no reproduction_setup, as a SoundScape Renderer layout does");

  Layout layout;
  KeyCheck check_keys(layout.warnings);
  int channel = 0;
  for (const Entry& element : setup->children()) {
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
      for (const Vec3& position : read_positions(element))
        group.push_back({position, ++channel, name ? name->text() : "", gain});
    }
    if (channel > limits::channel_number ||
        layout.loudspeakers.size() + layout.subwoofers.size() > limits::loudspeakers)
      element.fail(fmt::format("over the limit of {} loudspeakers or {} channels", limits::loudspeakers,
                               limits::channel_number));
  }
  return layout;
}

}  // namespace dsfs::detail
