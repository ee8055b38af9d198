#include "apps/study/figures/layout_figures.hpp"

#include <algorithm>
#include <utility>

#include "apps/study/core/describe.hpp"
#include "apps/study/figures/aim_lines.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "binaural/map/sightlines.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

/// With more, their numbers and aims would hide each other.
constexpr std::size_t most_annotated_loudspeakers = 100;

/// Loudspeakers that would print on top of each other share one note.
void add_channel_note(std::vector<Note>& notes, Vec2 position, int channel, Vec2 note_size_m) {
  const auto is_close = [&](const Note& note) {
    return std::abs(note.position.x - position.x) < note_size_m.x &&
           std::abs(note.position.y - position.y) < note_size_m.y;
  };
  const auto close = std::find_if(notes.begin(), notes.end(), is_close);
  if (close == notes.end()) {
    notes.push_back({position, std::to_string(channel)});
  } else if (!close->text.ends_with("…")) {
    close->text += close->text.size() < 4 ? "," + std::to_string(channel) : "…";
  }
}

/// What all views show.
struct Drawing {
  const Scene& scene;
  std::vector<Seating::Block> blocks;
  std::vector<std::string> block_names;  ///< Empty for an audience that is not in blocks.
  std::vector<AimLine> aims;
};

/// Returns a box around the room, the loudspeakers, the audience and the central seat.
Bounds3 bounds_of(const Drawing& drawing) {
  Bounds3 bounds;
  bounds.include({});
  for (const Emitter& one : emitters_of(drawing.scene)) {
    bounds.include(one.position_m);
    for (const Vec3& joint_m : one.joints_m()) bounds.include(joint_m);
  }
  for (const Seating::Block& block : drawing.blocks) {
    for (const Vec2& corner : block.outline) bounds.include(block.cut.to_room(corner));
  }
  if (const Walls* const walls = walls_of(drawing.scene)) {
    bounds.include(walls->box().low_m);
    bounds.include(walls->box().high_m);
  }
  return bounds;
}

/// One view of a drawing. It fills the columns of the figure that it is given.
class DrawingView {
 public:
  DrawingView(const Drawing& drawing, Plane plane, const std::string& title, int columns)
      : drawing_(drawing), settings_{.plane = plane} {
    const std::optional<Room>& room = drawing.scene.settings().room;
    // A level cut would end where a raked floor rises through it.
    if (plane == Plane::xy && room) settings_.rake_deg = room->rake_deg;
    fit_into(axes_box({.columns = columns}));
    plot_ = plane_plot(settings_, title);
    plot_.columns = columns;
    plot_.subtitle = describe(drawing.scene);
  }

  /// Only the walls differ between the views, so one legend of the other marks serves them all.
  Plot draw(bool explains_all_marks) && {
    add_walls(plot_, drawing_.scene, settings_, true);
    const std::size_t wall_series = plot_.series.size();
    add_dimensions();
    add_audience();
    add_aims();
    add_columns(plot_, drawing_.scene, settings_);
    add_layers();
    add_channels();
    add_block_names();
    add_central_seat();
    if (!explains_all_marks) {
      for (std::size_t i = wall_series; i < plot_.series.size(); ++i) plot_.series[i].label.clear();
    }
    return std::move(plot_);
  }

 private:
  [[nodiscard]] Vec2 place(Vec3 point_m) const {
    return plot_position(settings_.plane, Cut(settings_).to_plane(point_m));
  }
  /// Returns the length in the room that takes so many points on the page.
  [[nodiscard]] double metres(double points) const { return points * metres_per_point_; }

  void fit_into(Box box) {
    constexpr double least_size_m = 0.1;
    // Walls need room for their dimensions, and loudspeakers for their numbers.
    const double margin_points = walls_of(drawing_.scene) != nullptr ? 38 : 24;
    const Bounds3 bounds = bounds_of(drawing_);
    const Vec2 size_m = place(bounds.size_m());
    metres_per_point_ = std::max(std::max(size_m.x, least_size_m) / (box.width - 2 * margin_points),
                                 std::max(size_m.y, least_size_m) / (box.height - 2 * margin_points));
    const Vec2 middle_m = place(bounds.middle_m());
    const Vec2 half_m{metres(box.width / 2), metres(box.height / 2)};
    settings_.extent = Extent{plot_position(settings_.plane, {middle_m.x - half_m.x, middle_m.y - half_m.y}),
                              plot_position(settings_.plane, {middle_m.x + half_m.x, middle_m.y + half_m.y})};
  }

  /// The room's overall sizes, below it and to its left.
  void add_dimensions() {
    const Walls* const walls = walls_of(drawing_.scene);
    if (walls == nullptr) return;
    const double gap_m = metres(19);
    const double side_gap_m = metres(26);
    const Vec2 low_m = place(walls->box().low_m);
    const Vec2 high_m = place(walls->box().high_m);
    const bool runs_right = plot_.x.end > plot_.x.start;
    const double below_m = low_m.y - gap_m;
    const double beside_m = runs_right ? low_m.x - side_gap_m : high_m.x + side_gap_m;
    const Vec2 under{(low_m.x + high_m.x) / 2, below_m};
    const Vec2 aside{beside_m, (low_m.y + high_m.y) / 2};
    plot_.series.push_back({"",
                            {{under, {low_m.x, below_m}},
                             {under, {high_m.x, below_m}},
                             {aside, {beside_m, low_m.y}},
                             {aside, {beside_m, high_m.y}}},
                            {ink, 0.6},
                            Mark::arrows});
    // A note stands above its place. The upright size stands over its line's end, clear of the channels.
    plot_.notes.push_back({{under.x, below_m - metres(16)}, format_number(high_m.x - low_m.x, 1) + " m"});
    plot_.notes.push_back({{beside_m, high_m.y}, format_number(high_m.y - low_m.y, 1) + " m"});
  }

  [[nodiscard]] Path outline_of(const Seating::Block& block) const {
    Path path;
    for (const Vec2& corner : block.outline) path.push_back(place(block.cut.to_room(corner)));
    path.push_back(path.front());
    return path;
  }

  void add_audience() {
    if (drawing_.blocks.empty()) return;
    constexpr Colour ears_colour{0.42, 0.24, 0.68};
    std::vector<Path> outlines;
    outlines.reserve(drawing_.blocks.size());
    for (const Seating::Block& block : drawing_.blocks) outlines.push_back(outline_of(block));
    plot_.series.push_back({"", outlines, {.colour = ears_colour, .opacity = 0.1}, Mark::area});
    plot_.series.push_back({"listeners' ears", outlines, {ears_colour, 1.1}});
  }

  /// A name that would print on another note is left to the other views.
  void add_block_names() {
    if (settings_.plane == Plane::yz) return;
    for (std::size_t b = 0; b < drawing_.block_names.size(); ++b) {
      const auto [low, high] = bounding_box(outline_of(drawing_.blocks[b]));
      // In the plan, the central seat would be in the way of a block's middle, and a balcony of its rear
      // edge.
      const std::vector<double> heights_m = settings_.plane == Plane::xy
                                                ? std::vector{high.y - metres(20), low.y}
                                                : std::vector{(low.y + high.y) / 2};
      for (const double height_m : heights_m) {
        const Vec2 spot{(low.x + high.x) / 2, height_m};
        const auto is_close = [&](const Note& note) {
          return std::abs(note.position.x - spot.x) < metres(30) &&
                 std::abs(note.position.y - spot.y) < metres(8);
        };
        if (std::any_of(plot_.notes.begin(), plot_.notes.end(), is_close)) continue;
        plot_.notes.push_back({spot, drawing_.block_names[b]});
        break;
      }
    }
  }

  void add_aims() {
    Series lines{"aim", {}, {salmon, 0.6}, Mark::arrows};
    for (const AimLine& line : drawing_.aims) lines.paths.push_back({place(line.start_m), place(line.end_m)});
    if (!lines.paths.empty()) plot_.series.push_back(lines);
  }

  /// The loudspeakers, coloured by their layers. A column's dot is small, so that its curve shows.
  void add_layers() {
    const std::vector<Emitter> all = emitters_of(drawing_.scene);
    const auto is_column = [](const Emitter& one) { return one.model == SourceModel::column; };
    const double usual_radius = std::any_of(all.begin(), all.end(), is_column) ? 2.2 : 3.2;
    const double radius = all.size() > 150 ? 1.2 : usual_radius;
    Series level{"ear height", {{}}, {salmon, radius}, Mark::dots};
    Series above{"above", {{}}, {series_colour(5), radius}, Mark::dots};
    Series below{"below", {{}}, {series_colour(2), radius}, Mark::dots};
    for (const Emitter& one : all) {
      Series& off_level = one.position_m.z > 0 ? above : below;
      Series& layer = at_ear_height(one.position_m) ? level : off_level;
      layer.paths.front().push_back(place(one.position_m));
    }
    for (const Series& layer : {level, above, below}) {
      if (!layer.paths.front().empty()) plot_.series.push_back(layer);
    }
  }

  /// Returns where a loudspeaker's number stands: outwards, away from its neighbours and its aim.
  [[nodiscard]] Vec2 beside(const Emitter& one) const {
    constexpr double gap_points = 10;
    constexpr double note_rise_points = 9;  // A note stands above its place.
    Vec2 spot = place(one.position_m);
    Vec3 outwards{0, 1, 0};
    if (settings_.plane == Plane::xy) outwards = direction_of({spot.x, spot.y, 0});
    const bool is_at_side = settings_.plane == Plane::yz && std::abs(spot.x) > std::abs(spot.y);
    if (is_at_side) outwards = {std::copysign(1.3, spot.x), 0, 0};
    const std::vector<Vec3> joints_m = one.joints_m();
    if (settings_.plane != Plane::xy && !is_at_side && !joints_m.empty()) spot = place(joints_m.front());
    return {spot.x + metres(gap_points * outwards.x),
            spot.y + metres(gap_points * outwards.y - note_rise_points)};
  }

  void add_channels() {
    const std::vector<Loudspeaker>& loudspeakers = drawing_.scene.layout().loudspeakers;
    if (loudspeakers.size() > most_annotated_loudspeakers) return;
    const bool is_plan = settings_.plane == Plane::xy;
    const Vec2 note_size_m{metres(is_plan ? 8 : 20), metres(7)};
    std::vector<Note> notes;
    const std::vector<Emitter> emitters = emitters_of(drawing_.scene);
    for (std::size_t l = 0; l < emitters.size(); ++l)
      add_channel_note(notes, beside(emitters[l]), loudspeakers[l].channel, note_size_m);
    plot_.notes.insert(plot_.notes.end(), notes.begin(), notes.end());
  }

  /// From the rear, the way that it faces cannot be seen.
  void add_central_seat() {
    if (settings_.plane == Plane::yz)
      plot_.series.push_back({"", {{Vec2{}}}, {ink, 1.6}, Mark::dots});
    else
      plot_.series.push_back(
          {"central seat, facing front", {{{}, place({metres(17), 0, 0})}}, {ink, 1.3}, Mark::arrows});
  }

  const Drawing& drawing_;
  MapSettings settings_;
  double metres_per_point_ = 1;
  Plot plot_;
};

}  // namespace

Figure layout_figure(const Scene& scene) { return layout_figure(scene, MapSettings{}); }

Figure layout_figure(const Scene& scene, const MapSettings& resolved) {
  Drawing drawing{.scene = scene};
  if (has_seats(resolved)) drawing.blocks = Seating(resolved).blocks();
  if (resolved.blocks.size() == drawing.blocks.size()) {
    for (const AudienceBlock& block : resolved.blocks) drawing.block_names.push_back(block.name);
  }
  if (scene.layout().loudspeakers.size() <= most_annotated_loudspeakers)
    drawing.aims = aim_lines(scene, drawing.blocks);
  return {"layout",
          {DrawingView(drawing, Plane::xy, "Plan", 1).draw(false),
           DrawingView(drawing, Plane::yz, "Cross section, from the rear", 1).draw(false),
           DrawingView(drawing, Plane::xz, "Long section, from the right", 2).draw(true)},
          2};
}

Plot direction_plot(const std::string& title) {
  return {.title = title, .x = {"azimuth (°), to the left", 185, -185}, .y = {"elevation (°)", -95, 95}};
}

}  // namespace dsfs::app
