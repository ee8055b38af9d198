#include "apps/study/figures/layout_figures.hpp"

#include <algorithm>
#include <utility>

#include "apps/study/core/describe.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "binaural/map/cut.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

/// Loudspeakers that would print on top of each other share one note.
void add_channel_note(Plot& plot, Vec2 position, int channel, Vec2 note_size_m) {
  const auto is_close = [&](const Note& note) {
    return std::abs(note.position.x - position.x) < note_size_m.x &&
           std::abs(note.position.y - position.y) < note_size_m.y;
  };
  const auto close = std::find_if(plot.notes.begin(), plot.notes.end(), is_close);
  if (close == plot.notes.end()) {
    plot.notes.push_back({position, std::to_string(channel)});
  } else if (!close->text.ends_with("…")) {
    close->text += close->text.size() < 4 ? "," + std::to_string(channel) : "…";
  }
}

/// The room's overall sizes, below it and to its left.
void add_dimensions(Plot& plot, Vec2 one, Vec2 other, double gap_m) {
  const double outwards = plot.x.end > plot.x.start ? -gap_m : gap_m;
  const auto [left, right] =
      (other.x - one.x) * outwards < 0 ? std::pair(one.x, other.x) : std::pair(other.x, one.x);
  const auto [bottom, top] = std::minmax(one.y, other.y);
  Series lines{"", {}, {ink, 0.6}, Mark::arrows};
  for (const auto& [from, to] : {std::pair{Vec2{left, bottom - gap_m}, Vec2{right, bottom - gap_m}},
                                 {{left + outwards, bottom}, {left + outwards, top}}}) {
    const Vec2 middle{(from.x + to.x) / 2, (from.y + to.y) / 2};
    lines.paths.insert(lines.paths.end(), {{middle, from}, {middle, to}});
    const Vec2 aside = from.y == to.y ? Vec2{middle.x, middle.y - 0.95 * gap_m}
                                      : Vec2{middle.x + 0.7 * outwards, middle.y - gap_m / 2};
    plot.notes.push_back({aside, format_number(std::hypot(to.x - from.x, to.y - from.y), 1) + " m"});
  }
  plot.series.push_back(lines);
}

Plot view(const Scene& scene, Plane plane, const std::string& title) {
  const auto& loudspeakers = scene.layout().loudspeakers;
  MapSettings settings{.plane = plane};
  const Cut cut(settings);
  Polygon feet;
  for (const Loudspeaker& loudspeaker : loudspeakers) feet.push_back(cut.to_plane(loudspeaker.position_m));
  feet.push_back({});
  const Walls* const walls = walls_of(scene);
  if (walls != nullptr)
    feet.insert(feet.end(), {cut.to_plane(walls->box().low_m), cut.to_plane(walls->box().high_m)});
  const auto [low, high] = bounding_box(feet);
  const double size_m = (walls != nullptr ? 1.48 : 1.18) * std::max({high.x - low.x, high.y - low.y, 0.1});
  const Vec2 centre{(low.x + high.x) / 2, (low.y + high.y) / 2};
  settings.extent =
      Extent{{centre.x - size_m / 2, centre.y - size_m / 2}, {centre.x + size_m / 2, centre.y + size_m / 2}};

  Plot plot = plane_plot(settings, title);
  plot.subtitle = describe(scene);
  const double radius = loudspeakers.size() > 150 ? 1.2 : 3.2;
  plot.series = {{"ear height", {{}}, {salmon, radius}, Mark::dots},
                 {"above", {{}}, {series_colour(5), radius}, Mark::dots},
                 {"below", {{}}, {series_colour(2), radius}, Mark::dots}};
  for (std::size_t i = 0; i < loudspeakers.size(); ++i) {
    const Vec3 position = loudspeakers[i].position_m;
    plot.series[at_ear_height(position) ? 0
                : position.z > 0        ? 1
                                        : 2]
        .paths[0]
        .push_back(plot_position(plane, feet[i]));
    if (loudspeakers.size() > 100) continue;
    // A note stands above its place. In the plan it moves outwards instead, away from its neighbours and its
    // aim.
    const Vec2 foot = plot_position(plane, feet[i]);
    const Vec3 outwards = 0.033 * size_m * direction_of({foot.x, foot.y, 0});
    const bool is_plan = plane == Plane::xy;
    add_channel_note(plot, is_plan ? Vec2{foot.x + outwards.x, foot.y + outwards.y - 0.033 * size_m} : foot,
                     loudspeakers[i].channel, {(is_plan ? 0.028 : 0.085) * size_m, 0.022 * size_m});
  }
  std::erase_if(plot.series, [](const Series& layer) { return layer.paths[0].empty(); });
  const std::vector<Series> layers = std::exchange(plot.series, {});
  add_walls_and_aims(plot, scene, settings, true);
  if (walls != nullptr)
    add_dimensions(plot, plot_position(plane, cut.to_plane(walls->box().low_m)),
                   plot_position(plane, cut.to_plane(walls->box().high_m)), 0.07 * size_m);
  plot.series.insert(plot.series.end(), layers.begin(), layers.end());
  plot.series.push_back({"central seat, facing front",
                         {{{}, plot_position(plane, {0.06 * size_m, 0})}},
                         {ink, 1.3},
                         Mark::arrows});
  return plot;
}

}  // namespace

Figure layout_figure(const Scene& scene) {
  return {"layout", {view(scene, Plane::xy, "Plan"), view(scene, Plane::xz, "Elevation, from the right")}, 2};
}

Plot direction_plot(const std::string& title) {
  return {.title = title, .x = {"azimuth (°), to the left", 185, -185}, .y = {"elevation (°)", -95, 95}};
}

}  // namespace dsfs::app
