// The formats that are one flat list in XML: ICST, VISR and TASCAR.
#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

std::string text_or_empty(const Entry& entry, std::string_view key) {
  const auto found = entry.find(key);
  return found ? found->text() : "";
}

Vec3 read_polar(const Entry& entry) {
  return entry.number_or("r", 1, limits::size_m) * unit_vector(entry.number_or("az", 0, azimuth_range_deg),
                                                               entry.number_or("el", 0, elevation_range_deg));
}

}  // namespace

Layout read_icst_layout(const Entry& top, FileFrame& frame) {
  frame = y_front_frame;
  Layout layout;
  for (const Entry& point : top.at("Points").children()) {
    if (!point.is("Point")) continue;
    const bool plays = flag_or(point, "Enabled", true) && !flag_or(point, "Mute", false);
    add_loudspeaker(layout.loudspeakers,
                    {frame.to_ours(read_cartesian(point)), static_cast<int>(layout.loudspeakers.size()) + 1,
                     text_or_empty(point, "Name"), plays ? point.number_or("Gain", 1, gain_range) : 0},
                    point);
  }
  warn_of_muted(layout, top.file());
  return layout;
}

Layout read_visr_layout(const Entry& top, FileFrame& /*frame*/) {
  Layout layout;
  KeyCheck check_keys(layout.warnings);
  for (const Entry& element : top.children()) {
    if (!element.is("loudspeaker") && !element.is("subwoofer")) continue;
    Loudspeaker one{.channel = element.at("channel").integer({1, limits::channel_number}),
                    .gain = gain_from_db(element, "gainDB") * element.number_or("gain", 1, gain_range),
                    .delay_s = element.number_or("delay", 0, limits::delay_s)};
    if (element.is("loudspeaker")) {
      check_keys(element, {"id", "channel", "gain", "gainDB", "delay", "eq", "cart", "polar"});
      const auto polar = element.find("polar");
      one.position_m = polar ? read_polar(*polar) : read_cartesian(element.at("cart"));
      // An id is often just a number, and otherwise a label such as M+030.
      if (const std::string id = text_or_empty(element, "id"); !parse_number(id)) one.name = id;
    }
    add_loudspeaker(element.is("subwoofer") ? layout.subwoofers : layout.loudspeakers, one, element);
  }
  return layout;
}

// The subwoofers' outputs follow all others, wherever they stand in the file.
Layout read_tascar_layout(const Entry& top, FileFrame& /*frame*/) {
  Layout layout;
  KeyCheck check_keys(layout.warnings);
  int channel = 0;
  for (const auto& [kind, group] :
       {std::pair{"speaker", &layout.loudspeakers}, {"sub", &layout.subwoofers}}) {
    for (const Entry& element : top.children()) {
      if (!element.is(kind)) continue;
      check_keys(element, {"az", "el", "r", "gain", "label", "delay", "connect", "calibrate", "compB",
                           "eqstages", "eqfreq", "eqgain"});
      add_loudspeaker(*group,
                      {.position_m = read_polar(element),
                       .channel = ++channel,
                       .name = text_or_empty(element, "label"),
                       .gain = gain_from_db(element, "gain"),
                       .delay_s = element.number_or("delay", 0, limits::delay_s)},
                      element);
    }
  }
  if (channel == 0)
    refuse_unknown_format(top.file() + ": its XML element 'layout' holds no 'speaker', as TASCAR's does");
  return layout;
}

}  // namespace dsfs::detail
