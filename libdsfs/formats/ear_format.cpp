#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/bs2051.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

std::vector<std::string> read_names(const Entry& speaker) {
  const auto names = speaker.find("names");
  if (!names) return {""};
  if (names->node().kind != TreeNode::list) return {names->text()};
  std::vector<std::string> texts;
  for (const Entry& name : names->items()) texts.push_back(name.text());
  if (texts.empty()) texts.emplace_back();
  return texts;
}

Vec3 direction_from_labels(const Entry& speaker, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (const auto direction = bs2051_direction(name)) return *direction;
  }
  speaker.fail(
      fmt::format("it has no position, and {} is not a BS.2051 label such as M+030", quote(names[0])));
}

/// Loudspeakers that only a label places go to the median distance of the others.
void give_distances(Layout& layout, const std::vector<std::size_t>& unplaced, std::vector<double> distances_m,
                    const std::string& file) {
  if (unplaced.empty() || distances_m.empty()) return;
  std::sort(distances_m.begin(), distances_m.end());
  const double median_m = distances_m[distances_m.size() / 2];
  std::vector<Loudspeaker> moved;
  for (const std::size_t index : unplaced) {
    Loudspeaker& loudspeaker = layout.loudspeakers[index];
    loudspeaker.position_m = median_m * loudspeaker.position_m;
    moved.push_back(loudspeaker);
  }
  layout.warnings.push_back(
      {code_of(WarningCode::distance_assumed),
       fmt::format("{} gives no distance for channel {}; the others' median, {:.3g} m, was taken", file,
                   list_channels(moved), median_m)});
}

/// In double quotes, with an escape for all that YAML may take for a line break or refuse.
std::string yaml_text(const std::string& name) {
  const std::string text = replace_all(replace_all(printable(name), "\\", "\\\\"), "\"", "\\\"");
  return fmt::format("\"{}\"", with_yaml_breaks_escaped(text));
}

std::string to_entry(const Loudspeaker& loudspeaker, const std::string& name) {
  std::vector<std::string> names{yaml_text(name)};
  for (const std::string& other : loudspeaker.other_names) names.push_back(yaml_text(other));
  const Vec3 p = loudspeaker.position_m;
  const std::string position =
      fmt::format("position: {{az: {}, el: {}, r: {}}}, ", format_number(azimuth_deg(p), 9),
                  format_number(elevation_deg(p), 9), format_number(norm(p), 9));
  return fmt::format("  - {{channel: {}, names: {}, {}gain_linear: {}}}\n", loudspeaker.channel - 1,
                     names.size() == 1 ? names[0] : fmt::format("[{}]", join(names)),
                     norm(p) > 0 ? position : "", format_number(loudspeaker.gain, 12));
}

}  // namespace

Layout read_ear_layout(const Entry& speakers, const std::string& file) {
  Layout layout;
  KeyCheck check_keys(layout.warnings);
  std::vector<std::size_t> unplaced;
  std::vector<double> distances_m;
  for (const Entry& speaker : speakers.items()) {
    check_keys(speaker, {"channel", "names", "position", "gain_linear"});
    const std::vector<std::string> names = read_names(speaker);
    Loudspeaker loudspeaker{.channel = speaker.at("channel").integer({0, limits::channel_number - 1}) + 1,
                            .name = names[0],
                            .gain = speaker.number_or("gain_linear", 1, gain_range),
                            .other_names = {names.begin() + 1, names.end()}};
    const bool subwoofer = std::all_of(names.begin(), names.end(), is_subwoofer_label);
    const auto position = speaker.find("position");
    if (position) {
      check_keys(*position, {"az", "el", "r"});
      const double azimuth = position->at("az").number(azimuth_range_deg);
      const Vec3 direction = unit_vector(azimuth, position->at("el").number(elevation_range_deg));
      loudspeaker.position_m = position->number_or("r", 1, limits::size_m) * direction;
    } else if (!subwoofer) {
      loudspeaker.position_m = direction_from_labels(speaker, names);
    }
    if (!subwoofer && position && position->find("r")) {
      distances_m.push_back(norm(loudspeaker.position_m));
    } else if (!subwoofer) {
      unplaced.push_back(layout.loudspeakers.size());
    }
    // A full-range loudspeaker that also takes the LFE goes by its other name.
    for (std::string& other : loudspeaker.other_names) {
      if (!subwoofer && is_subwoofer_label(loudspeaker.name)) std::swap(loudspeaker.name, other);
    }
    (subwoofer ? layout.subwoofers : layout.loudspeakers).push_back(loudspeaker);
  }
  give_distances(layout, unplaced, distances_m, file);
  return layout;
}

std::string write_ear_layout(const Layout& layout, Warnings& warnings) {
  warn_not_saved(layout.imaginary, "the imaginary loudspeakers", warnings);
  std::multimap<int, std::string> entries;
  std::vector<Loudspeaker> unlabelled;
  for (const Loudspeaker& one : layout.loudspeakers) {
    entries.emplace(one.channel, to_entry(one, one.name));
    if (!bs2051_direction(one.name)) unlabelled.push_back(one);
  }
  int count = 0;
  for (const Loudspeaker& one : layout.subwoofers) {
    const std::string label = fmt::format("LFE{}", ++count);
    entries.emplace(one.channel, to_entry(one, is_subwoofer_label(one.name) ? one.name : label));
  }
  if (!unlabelled.empty()) {
    warnings.push_back(
        {code_of(WarningCode::labels_missing),
         "the EBU ADM renderer routes by BS.2051 labels such as M+030; add them to the names of channel " +
             list_channels(unlabelled) + " (counted from 1)"});
  }
  std::string text = "speakers:\n";
  for (const auto& entry : entries) text += entry.second;
  return text;
}

}  // namespace dsfs::detail
