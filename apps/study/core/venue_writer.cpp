#include <algorithm>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/resolve.hpp"
#include "apps/study/core/study_files.hpp"
#include "apps/study/core/venue_file.hpp"
#include "binaural/map/cut.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/layout/review.hpp"

namespace dsfs {

using namespace app;

namespace {

using Json = nlohmann::ordered_json;

Json number_or_text(const std::string& text) {
  const auto number = parse_number(text);
  if (!number) return text;
  return *number == std::floor(*number) && std::abs(*number) < 1e15 ? Json(static_cast<std::int64_t>(*number))
                                                                    : Json(*number);
}

Json venue_rows(const std::vector<Loudspeaker>& group) {
  Json list = Json::array();
  for (const Loudspeaker& one : group) {
    Json entry{{"channel", std::max(one.channel, 0)}};
    if (!one.name.empty()) entry["name"] = one.name;
    entry.update(
        {{"x", one.position_m.x + 0.0}, {"y", one.position_m.y + 0.0}, {"z", one.position_m.z + 0.0}});
    if (one.gain != 1) entry["gain"] = one.gain;
    for (const auto& [key, cell] : further_cells(one)) {
      if (!cell.empty()) entry[key] = key == "feed" || key == "group" ? Json(cell) : number_or_text(cell);
    }
    if (!one.other_names.empty()) entry["other_names"] = one.other_names;
    list.push_back(entry);
  }
  return list;
}

/// A row is one text, which keeps a large decoder within the limit on YAML's marks.
Json decoder_json(const Decoder& decoder) {
  Json json{{"weights", decoder.weights == Decoder::Weights::max_re     ? "max_re"
                        : decoder.weights == Decoder::Weights::in_phase ? "in_phase"
                                                                        : "none"},
            {"channels", decoder.channels}};
  for (const auto& row : decoder.rows) json["rows"].push_back(exact_numbers(row, ","));
  for (const auto& row : decoder.low_rows) json["low_rows"].push_back(exact_numbers(row, ","));
  if (!decoder.low_rows.empty()) json["crossover_hz"] = decoder.crossover_hz;
  if (decoder.replaces_gains) json["replaces_gains"] = true;
  return json;
}

/// The file's one `rake` slopes both the floor and the seats, and it has no key for a bank. Seats that a C++
/// program has sloped in another way therefore get their heights written out.
Audience audience_to_write(const Venue& venue, double written_rake_deg) {
  Audience audience = venue.audience;
  if (venue.grid.bank_deg == 0 && venue.grid.rake_deg == written_rake_deg) return audience;
  audience.shape.clear();
  if (audience.blocks.empty()) audience.blocks = {plain_block(floor_plan_hull(venue.layout))};
  for (AudienceBlock& block : audience.blocks) {
    if (block.has_heights) continue;
    for (Vec3& corner : block.corners_m) corner = Cut(venue.grid).to_room({corner.x, corner.y});
    block.has_heights = true;
    if (block.name.empty()) block.name = "audience";
  }
  return audience;
}

Json corners_json(const std::vector<AudienceBlock>& blocks) {
  Json corners = Json::array();
  for (const AudienceBlock& block : blocks) {
    for (const Vec3& corner : block.corners_m) {
      if (block.name.empty() && !block.has_heights) {
        corners.push_back({corner.x, corner.y});
        continue;
      }
      Json row{{"block", block.name.empty() ? "audience" : block.name}, {"x", corner.x}, {"y", corner.y}};
      if (block.has_heights) row["z"] = corner.z;
      corners.push_back(row);
    }
  }
  return corners;
}

/// The venue in the fields that the table of options writes from. All of it is placed, so it has no
/// placement.
Study as_option_fields(const Venue& venue) {
  Study fields{.loudspeakers = venue.layout,
               .scene = venue.scene,
               .feeds = venue.feeds,
               .feed_order = venue.feed_settings.order,
               .head = venue.hearing.head,
               .listener = venue.hearing.settings,
               .map = venue.grid,
               .block = venue.audience.mapped_block,
               .normalization = venue.feed_settings.normalization,
               .passage = venue.feed_settings.passage};
  if (venue.scene.room) fields.map.rake_deg = venue.scene.room->rake_deg;
  for (const std::string& name : venue.stated) {
    if (option_row_named(name).option.group != placing_group) fields.typed[name] = {};
  }
  // The file's loudspeakers no longer tell their groups by a preset's name or by their first places.
  const std::vector<std::string> groups = groups_of(venue.layout);
  for (std::size_t l = 0; l < groups.size(); ++l) fields.loudspeakers->loudspeakers[l].group = groups[l];
  return fields;
}

Json venue_json(const Venue& venue, const UsePath& rename) {
  Study fields = as_option_fields(venue);
  for_each_path(fields, anchored_in(venue.folder));
  if (rename) for_each_path(fields, rename);
  const Audience audience = audience_to_write(venue, fields.map.rake_deg);
  if (!audience.shape.empty()) fields.audience = audience.shape;

  const Layout& layout = fields.loudspeakers.value();
  Json json{{"format_version", venue_format_version},
            {"name", std::filesystem::path(layout.name).filename().string()}};
  for (const OptionRow& row : option_rows()) {
    if (!row.is_given(fields)) continue;
    json[row.option.key()] = row.option.value.empty() ? Json(true) : number_or_text(row.write(fields));
  }
  if (json.contains("surface")) {
    json["surface"] = Json::object();
    for (const auto& [name, material] : venue.scene.room.value().surfaces)
      json["surface"][name] = number_or_text(to_text(material));
  }
  if (audience.shape.empty() && !audience.blocks.empty()) json["audience"] = corners_json(audience.blocks);
  json["loudspeakers"] = venue_rows(layout.loudspeakers);
  if (!layout.subwoofers.empty()) json["subwoofers"] = venue_rows(layout.subwoofers);
  if (!layout.imaginary.empty()) json["imaginary"] = venue_rows(layout.imaginary);
  if (layout.decoder) json["ambisonic_decoder"] = decoder_json(*layout.decoder);
  return json;
}

/// Texts are JSON strings, which YAML reads as they are. Keys on a line are our own, and need no quotes.
std::string on_one_line(const Json& value) {
  if (!value.is_structured())
    return with_yaml_breaks_escaped(value.dump(-1, ' ', false, Json::error_handler_t::replace));
  std::vector<std::string> parts;
  for (const auto& item : value.items())
    parts.push_back((value.is_object() ? item.key() + ": " : "") + on_one_line(item.value()));
  return value.is_object() ? "{" + join(parts) + "}" : "[" + join(parts) + "]";
}

std::string as_yaml(const Json& object, const std::string& indent) {
  std::string text;
  for (const auto& [key, value] : object.items()) {
    const bool is_plain =
        key.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") == std::string::npos &&
        key != "null" && !key.empty();
    text += indent + (is_plain ? key : on_one_line(Json(key))) + ":";
    if (value.is_object()) {
      text += "\n" + as_yaml(value, indent + "  ");
    } else if (value.is_array() && !value.front().is_number()) {
      for (const Json& item : value) text += "\n" + indent + "  - " + on_one_line(item);
      text += "\n";
    } else {
      text += " " + on_one_line(value) + "\n";
    }
  }
  return text;
}

}  // namespace

std::string app::venue_text(const Venue& venue, bool as_json, const UsePath& rename) {
  const Json json = venue_json(venue, rename);
  return as_json ? json.dump(-1, ' ', false, Json::error_handler_t::replace) : as_yaml(json, "");
}

Warnings app::warnings_lost_in_writing(const Venue& venue) {
  Warnings warnings = venue.option_warnings;
  if (venue.unused.empty()) return warnings;
  const Study written = as_option_fields(venue);
  for (const std::string& name : venue.unused) {
    const OptionRow& row = option_row_named(name);
    if (!row.is_given(written)) warnings.push_back(idle_option_warning(name, row.idle_when));
  }
  return warnings;
}

std::string format_venue(const Study& study, bool as_json) { return venue_text(resolve(study), as_json); }

std::string app::format_layout_or_venue(const Venue& venue, const Scene& scene,
                                        const std::filesystem::path& path, Warnings& warnings) {
  if (is_venue("", path)) return venue_text(with_loudspeakers_of(venue, scene));
  const bool has_own_gains = venue.scene.gains == GainRule::file;
  return format_layout(has_own_gains ? scene.layout() : with_headroom_for(scene.layout(), path), path,
                       warnings);
}

}  // namespace dsfs
