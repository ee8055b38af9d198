#include "apps/study/core/describe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "apps/study/core/option_row.hpp"
#include "binaural/cues/poses.hpp"
#include "binaural/cues/sparseness.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/source_text.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/scene/radiator.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

std::string file_name(const std::string& path) { return path.substr(path.find_last_of("/\\") + 1); }

/// Such as "curved columns of 2 m", or nothing if no column is curved.
std::optional<std::string> describe_curved_columns(const Scene& scene) {
  const std::vector<Emitter> emitters = emitters_of(scene);
  std::set<double> lengths_m;
  std::size_t curved = 0;
  for (std::size_t l = 0; l < emitters.size(); ++l) {
    if (emitters[l].model != SourceModel::column || scene.layout().loudspeakers[l].splay_deg.empty())
      continue;
    lengths_m.insert(emitters[l].radiator->length_m());
    ++curved;
  }
  if (curved == 0) return std::nullopt;
  const std::string length = lengths_m.size() == 1 ? fmt::format(" of {:g} m", *lengths_m.begin()) : "";
  return (curved < emitters.size() ? "some curved columns" : "curved columns") + length;
}

}  // namespace

std::string describe(const Head& head) { return file_name(head.name()); }

std::string describe(const Wfs& wfs) {
  return fmt::format("{}WFS, m = {}", wfs.focused ? "focused " : "",
                     std::isinf(wfs.distance_ratio) ? "∞" : format_number(wfs.distance_ratio));
}

std::string describe(const Scene& scene, const Listener* listener) {
  const std::map<GainRule, std::string> rules{{GainRule::unity, "unity gains"},
                                              {GainRule::isotropic, "isotropic gains"},
                                              {GainRule::ellipsoid, "ellipsoid gains"},
                                              {GainRule::mode_match, "mode-matched gains"}};
  const SceneSettings& settings = scene.settings();
  std::vector<std::string> parts{file_name(scene.layout().name), name_of(settings.source).plural};
  const auto& all = scene.layout().loudspeakers;
  if (std::any_of(all.begin(), all.end(), [](const Loudspeaker& one) { return one.source.has_value(); }))
    parts.back() = "the layout's sources";
  if (settings.source == SourceModel::column && settings.column_length_m)
    parts.back() += fmt::format(" of {:g} m", *settings.column_length_m);
  parts.back() = describe_curved_columns(scene).value_or(parts.back());
  if (settings.beta)
    parts.back() = fmt::format("{}β = {:g}", settings.source == SourceModel::point ? "" : parts.back() + ", ",
                               *settings.beta);
  if (settings.wfs) parts.back() = describe(*settings.wfs);
  if (settings.gains != GainRule::file) parts.emplace_back(rules.at(settings.gains));
  if (const std::string pattern = describe_directivity(scene); pattern != "omni")
    parts.push_back(pattern == "cardioid"   ? pattern
                    : parse_number(pattern) ? "directivity " + pattern
                                            : file_name(pattern) + " directivity");
  if (settings.aim_elevation_deg) parts.push_back(fmt::format("tilted {:g}°", *settings.aim_elevation_deg));
  if (const auto& room = settings.room)
    parts.push_back(room->plan_m.empty() ? "room " + file_name(to_text(*room))
                                         : fmt::format("room with {} walls", room->plan_m.size()));
  const std::string playback = get_option({.scene = settings}, "--playback");
  if (!playback.empty() || has_correlated_feeds(scene))
    parts.push_back(playback.empty()                  ? "shared feeds"
                    : playback.starts_with("matrix:") ? "matrix " + file_name(settings.playback->name)
                                                      : playback);
  // The density counts only where someone listens.
  if (const std::optional<double> events_per_s = events_per_s_of(scene); events_per_s && listener != nullptr)
    parts.push_back(fmt::format("{:g} events a second", *events_per_s));
  if (settings.critical_distance_m)
    parts.push_back(fmt::format("critical distance {:.3g} m", *settings.critical_distance_m));
  if (listener != nullptr) parts.push_back(describe(listener->head()));
  return join(parts, " · ");
}

std::string describe_directivity(const Scene& scene) {
  std::set<std::string> patterns;
  for (const Emitter& source : emitters_of(scene)) patterns.insert(detail::to_text(source.directivity));
  return patterns.size() == 1 ? *patterns.begin() : "mixed";
}

std::string describe_yaws(const ListenerSettings& listener) {
  const Poses poses(listener);
  if (poses.all_round()) return "the worst of 12 head orientations";
  const double yaw_deg = listener.yaw_deg.value_or(0);
  const std::string faced =
      !listener.face_m ? fmt::format("at yaw {:g}°", yaw_deg)
                       : fmt::format("facing {}{:g},{:g}",
                                     yaw_deg == 0 ? "" : fmt::format("{:g}° to the left of ", yaw_deg),
                                     listener.face_m->x, listener.face_m->y);
  if (poses.judged().size() == 1) return "one head orientation, " + faced;
  return fmt::format("the worst of {} head orientations, {} and up to {:g}° to each side",
                     poses.judged().size(), faced, poses.turn_deg());
}

std::string describe_yaws_briefly(const ListenerSettings& listener) {
  const std::size_t count = Poses(listener).judged().size();
  return count > 1         ? fmt::format("worst of {} yaws", count)
         : listener.face_m ? "as faced"
                           : fmt::format("yaw {:g}°", listener.yaw_deg.value_or(0));
}

}  // namespace dsfs::app
