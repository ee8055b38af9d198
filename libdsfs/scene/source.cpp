#include "libdsfs/scene/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <numeric>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/source_text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// r^(-2 beta), the paper's eq. (31). The physical cases avoid pow(), which would dominate a map.
double decay(double per_m, double beta) {
  if (beta == 1) return square(per_m);
  return beta == 0.5 ? per_m : beta == 0 ? 1 : std::pow(per_m, 2 * beta);
}

Vec3 in_own_axes(const Source& source, Vec3 v) {
  return {dot(v, source.aim), dot(v, source.left), dot(v, source.up)};
}

void spreading_wave(const Source& source, const Vec3& seat_m, Arrival& arrival) {
  const Vec3 path = source.path_from(seat_m);
  const double distance_m = norm(path);
  const double per_m = 1 / std::max(distance_m, 1e-9);
  arrival.direction = distance_m > 1e-9 ? per_m * path : source.outward;
  arrival.power = source.variance * decay(std::min(per_m, 1 / least_distance_m), source.beta);
  arrival.delay_s = distance_m * (1 / speed_of_sound_m_s);
  if (!source.radiator->is_omnidirectional()) source.radiator->shape(in_own_axes(source, -1 * path), arrival);
}

void plane_wave(const Source& source, const Vec3& seat_m, Arrival& arrival) {
  arrival.direction = source.outward;
  arrival.power = source.variance;
  arrival.delay_s = dot(source.path_from(seat_m), source.outward) / speed_of_sound_m_s;
  if (!source.radiator->is_omnidirectional())
    source.radiator->shape(in_own_axes(source, -1 * source.outward), arrival);
}

/// Returns the way from the seat to the nearest point of a column, given the way to its middle.
Vec3 path_to_nearest(const Source& column, Vec3 path) {
  if (const CurvedColumn* const curved = column.radiator->curved_column()) {
    const Vec3 own_m = curved->nearest_point_m(in_own_axes(column, -1 * path));
    return path + own_m.x * column.aim + own_m.z * column.up;
  }
  const double half_m = column.radiator->length_m() / 2;
  return path - std::clamp(dot(path, column.up), -half_m, half_m) * column.up;
}

/// A column is heard from its point nearest to the seat, and its pattern is relative to a point at its
/// middle.
template <auto shape>
void column_wave(const Source& source, const Vec3& seat_m, Arrival& arrival) {
  const Vec3 path = source.path_from(seat_m);
  const double per_m = 1 / std::max(norm(path), least_distance_m);
  arrival.power = source.variance * decay(per_m, source.beta);
  std::invoke(shape, *source.radiator, in_own_axes(source, -1 * path), arrival);
  const Vec3 nearest = path_to_nearest(source, path);
  arrival.direction = direction_of(nearest);
  arrival.delay_s = norm(nearest) / speed_of_sound_m_s;
}

std::optional<Vec3> no_line(Vec3 /*position_m*/) { return Vec3{}; }

std::optional<Vec3> vertical_line(Vec3 position_m) {
  return at_ear_height(position_m) ? std::optional(Vec3{0, 0, 1}) : std::nullopt;
}

std::optional<Vec3> tangent_line(Vec3 position_m) {
  return norm(horizontal(position_m)) < least_distance_m
             ? std::nullopt
             : std::optional(direction_of({-position_m.y, position_m.x, 0}));
}

// The exponents follow from the paper's eq. (22): each infinite dimension takes 1/2 off.
constexpr std::array kinds{
    SourceKind{SourceModel::point, 1, true, no_line, spreading_wave, spreading_wave},
    SourceKind{SourceModel::line, 0.5, false, vertical_line, spreading_wave, nullptr},
    SourceKind{SourceModel::tangent_line, 0.5, false, tangent_line, spreading_wave, nullptr},
    SourceKind{SourceModel::plane, 0, false, no_line, plane_wave, nullptr},
    SourceKind{SourceModel::column, 1, true, no_line, column_wave<&Radiator::shape>,
               column_wave<&Radiator::shape_mirrored>}};

const SourceKind& kind_of(SourceModel model) {
  const SourceModel known = name_of(model).model;
  return *std::find_if(kinds.begin(), kinds.end(),
                       [&](const SourceKind& kind) { return kind.model == known; });
}

/// An aim that is all but vertical has no azimuth that a survey could tell.
bool is_vertical(Vec3 aim) { return norm(horizontal(aim)) < 1e-3 * norm(aim); }

void point_at_target(Source& source, const Loudspeaker& loudspeaker, const SceneSettings& settings) {
  Vec3 aim = loudspeaker.aim.value_or(-1 * direction_of(source.path_from({})));
  if (settings.aim_m) aim = -1 * source.path_from(*settings.aim_m);
  if (!(norm(aim) >= least_distance_m))
    throw InputError(fmt::format("channel {} would aim at itself; aim at a point away from the loudspeakers",
                                 loudspeaker.channel));
  if (settings.aim_elevation_deg) aim = with_elevation(aim, *settings.aim_elevation_deg);
  const OwnAxes axes = own_axes(aim, loudspeaker.roll_deg);
  source.aim = axes.aim;
  source.left = axes.left;
  source.up = axes.up;
}

const SourceKind& asked_kind(const Loudspeaker& loudspeaker, const SceneSettings& settings) {
  return kind_of(loudspeaker.source.value_or(settings.source));
}

ColumnShape column_shape_of(const Loudspeaker& loudspeaker, const SourceKind& kind,
                            const SceneSettings& settings) {
  if (kind.model != SourceModel::column) return {};
  const auto length_m = settings.column_length_m ? settings.column_length_m : loudspeaker.length_m;
  if (!length_m)
    throw InputError(
        fmt::format("channel {} is a column, and needs its length; give `length`", loudspeaker.channel));
  require_within(*length_m, "a column's length in metres", limits::column_length_m);
  if (!loudspeaker.splay_deg.empty())
    validate_splay(loudspeaker.splay_deg, fmt::format("the splay of channel {}", loudspeaker.channel));
  return {.length_m = *length_m, .splay_deg = loudspeaker.splay_deg};
}

/// Gives equal loudspeakers of a layout one radiator, and limits how many different ones there are.
class RadiatorPool {
 public:
  explicit RadiatorPool(std::string layout_name) : layout_name_(std::move(layout_name)) {}

  std::shared_ptr<const Radiator> get(const Directivity& directivity, const ColumnShape& shape,
                                      Warnings& warnings) {
    auto& radiator = kinds_[{to_text(directivity), shape.length_m}][shape.splay_deg];
    if (radiator) return radiator;
    if (shape.is_curved()) ++curved_count_;
    require_within_limits();
    radiator = Radiator::of(directivity, shape);
    if (const Balloon* balloon = radiator->balloon(); balloon != nullptr && !balloon->assumptions.empty())
      merge_warnings(warnings, {{code_of(WarningCode::balloon_assumed),
                                 fmt::format("{} was read as follows: {}", printable(directivity.file.text()),
                                             join(balloon->assumptions, "; "))}});
    return radiator;
  }

 private:
  using BySplay = std::map<std::vector<double>, std::shared_ptr<const Radiator>>;

  void require_within_limits() const {
    if (kinds_.size() > limits::kinds_of_loudspeaker)
      throw InputError(fmt::format("{}: over the limit of {} different directivities and lengths",
                                   layout_name_, limits::kinds_of_loudspeaker));
    if (curved_count_ > limits::kinds_of_curved_column)
      throw InputError(fmt::format("{}: over the limit of {} differently curved columns", layout_name_,
                                   limits::kinds_of_curved_column));
  }

  std::string layout_name_;
  std::map<std::pair<std::string, double>, BySplay> kinds_;  ///< By the directivity and the length.
  std::size_t curved_count_ = 0;
};

// P = sigma^2 r0 / r^2 for a point among lines at the mean distance r0.
void scale_points_among_lines(std::vector<Source>& sources) {
  double lines = 0;
  double distance_m = 0;
  double beta = 0;
  for (const Source& source : sources) {
    if (norm(source.line_axis) == 0) continue;
    ++lines;
    distance_m += std::max(norm(source.path_from({})), least_distance_m);
    beta += source.beta;
  }
  for (Source& source : sources) {
    if (source.kind->is_real && lines > 0)
      source.power_scale = std::pow(distance_m / lines, 2 * (source.beta - beta / lines));
  }
}

Warnings review(const Layout& layout, const SceneSettings& settings, const std::vector<Source>& sources) {
  Warnings found;
  const auto warn = [&](WarningCode code, const std::string& finding, const auto& applies) {
    std::vector<int> channels;
    for (std::size_t i = 0; i < sources.size(); ++i) {
      if (applies(layout.loudspeakers[i], sources[i])) channels.push_back(layout.loudspeakers[i].channel);
    }
    if (!channels.empty()) found.push_back({code_of(code), finding + " channel " + list_numbers(channels)});
  };
  using One = const Loudspeaker&;
  warn(WarningCode::stays_point_source, "too far off the horizon to be line sources, and modelled as points:",
       [](One, const Source& source) { return source.stays_point; });
  warn(WarningCode::beta_overridden, "the settings replace the layout's own beta for",
       [](One one, const Source& source) { return one.beta && *one.beta != source.beta; });
  warn(WarningCode::column_replaced, "`directivity` replaces the layout's own directivity for",
       [](One one, const Source& source) {
         return one.directivity && *one.directivity != source.radiator->directivity();
       });
  warn(WarningCode::column_replaced, "`length` replaces the layout's own length for",
       [&](One one, const Source&) { return one.length_m && settings.column_length_m; });
  warn(WarningCode::column_replaced,
       fmt::format("{} replaces the layout's own aim for", settings.aim_m ? "`aim`" : "`aim_elevation`"),
       [&](One one, const Source&) { return one.aim && (settings.aim_m || settings.aim_elevation_deg); });
  const auto all = [&](const auto& test) { return std::all_of(sources.begin(), sources.end(), test); };
  if (settings.column_length_m && all([](const Source& source) { return source.radiator->length_m() == 0; }))
    found.push_back(
        {code_of(WarningCode::option_ignored), "`length` has no effect without `source: column`"});
  if ((settings.aim_m || settings.aim_elevation_deg) &&
      all([](const Source& source) { return source.radiator->is_omnidirectional(); }))
    found.push_back({code_of(WarningCode::option_ignored),
                     "aiming has no effect on omnidirectional loudspeakers; give `directivity`"});
  return found;
}

}  // namespace

OwnAxes own_axes(Vec3 aim, double roll_deg) {
  const Vec3 axis = direction_of(aim);
  const Vec3 level_left = direction_of(cross(is_vertical(aim) ? Vec3{0, 1, 0} : Vec3{0, 0, 1}, axis));
  const Vec3 roll = unit_vector(roll_deg);
  const Vec3 left = roll.x * level_left - roll.y * cross(axis, level_left);
  return {.aim = axis, .left = left, .up = cross(axis, left)};
}

Vec3 with_elevation(Vec3 aim, double elevation_deg) {
  return unit_vector(is_vertical(aim) ? 0 : azimuth_deg(aim), elevation_deg);
}

Directivity directivity_of(const Loudspeaker& loudspeaker, const SceneSettings& settings) {
  if (settings.pattern) return *settings.pattern;
  if (settings.directivity != 1) return {.omni_share = settings.directivity};
  if (loudspeaker.directivity) return *loudspeaker.directivity;
  const bool is_real_in_room = settings.room && asked_kind(loudspeaker, settings).is_real && !settings.wfs;
  return is_real_in_room ? typical_directivity : Directivity{};
}

bool has_axis(const Loudspeaker& loudspeaker, const SceneSettings& settings) {
  return asked_kind(loudspeaker, settings).model == SourceModel::column ||
         directivity_of(loudspeaker, settings) != Directivity{};
}

std::vector<Source> make_sources(const Layout& layout, const SceneSettings& settings, Warnings& warnings) {
  std::vector<Source> sources;
  RadiatorPool radiators(layout.name);
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    const SourceKind& asked = asked_kind(loudspeaker, settings);
    const auto line_axis = asked.line_axis(loudspeaker.position_m);
    Source source{.position_m = loudspeaker.position_m,
                  .line_axis = line_axis.value_or(Vec3{}),
                  .kind = line_axis ? &asked : &kind_of(SourceModel::point),
                  .stays_point = !line_axis,
                  .outward = direction_of(loudspeaker.position_m)};
    const bool fixed_beta = asked.model == SourceModel::plane || settings.wfs;
    source.beta =
        fixed_beta ? source.kind->beta : settings.beta.value_or(loudspeaker.beta.value_or(source.kind->beta));
    point_at_target(source, loudspeaker, settings);

    const Directivity directivity = directivity_of(loudspeaker, settings);
    validate_directivity(directivity);
    source.radiator = radiators.get(directivity, column_shape_of(loudspeaker, asked, settings), warnings);
    sources.push_back(std::move(source));
  }
  scale_points_among_lines(sources);
  merge_warnings(warnings, review(layout, settings, sources));
  return sources;
}

}  // namespace dsfs::detail
