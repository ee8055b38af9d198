#include "apps/study/output/schedule.hpp"

#include "libdsfs/layout/groups.hpp"
#include "libdsfs/scene/radiator.hpp"

namespace dsfs::app {

Json loudspeakers_json(const Scene& scene) {
  const std::vector<Emitter> emitters = emitters_of(scene);
  const std::vector<std::string> groups = groups_of(scene.layout());
  Json list = Json::array();
  for (const Loudspeaker& one : scene.layout().loudspeakers) {
    const std::size_t l = list.size();
    list.push_back({{"channel", one.channel},
                    {"name", one.name},
                    {"position_m", to_json(one.position_m)},
                    {"gain", one.gain},
                    {"group", groups[l]},
                    {"aim", to_json(emitters[l].aim)},
                    {"directivity_index_db", emitters[l].radiator->indices_db()}});
    const ColumnShape shape = emitters[l].radiator->column_shape();
    if (shape.is_curved()) list.back()["splay_deg"] = shape.splay_deg;
  }
  return list;
}

Json loudspeakers_json(const Scene& scene, const std::vector<AimAssessment>& aims) {
  Json list = loudspeakers_json(scene);
  for (std::size_t l = 0; l < aims.size(); ++l) {
    list[l]["miss_deg"] = number_or_null(aims[l].miss_deg);
    list[l]["coverage"] = number_or_null(aims[l].coverage);
  }
  return list;
}

std::vector<std::vector<std::string>> schedule_rows(const Scene& scene,
                                                    const std::vector<AimAssessment>& /*aims*/) {
  std::vector<std::vector<std::string>> rows{
      {"Channel", "Name", "Group", "x (m)", "y (m)", "z (m)", "Aim (°)", "Tilt (°)", "Gain (dB)"}};
  const std::vector<std::string> groups = groups_of(scene.layout());
  const std::vector<Emitter> emitters = emitters_of(scene);
  for (std::size_t l = 0; l < emitters.size(); ++l) {
    const Loudspeaker& one = scene.layout().loudspeakers[l];
    rows.push_back({std::to_string(one.channel), one.name, groups[l], fixed(one.position_m.x, 2),
                    fixed(one.position_m.y, 2), fixed(one.position_m.z, 2),
                    fixed(azimuth_deg(emitters[l].aim), 0), fixed(elevation_deg(emitters[l].aim), 0),
                    one.gain > 0 ? fixed(amplitude_to_db(one.gain), 1) : "muted"});
  }
  return rows;
}

std::string schedule_text(const Scene& scene, const std::vector<AimAssessment>& aims) {
  return format_table(schedule_rows(scene, aims), 3);
}

}  // namespace dsfs::app
