#include <algorithm>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/scopes.hpp"
#include "apps/study/core/setup.hpp"
#include "apps/study/core/venue.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"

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

Json venue_json(const Study& given) {
  const Study study = with_scopes_applied(self_contained(given));
  const Layout layout = layout_of(study);
  Json venue{{"format_version", venue_format_version},
             {"name", std::filesystem::path(layout.name).filename().string()}};
  for (const OptionRow& row : option_rows()) {
    const std::string text = row.write(study);
    if (row.option.group == placing_group || text.empty() ||
        (text == row.option.fallback && !study.typed.contains(row.option.name)))
      continue;
    venue[row.option.key()] = row.option.value.empty() ? Json(true) : number_or_text(text);
  }
  if (venue.contains("surface")) {
    venue["surface"] = Json::object();
    for (const auto& [name, material] : study.scene.room.value().surfaces)
      venue["surface"][name] = number_or_text(to_text(material));
  }
  if (study.audience == "hull" && !study.map.blocks.empty()) {
    venue["audience"] = Json::array();
    for (const AudienceBlock& block : study.map.blocks) {
      for (const Vec3& corner : block.corners_m) {
        Json& row =
            venue["audience"].emplace_back(Json{{"block", block.name}, {"x", corner.x}, {"y", corner.y}});
        if (block.has_heights) row["z"] = corner.z;
      }
    }
  } else if (study.audience == "hull" && !study.map.audience_m.empty()) {
    venue["audience"] = Json::array();
    for (const Vec2& corner : study.map.audience_m) venue["audience"].push_back({corner.x, corner.y});
  }
  venue["loudspeakers"] = venue_rows(layout.loudspeakers);
  if (!layout.subwoofers.empty()) venue["subwoofers"] = venue_rows(layout.subwoofers);
  if (!layout.imaginary.empty()) venue["imaginary"] = venue_rows(layout.imaginary);
  if (layout.decoder) venue["ambisonic_decoder"] = decoder_json(*layout.decoder);
  return venue;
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

std::string format_venue(const Study& study, bool as_json) {
  const Json venue = venue_json(study);
  return as_json ? venue.dump(-1, ' ', false, Json::error_handler_t::replace) : as_yaml(venue, "");
}

std::string app::format_layout_or_venue(Study study, const Scene& scene, const std::filesystem::path& path,
                                        Warnings& warnings) {
  if (!is_venue("", path))
    return format_layout(
        study.scene.gains == GainRule::file ? scene.layout() : with_headroom_for(scene.layout(), path), path,
        warnings);
  study = with_scopes_applied(self_contained(study));
  study.placement = {};
  study.loudspeakers = scene.layout();
  // These gains are the ones that play.
  if (study.loudspeakers->decoder) study.loudspeakers->decoder->replaces_gains = false;
  set_option(study, "--gains", "");
  if (!scene.settings().aim_m) set_option(study, "--aim", "");
  if (!scene.settings().aim_elevation_deg) set_option(study, "--aim-elevation", "");
  return format_venue(study);
}

}  // namespace dsfs
