#include "apps/study/output/room_results.hpp"

#include <fmt/format.h>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/sizes.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {

void add_room_fields(const Scene& scene, Json& fields) {
  const Enclosure* const room = enclosure_of(scene);
  if (room == nullptr) return;
  fields["walls_m"] = {to_json(room->walls().box().low_m), to_json(room->walls().box().high_m)};
  Json surfaces = Json::array();
  for (const Surface& one : room->surfaces)
    surfaces.push_back({{"name", one.name}, {"area_m2", one.area_m2}, {"absorption", one.absorption}});
  fields["room"] = {{"volume_m3", room->shell->patches.volume_m3()},
                    {"surface_m2", room->surface_m2},
                    {"t60_s", room->t60_s},
                    {"surfaces", surfaces}};
}

std::string describe_room(const Scene& scene) {
  const Enclosure* const room = enclosure_of(scene);
  if (room == nullptr) return "";
  const OctaveValues& t60_s = room->t60_s;
  return fmt::format("{} m³, with a T60 of {:.2f} s at 1 kHz ({:.2f} s at 250 Hz, {:.2f} s at 8 kHz)",
                     fixed_size(room->shell->patches.volume_m3(), 0), t60_s[2], t60_s[0], t60_s[5]);
}

std::vector<std::vector<std::string>> surface_rows(const Scene& scene) {
  const Enclosure* const room = enclosure_of(scene);
  if (room == nullptr) return {};
  std::vector<std::vector<std::string>> rows{
      {"Surface", "Material", "Area (m²)", "250 Hz", "500 Hz", "1 kHz", "2 kHz", "4 kHz", "8 kHz"}};
  for (const Surface& one : room->surfaces) {
    rows.push_back({one.name, one.material.empty() ? "from T60" : one.material, fixed_size(one.area_m2, 1)});
    for (const double absorption : one.absorption) rows.back().push_back(fixed(absorption, 2));
  }
  return rows;
}

void add_block_fields(const Map& map, Json& fields) {
  for (std::size_t i = 0; i < map.blocks.size(); ++i) {
    Json block{{"name", map.settings.blocks[i].name}};
    block.update(to_json(map.blocks[i].summary));
    fields["blocks"].push_back(block);
  }
}

std::vector<std::vector<std::string>> block_rows(const Map& map) {
  if (map.blocks.empty()) return {};
  std::vector<std::vector<std::string>> rows{
      {"Block", "Area (m²)", "Enveloped (%)", "Sweet (%)", "Direct share (%)"}};
  for (std::size_t i = 0; i < map.blocks.size(); ++i) {
    const MapSummary& one = map.blocks[i].summary;
    rows.push_back({map.settings.blocks[i].name, fixed_size(one.audience_area_m2, 1),
                    fixed_size(100 * one.enveloped_fraction, 0), fixed_size(100 * one.sweet_fraction, 0),
                    fixed_size(100 * one.mean_direct_share, 0)});
  }
  return rows;
}

}  // namespace dsfs::app
