#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "dsfs/layout.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/doubts.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

Layout read_layout_file(const std::string& path, FileFrame& frame) {
  std::error_code error;
  if (!std::filesystem::exists(path, error)) {
    throw InputError(fmt::format("layout {}: there is no such file, and no such preset ({})", quote(path),
                                 preset_names()));
  }
  return parse_layout(read_small_file(path), path, frame);
}

void set_radius(Layout& layout, double radius_m) {
  require_within(radius_m, "radius", limits::size_m);
  const double old_radius_m = norm(layout.loudspeakers.front().position_m);
  for (Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (std::abs(norm(loudspeaker.position_m) - old_radius_m) >= 0.015 * old_radius_m) {
      throw InputError(
          fmt::format("`radius: {}` is for layouts with directions only, but {} has distances of its own",
                      radius_m, layout.name));
    }
    loudspeaker.position_m = radius_m * direction_of(loudspeaker.position_m);
  }
  for (auto* group : {&layout.subwoofers, &layout.imaginary}) {
    for (Loudspeaker& other : *group) other.position_m = (radius_m / old_radius_m) * other.position_m;
  }
}

void move_to_our_frame(Layout& layout, const Placement& placement) {
  for (auto* group : {&layout.loudspeakers, &layout.subwoofers, &layout.imaginary}) {
    for (Loudspeaker& loudspeaker : *group) {
      if (group == &layout.subwoofers && norm(loudspeaker.position_m) == 0) continue;  // It has no position.
      loudspeaker.position_m = placement.position_m(loudspeaker.position_m);
      if (loudspeaker.aim) loudspeaker.aim = placement.direction(*loudspeaker.aim);
    }
  }
}

void lean_forwards(Layout& layout, double lean_deg) {
  require_within(lean_deg, "lean", {-90, 90});
  for (auto* group : {&layout.loudspeakers, &layout.subwoofers, &layout.imaginary}) {
    for (Loudspeaker& one : *group) {
      one.position_m = leaned_forwards(one.position_m, lean_deg);
      if (one.aim) one.aim = leaned_forwards(*one.aim, lean_deg);
    }
  }
}

void say_what_is_left_out(Layout& layout) {
  const auto say = [&](const std::vector<Loudspeaker>& group, const char* kind) {
    if (group.empty()) return;
    merge_warnings(layout.warnings, {{code_of(WarningCode::channels_left_out),
                                      fmt::format("{}: left out of the field as {}: channel {}", layout.name,
                                                  kind, list_channels(group))}});
  };
  say(layout.subwoofers, "LFE or subwoofer");
  say(layout.imaginary, "imaginary");
}

}  // namespace

Layout detail::place_layout(Layout layout, const LayoutSettings& settings,
                            const std::optional<FileFrame>& frame) {
  if (settings.radius_m && settings.metres_per_unit)
    throw InputError("`radius` and `scale` do not go together");
  validate_layout(layout);
  if (settings.radius_m) set_radius(layout, *settings.radius_m);
  move_to_our_frame(layout, Placement(frame.value_or(FileFrame{}), settings));
  validate_layout(layout);
  if (frame) {
    say_what_is_left_out(layout);
    warn_of_doubtful_frame(layout, settings, *frame);
    merge_warnings(layout.warnings, warn_of_alike_groups(layout));
  }
  lean_forwards(layout, settings.lean_deg);
  require_within(settings.raise_m, "raise", limits::coordinate_m);
  for (Loudspeaker& one : layout.loudspeakers) one.position_m.z += settings.raise_m;
  validate_layout(layout);
  return layout;
}

UnplacedLayout detail::read_layout(const std::string& preset_or_path) {
  UnplacedLayout unplaced;
  if (is_preset(preset_or_path)) {
    unplaced.layout = make_preset(preset_or_path);
  } else {
    FileFrame frame;
    unplaced.layout = read_layout_file(preset_or_path, frame);
    unplaced.frame = frame;
  }
  unplaced.layout.name = printable(preset_or_path);
  return unplaced;
}

Layout load_layout(const std::string& preset_or_path, const LayoutSettings& settings) {
  UnplacedLayout unplaced = read_layout(preset_or_path);
  return place_layout(std::move(unplaced.layout), settings, unplaced.frame);
}

Warnings save_layout(const Layout& layout, const std::filesystem::path& path) {
  validate_layout(layout);
  Warnings warnings;
  OutputFiles files;
  files.write(path, format_layout(layout, path, warnings));
  files.commit();
  return warnings;
}

}  // namespace dsfs
