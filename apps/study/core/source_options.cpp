#include "apps/study/core/option_kinds.hpp"
#include "binaural/map/seating.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

// Options such as --focused can come before the one that they refine, which is then a placeholder.

void read_wfs(Study& study, const Value& value) {
  const bool focused = study.scene.wfs && study.scene.wfs->focused;
  study.scene.wfs.reset();
  if (focused || !value.text.empty())
    study.scene.wfs = Wfs{value.text.empty() ? 0 : read_distance_ratio(value), focused};
}

void read_focused(Study& study, const Value& value) {
  const Wfs wfs{study.scene.wfs.value_or(Wfs{0}).distance_ratio, !value.text.empty() && value.flag()};
  study.scene.wfs = wfs.focused || wfs.distance_ratio > 0 ? std::optional(wfs) : std::nullopt;
}

void read_aim(Study& study, const Value& value) {
  study.aims_across = value.text == "across";
  study.scene.aim_m = value.text.empty() || study.aims_across ? std::nullopt : std::optional(value.point_m());
}

/// A C++ program may give a first-order pattern in either of two fields.
std::optional<Directivity> pattern_of(const SceneSettings& settings) {
  if (settings.pattern || settings.directivity == 1) return settings.pattern;
  return Directivity{.omni_share = settings.directivity};
}

void read_directivity_option(Study& study, const Value& value) {
  study.scene.directivity = 1;
  study.scene.pattern.reset();
  if (!value.text.empty()) study.scene.pattern = parse_directivity(value.text, value.option.name);
}

/// The angles may also be parted by spaces, as a table has them.
void read_splay(Study& study, const Value& value) {
  study.curves_for_audience = value.text == "audience";
  study.splay_deg.clear();
  if (value.text.empty() || study.curves_for_audience) return;
  if (value.text.find_first_of("0123456789") == std::string::npos)
    value.reject("is neither audience nor angles such as 1,2,4");
  const bool has_commas = value.text.find(',') != std::string::npos;
  const Value angles{value.option, has_commas ? value.text : join(split_words(value.text), ",")};
  study.splay_deg = angles.numbers({1, HUGE_VAL}, limits::splay_deg);
  validate_splay(study.splay_deg, "--splay " + quote(value.text));
}

std::string show_splay(const Study& study) {
  return study.curves_for_audience ? "audience" : exact_numbers(study.splay_deg, ",");
}

// These give one loudspeaker the value of a scope, and return whether it has an effect there.

bool give_source(const Study& scope, Loudspeaker& one, const Surroundings& /*around*/) {
  one.source = scope.scene.source;
  return true;
}

bool give_length(const Study& scope, Loudspeaker& one, const Surroundings& /*around*/) {
  if (one.source != SourceModel::column) return false;
  one.length_m = scope.scene.column_length_m;
  return true;
}

bool give_splay(const Study& scope, Loudspeaker& one, const Surroundings& around) {
  if (one.source.value_or(around.scene.source) != SourceModel::column) return false;
  one.splay_deg = scope.curves_for_audience ? std::vector<double>{} : scope.splay_deg;
  around.curve.is_for_audience = scope.curves_for_audience;
  return true;
}

bool give_boxes(const Study& scope, Loudspeaker& /*one*/, const Surroundings& around) {
  require_within(scope.boxes.value(), "--boxes", limits::column_boxes);
  around.curve.boxes = scope.boxes;
  return around.curve.is_for_audience;
}

bool give_max_spl(const Study& scope, Loudspeaker& one, const Surroundings& /*around*/) {
  one.max_spl_db = scope.max_spl_db;
  return true;
}

bool give_directivity(const Study& scope, Loudspeaker& one, const Surroundings& /*around*/) {
  one.directivity = pattern_of(scope.scene);
  return true;
}

bool give_aim(const Study& scope, Loudspeaker& one, const Surroundings& around) {
  const Vec3 target_m =
      scope.aims_across ? around.seating().far_side_from(one.position_m) : scope.scene.aim_m.value();
  one.aim = target_m - one.position_m;
  return has_axis(one, around.scene);
}

bool give_aim_elevation(const Study& scope, Loudspeaker& one, const Surroundings& around) {
  one.aim = with_elevation(one.aim.value_or(-1 * one.position_m), scope.scene.aim_elevation_deg.value());
  around.curve.has_given_elevation = true;
  return has_axis(one, around.scene);
}

template <class Field>
OptionRow groups_row(Option option, Field field) {
  return {std::move(option),
          [=](Study& study, const Value& value) {
            field(study).clear();
            for (const std::string& group :
                 value.text.empty() ? std::vector<std::string>{} : split(value.text, ','))
              field(study).emplace_back(trim(group));
          },
          [=](const Study& study) { return join(field(study), ","); }};
}

}  // namespace

void use_balloon_path(std::optional<Directivity>& pattern, const UsePath& use) {
  if (!pattern || pattern->kind != Directivity::Kind::balloon) return;
  std::string path = pattern->file.text();
  use(path);
  pattern->file = path;
}

OptionRows source_rows() {
  Choices<SourceModel> models;
  for (const SourceName& one : source_names) models.emplace_back(one.name, one.model);
  using enum PerLoudspeaker::Aspect;
  const std::string without_axis = "on omnidirectional loudspeakers; give --directivity";
  OptionRow directivity{
      about("--directivity", "omni|cardioid|typical|A|di:A,B,C,D,E,F|cover:HxV|FILE", "", "",
            "A pattern: first order with the omnidirectional share A, directivity indices (dB) for 250 "
            "Hz to 8 kHz, a balloon's file or folder, or a data sheet's "
            "-6 dB angles (default: typical for points and columns in a room, else omni)"),
      read_directivity_option, [](const Study& study) { return show(pattern_of(study.scene)); }};
  directivity.with_file = [](Study& study, const UsePath& use) {
    use_balloon_path(study.scene.pattern, use);
  };
  directivity.implied = [](const Study& study) { return show(directivity_of({}, study.scene)); };
  return as_group(
      "Loudspeakers",
      {choice_row(about("--source", "", "", "point", "How each loudspeaker radiates"),
                  DSFS_FIELD(scene.source), models)
           .common()
           .confinable({kind, give_source}),
       number_row(about("--length", "L", "m", "", "A column's length"), DSFS_FIELD(scene.column_length_m),
                  limits::column_length_m)
           .common()
           .confinable({kind, give_length})
           .idle("without `source: column`"),
       OptionRow{about("--splay", "A,B,…|audience", "degrees", "",
                       "Curves a column: the angles between its equal boxes, from the top down, or those "
                       "that suit the seats in front of it, with their tilt"),
                 read_splay, show_splay}
           .confinable({.aspect = kind, .give = give_splay, .lacks_setting = true})
           .idle("without `source: column`"),
       plain_row(about("--boxes", "N", "", "",
                       "The number of boxes in a column that is curved for the audience; by default 12"),
                 DSFS_FIELD(boxes), [](const Value& value) { return value.integer(limits::column_boxes); })
           .confinable({.aspect = kind, .give = give_boxes, .lacks_setting = true})
           .idle("without a column that has `splay: audience`"),
       number_row(
           about("--beta", "B", "", "", "Amplitude falls as 1/r^B; replaces the source's own 1, 0.5 or 0"),
           DSFS_FIELD(scene.beta), {-limits::beta, limits::beta}),
       choice_row<GainRule>(about("--gains", "", "", "file", "The layout's own gains, or a rule"),
                            DSFS_FIELD(scene.gains),
                            {{"file", GainRule::file},
                             {"unity", GainRule::unity},
                             {"isotropic", GainRule::isotropic},
                             {"ellipsoid", GainRule::ellipsoid},
                             {"mode-match", GainRule::mode_match}})
           .idle(without_loudspeakers),
       {about("--wfs", "M", "", "",
              "Wave field synthesis of virtual sources at M ring radii; inf for plane waves"),
        read_wfs,
        [](const Study& study) {
          return study.scene.wfs && study.scene.wfs->distance_ratio > 0
                     ? show(study.scene.wfs->distance_ratio)
                     : "";
        }},
       {about("--focused", "", "", "", "The virtual sources are focused; needed for M < 1"), read_focused,
        [](const Study& study) { return study.scene.wfs && study.scene.wfs->focused ? "true" : ""; }},
       std::move(directivity).common().confinable({kind, give_directivity}),
       number_row(about("--max-spl", "DB", "dB", "",
                        "The continuous level that a loudspeaker can give at 1 m on its axis"),
                  DSFS_FIELD(max_spl_db), limits::max_spl_db)
           .confinable({.aspect = kind, .give = give_max_spl, .lacks_setting = true}),
       OptionRow{about("--aim", "X,Y,Z|across", "m", "",
                       "The point that all aim at, or the audience's far side, in place of the central seat"),
                 read_aim,
                 [](const Study& study) { return study.aims_across ? "across" : show(study.scene.aim_m); }}
           .confinable({aim, give_aim})
           .idle(without_axis),
       number_row(about("--aim-elevation", "A", "degrees", "", "One elevation for every aim"),
                  DSFS_FIELD(scene.aim_elevation_deg), {-90, 90})
           .confinable({aim, give_aim_elevation})
           .idle(without_axis),
       groups_row(about("--only", "GROUP,…", "", "",
                        "Source, length, splay, boxes, directivity, limit, aims, lift and the optimiser "
                        "change these groups alone"),
                  DSFS_FIELD(only))
           .idle("without an option for it to confine, such as --aim or --raise"),
       groups_row(about("--mute", "GROUP,…", "", "", "Silences these groups"),
                  DSFS_FIELD(scene.muted_groups))});
}

}  // namespace dsfs::app
