#include "apps/dsfs/cli/describe.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

std::string file_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

}  // namespace

std::string describe(const Head& head) { return file_name(head.name()); }

std::string describe(const Wfs& wfs) {
  return fmt::format("{}WFS, m = {}", wfs.focused ? "focused " : "",
                     std::isinf(wfs.distance_ratio) ? "∞" : format_number(wfs.distance_ratio));
}

std::string describe(const Scene& scene, const Listener* listener) {
  constexpr std::array sources{"point sources", "line sources", "tangent line sources", "plane waves"};
  constexpr std::array rules{"", "unity gains", "isotropic gains", "ellipsoid gains", "mode-matched gains"};
  const SceneSettings& settings = scene.settings();
  std::vector<std::string> parts{file_name(scene.layout().name),
                                 sources.at(static_cast<int>(settings.source))};
  if (settings.beta)
    parts.back() = fmt::format("{}β = {:g}", settings.source == SourceModel::point ? "" : parts.back() + ", ",
                               *settings.beta);
  if (settings.wfs) parts.back() = describe(*settings.wfs);
  if (settings.gains != GainRule::file) parts.emplace_back(rules.at(static_cast<int>(settings.gains)));
  if (settings.directivity != 1)
    parts.push_back(settings.directivity == 0.5 ? "cardioid"
                                                : fmt::format("directivity {:g}", settings.directivity));
  if (settings.critical_distance_m)
    parts.push_back(fmt::format("critical distance {:.3g} m", *settings.critical_distance_m));
  if (listener != nullptr) parts.push_back(describe(listener->head()));
  return join(parts, " · ");
}

std::string describe_yaws(const ListenerSettings& listener) {
  return listener.yaw_deg ? fmt::format("one head orientation, at yaw {:g}°", *listener.yaw_deg)
                          : "the worst of 12 head orientations";
}

}  // namespace dsfs::app
