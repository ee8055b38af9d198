#include "apps/study/report/sections.hpp"

#include <fmt/format.h>

#include "apps/study/core/describe.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/output/schedule.hpp"
#include "apps/study/report/html.hpp"
#include "binaural/cues/sparseness.hpp"
#include "binaural/cues/verdict.hpp"

namespace dsfs::app {

std::string dimensions_of(const Scene& scene) {
  const Walls* const walls = walls_of(scene);
  std::string marks =
      "The numbers are channels. The sections cut the room at the central seat, and show all loudspeakers.";
  if (walls == nullptr) return marks;
  const Vec3 size_m = walls->box().size_m();
  return fmt::format("{} The room is {:.1f} m long, {:.1f} m wide and {:.1f} m high at most.", marks,
                     size_m.x, size_m.y, size_m.z);
}

std::string schedule_section(const Scene& scene, const std::vector<AimAssessment>& aims) {
  std::string text =
      html::element("h2", "Loudspeakers") + html::element("p", schedule_legend(scene), "context");
  for (const auto& rows : schedule_tables(scene, aims)) text += html::table(rows);
  return text;
}

std::string venue_section(const MapRun& run) {
  std::string text;
  if (!run.map.blocks.empty()) text += html::element("h2", "Blocks") + html::table(block_rows(run.map));
  text += schedule_section(run.scene, run.aims);
  if (const std::string room = describe_room(run.scene); !room.empty())
    text += html::element("h2", "Room") +
            html::element("p", "It holds " + room + ". The table gives each surface's absorption.") +
            html::table(surface_rows(run.scene));
  return text;
}

std::string assumptions_section(const MapRun& run) {
  const ListenerSettings& listener = run.listener.settings();
  const char* const of_steady_sound =
      events_per_s_of(run.played())
          ? ""
          : " The grades are for steady sound; sparse applause or rain envelops less.";
  return html::element("h2", "Assumptions and limits") +
         html::element(
             "p",
             fmt::format(
                 "At a sweet seat, uncorrelated sound such as reverberation or applause comes from no side "
                 "in particular, at {}: the ears' coherence (IC) is at most {:g}, and their level difference "
                 "(ILD) at most {:g} dB. A room can make a seat sweet by itself, so a seat counts as "
                 "enveloped only if the loudspeakers' direct sound also earns a grade of {:g} of 100, and "
                 "they play more than one signal. No listening test has checked that rule in a hall.{}",
                 describe_yaws(listener), listener.ic_jnd, listener.ild_jnd_db,
                 Verdict(listener).least_envelopment(), of_steady_sound)) +
         html::element(
             "p",
             "The range of a share comes from moving these thresholds by the model's own errors. The results "
             "are predictions for one head, and for the materials and the loudspeakers' patterns as they "
             "were given. The model has no diffraction, no focusing by curved walls and no shadow from the "
             "audience. Its rooms have been checked against measurements only in small ones.");
}

}  // namespace dsfs::app
