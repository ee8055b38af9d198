// The three generations of SpatGRIS, and Zirkonium.
#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr Range channel_range{1, limits::channel_number};

/// "(x, y, z)", in our axes.
Vec3 read_triple(const Entry& entry) {
  const std::string bare = replace_all(replace_all(entry.text(), "(", ""), ")", "");
  const auto values = read_numbers(bare, ',', {3, 3}, entry.where(), "(x, y, z)", limits::coordinate_m);
  return y_front_frame.to_ours({values[0], values[1], values[2]});
}

/// Direct outputs are no part of the panning, and mostly subwoofers.
void add_speaker(const Entry& speaker, Vec3 position, int channel, const char* state_key, Layout& layout) {
  const auto state = speaker.find(state_key);
  const bool muted = state && lower(state->text()).starts_with("mute");
  add_loudspeaker(flag_or(speaker, "DIRECT_OUT_ONLY", false) ? layout.subwoofers : layout.loudspeakers,
                  {position, channel, "", muted ? 0 : gain_from_db(speaker, "GAIN")}, speaker);
}

/// Version 4 nests groups, whose positions add. The parser limits the depth.
void add_group(const Entry& group, Vec3 origin, Layout& layout) {
  for (const char* key : {"YAW", "PITCH", "ROLL"}) {
    if (group.number_or(key, 0, azimuth_range_deg) != 0)
      group.at(key).fail("dsfs does not read turned groups; ungroup these loudspeakers in SpatGRIS");
  }
  if (const auto position = group.find("CARTESIAN_POSITION")) origin = origin + read_triple(*position);
  for (const Entry& child : group.children()) {
    if (child.node().kind == TreeNode::scalar) continue;
    const std::string name = lower(child.node().key);
    if (name == "speaker_group") {
      add_group(child, origin, layout);
    } else if (name == "speaker") {
      add_speaker(child, origin + read_triple(child.at("CARTESIAN_POSITION")),
                  child.at("SPEAKER_PATCH_ID").integer(channel_range), "IO_STATE", layout);
    } else if (name.starts_with("speaker_")) {  // Version 3 has the channel in the element's name.
      add_speaker(child, y_front_frame.to_ours(read_cartesian(child.at("POSITION"))),
                  read_integer(name.substr(name.find('_') + 1), child.where(), channel_range), "STATE",
                  layout);
    } else {
      child.fail("this is neither a SPEAKER nor a SPEAKER_GROUP");
    }
  }
}

/// ServerGRIS calls the elevation Zenith. Zirkonium has Elevation and Distance.
void add_ring_speaker(const Entry& speaker, Layout& layout) {
  const auto zenith = speaker.find("Zenith");
  const double elevation_deg = (zenith ? *zenith : speaker.at("Elevation")).number(elevation_range_deg);
  const double radius = speaker.number_or(speaker.find("Radius") ? "Radius" : "Distance", 1, limits::size_m);
  const auto patch = speaker.find("OutputPatch");
  const int next = static_cast<int>(layout.loudspeakers.size() + layout.subwoofers.size()) + 1;
  add_loudspeaker(flag_or(speaker, "DirectOut", false) ? layout.subwoofers : layout.loudspeakers,
                  {radius * unit_vector(-speaker.at("Azimuth").number(azimuth_range_deg), elevation_deg),
                   patch ? patch->integer(channel_range) : next, "", gain_from_db(speaker, "Gain")},
                  speaker);
}

}  // namespace

Layout read_spatgris_layout(const Entry& top, FileFrame& frame) {
  frame = {y_front_frame.axes, false, true};
  Layout layout;
  add_group(top, {}, layout);
  warn_of_muted(layout, top.file());
  return layout;
}

Layout read_servergris_layout(const Entry& top, FileFrame& frame) {
  frame = {.clockwise = true, .relative_lengths = true};
  Layout layout;
  for (const Entry& ring : top.children()) {
    if (ring.is("Speaker")) add_ring_speaker(ring, layout);
    for (const Entry& speaker : ring.children()) {
      if (ring.is("Ring") && speaker.is("Speaker")) add_ring_speaker(speaker, layout);
    }
  }
  return layout;
}

}  // namespace dsfs::detail
