// The table of a study's options. A new row appears in the program, the venue file, Python and the designer.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "apps/study/core/option_row.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/source_text.hpp"

/// Reaches one field of a study, whether that is const or not.
#define DSFS_FIELD(path) ([](auto& study) -> auto& { return study.path; })

namespace dsfs::app {
namespace {

using Rows = std::vector<OptionRow>;

Option about(std::string name, std::string form, std::string unit, std::string fallback, std::string help) {
  return {.name = std::move(name),
          .value = std::move(form),
          .help = std::move(help),
          .fallback = std::move(fallback),
          .unit = std::move(unit)};
}

std::string show(double value) { return exact_numbers(std::array{value}, ""); }
std::string show(Vec2 point) { return exact_numbers(std::array{point.x, point.y}, ","); }
std::string show(Vec3 point) { return exact_numbers(std::array{point.x, point.y, point.z}, ","); }
std::string show(const Directivity& directivity) { return detail::to_text(directivity); }
std::string show(const Extent& box) {
  return exact_numbers(std::array{box.low_m.x, box.high_m.x, box.low_m.y, box.high_m.y}, ",");
}
std::string show(const std::string& text) { return text; }
template <class Inner>
std::string show(const std::optional<Inner>& value) {
  return value ? show(*value) : "";
}

/// A field that holds what `parse` gives.
template <class Field, class Parse>
OptionRow plain(Option option, Field field, Parse parse) {
  return {std::move(option),
          [=](Study& study, const Value& value) {
            auto& target = field(study);
            target = {};
            if (!value.text.empty()) target = parse(value);
          },
          [=](const Study& study) { return show(field(study)); }};
}

template <class Field>
OptionRow number(Option option, Field field, Range range) {
  return plain(std::move(option), field, [=](const Value& value) { return value.number(range); });
}

template <class Choice, class Field>
OptionRow choice(Option option, Field field, const Choices<Choice>& choices) {
  for (const auto& one : choices) option.value += (option.value.empty() ? "" : "|") + one.first;
  return {std::move(option), [=](Study& study, const Value& value) { field(study) = value.among(choices); },
          [=](const Study& study) {
            const auto found = std::find_if(choices.begin(), choices.end(),
                                            [&](const auto& one) { return one.second == field(study); });
            return found == choices.end() ? "" : found->first;
          }};
}

template <class Field, class IsFile>
OptionRow word_or_file(Option option, Field field, IsFile is_file) {
  OptionRow row = plain(std::move(option), field, [](const Value& value) { return value.text; });
  row.file = [=](Study& study) { return is_file(field(study)) ? &field(study) : nullptr; };
  return row;
}

Rows in_group(const std::string& group, Rows rows) {
  for (OptionRow& row : rows) row.option.group = group;
  return rows;
}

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

void read_room(Study& study, const Value& value) {
  Room room{.seat_m = study.scene.room.value_or(Room{}).seat_m};
  if (!value.text.empty()) {
    const std::string text = replace_all(lower(value.text), "×", "x");
    const std::string size = text.substr(0, text.find(','));
    const std::string what = "--room " + quote(value.text);
    const auto count = std::count(text.begin(), text.end(), ',');
    if (count != 1 && count != 6)
      value.reject(
          "is neither XxYxZ,T60 nor VOLUME,T60, where T60 is one value or six for the octaves from 250 Hz to "
          "8 kHz");
    const auto t60_s =
        read_numbers(text.substr(size.size() + 1), ',', {1, 6}, what + ", T60", "T60", limits::room);
    for (std::size_t i = 0; i < room.t60_s.size(); ++i) room.t60_s[i] = t60_s[i % t60_s.size()];
    if (size.find('x') == std::string::npos) {
      room.volume_m3 = read_number(size, what, limits::room);
    } else {
      const auto sides_m = read_numbers(size, 'x', {3, 3}, what, "6x5x3", limits::size_m);
      room.size_m = Vec3{sides_m[0], sides_m[1], sides_m[2]};
    }
  }
  study.scene.room = room.seat_m || !value.text.empty() ? std::optional(room) : std::nullopt;
}

void read_room_seat(Study& study, const Value& value) {
  Room room = study.scene.room.value_or(Room{});
  room.seat_m = value.text.empty() ? std::nullopt : std::optional(value.point_m(3));
  study.scene.room = room.seat_m || room.t60_s[0] > 0 ? std::optional(room) : std::nullopt;
}

std::string write_decoder(const Study& study) {
  const Playback playback = study.scene.playback.value_or(Playback{});
  if (!playback.decoder_file.empty() || playback.decoder == Playback::DecoderChoice::automatic)
    return playback.decoder_file;
  return playback.decoder == Playback::DecoderChoice::file ? "file" : "allrad";
}

void read_playback(Study& study, const Value& value) {
  const std::size_t colon = std::min(value.text.find(':'), value.text.size());
  const std::string kind = value.text.substr(0, colon + 1);
  const Playback before = study.scene.playback.value_or(Playback{});
  Playback playback{
      .decoder = before.decoder, .name = value.text.substr(kind.size()), .decoder_file = before.decoder_file};
  using enum Playback::Kind;
  const std::map<std::string, Playback::Kind> kinds{
      {"ambisonics:", ambisonics}, {"bed:", bed}, {"matrix:", matrix}};
  if (kinds.contains(kind) && !playback.name.empty()) {
    playback.kind = kinds.at(kind);
  } else if (!value.text.empty() && value.text != "independent") {
    value.reject_choice();
  }
  if (playback.kind == Playback::Kind::ambisonics)
    playback.order =
        read_integer(std::exchange(playback.name, ""), "--playback " + quote(value.text) + ", order",
                     {1, limits::ambisonic_order});
  study.scene.playback = playback;
  if (value.text.empty() && write_decoder(study).empty()) study.scene.playback.reset();
}

std::string write_playback(const Study& study) {
  const auto& playback = study.scene.playback;
  if (!playback) return "";
  if (playback->kind == Playback::Kind::ambisonics) return fmt::format("ambisonics:{}", playback->order);
  if (playback->kind != Playback::Kind::independent)
    return (playback->kind == Playback::Kind::bed ? "bed:" : "matrix:") + playback->name;
  return write_decoder(study).empty() || study.typed.contains("--playback") ? "independent" : "";
}

void read_decoder(Study& study, const Value& value) {
  using enum Playback::DecoderChoice;
  const bool was_set = !write_playback(study).empty();
  if (!was_set) study.scene.playback.emplace();
  Playback& playback = *study.scene.playback;
  playback.decoder = value.text == "file" ? file : value.text == "allrad" ? allrad : automatic;
  playback.decoder_file = playback.decoder == automatic ? value.text : "";
  if (!was_set && value.text.empty()) study.scene.playback.reset();
}

void read_bands(Study& study, const Value& value) {
  const auto bands = value.numbers({2, 2}, {limits::lowest_band_hz, limits::highest_band_hz});
  if (bands[0] >= bands[1]) value.reject("must rise from the first value to the second");
  study.listener.low_hz = bands[0];
  study.listener.high_hz = bands[1];
}

Extent parse_extent(const Value& value) {
  const auto edges = value.numbers({4, 4}, limits::coordinate_m);
  if (edges[1] - edges[0] < 1e-3 || edges[3] - edges[2] < 1e-3) value.reject("needs X0 < X1 and Y0 < Y1");
  return {{edges[0], edges[2]}, {edges[1], edges[3]}};
}

Vec2 parse_face(const Value& value) {
  const auto point = value.numbers({2, 2}, limits::coordinate_m);
  return {point[0], point[1]};
}

Vec3 parse_point(const Value& value) { return value.point_m(); }

Rows source_rows() {
  Choices<SourceModel> models;
  for (const SourceName& one : source_names) models.emplace_back(one.name, one.model);
  OptionRow directivity =
      plain(about("--directivity", "omni|cardioid|typical|A|di:A,B,C,D,E,F|cover:HxV", "", "",
                  "A pattern: first order with the omnidirectional share A, directivity indices (dB) for 250 "
                  "Hz to 8 kHz, or a data sheet's "
                  "-6 dB angles (default: typical for points and columns in a room, else omni)"),
            DSFS_FIELD(scene.pattern),
            [](const Value& value) { return parse_directivity(value.text, value.option.name); });
  directivity.implied = [](const Study& study) {
    const bool real = study.scene.source == SourceModel::point || study.scene.source == SourceModel::column;
    return study.scene.room && real && !study.scene.wfs ? "typical" : "omni";
  };
  return in_group(
      "Loudspeakers",
      {choice(about("--source", "", "", "point", "How each loudspeaker radiates"), DSFS_FIELD(scene.source),
              models)
           .common(),
       number(about("--length", "L", "m", "", "A column's length"), DSFS_FIELD(scene.column_length_m),
              limits::column_length_m)
           .common(),
       number(about("--beta", "B", "", "", "Amplitude falls as 1/r^B; replaces the source's own 1, 0.5 or 0"),
              DSFS_FIELD(scene.beta), {-limits::beta, limits::beta}),
       choice<GainRule>(about("--gains", "", "", "file", "The layout's own gains, or a rule"),
                        DSFS_FIELD(scene.gains),
                        {{"file", GainRule::file},
                         {"unity", GainRule::unity},
                         {"isotropic", GainRule::isotropic},
                         {"ellipsoid", GainRule::ellipsoid},
                         {"mode-match", GainRule::mode_match}}),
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
       std::move(directivity).common(),
       plain(about("--aim", "X,Y,Z", "m", "", "The point that all aim at, in place of the central seat"),
             DSFS_FIELD(scene.aim_m), parse_point),
       number(about("--aim-elevation", "A", "degrees", "", "One elevation for every aim"),
              DSFS_FIELD(scene.aim_elevation_deg), {-90, 90})});
}

Rows room_rows() {
  return in_group(
      "Room",
      {OptionRow{about("--room", "XxYxZ,T60|VOLUME,T60", "", "",
                       "A box (m) with its reflections, or only the diffuse field of a volume (m³). "
                       "T60 (s) is one value, or six for 250 Hz to 8 kHz"),
                 read_room,
                 [](const Study& study) {
                   return study.scene.room && study.scene.room->t60_s[0] > 0 ? to_text(*study.scene.room)
                                                                             : "";
                 }}
           .common(),
       {about("--room-seat", "X,Y,Z", "m", "",
              "The central seat, from the floor's rear right corner; by default the middle, 1.2 m up"),
        read_room_seat, [](const Study& study) { return show(study.scene.room.value_or(Room{}).seat_m); }},
       number(about("--critical-distance", "R", "m", "",
                    "A diffuse field that equals the direct sound at this distance"),
              DSFS_FIELD(scene.critical_distance_m), limits::room)});
}

Rows playback_rows() {
  return in_group(
      "Playback",
      {OptionRow{about("--playback", "independent|ambisonics:N|bed:NAME|matrix:FILE", "", "",
                       "What the loudspeakers play (default: independent noises, or those of the layout's "
                       "feed column)"),
                 read_playback, write_playback,
                 [](Study& study) {
                   return study.scene.playback && study.scene.playback->kind == Playback::Kind::matrix
                              ? &study.scene.playback->name
                              : nullptr;
                 }}
           .common(),
       {about("--decoder", "file|allrad|FILE", "", "",
              "The Ambisonic decoder: the layout file's own (the default, if it has one), AllRAD, or that of "
              "an IEM, ambix or AmbDec file"),
        read_decoder, write_decoder,
        [](Study& study) {
          auto& playback = study.scene.playback;
          return playback && !playback->decoder_file.empty() ? &playback->decoder_file : nullptr;
        }},
       choice<bool>(about("--delays", "", "", "file",
                          "The layout's own delays, or those that make all arrive together at the centre"),
                    DSFS_FIELD(scene.aligned_delays), {{"file", false}, {"aligned", true}}),
       word_or_file(about("--feeds", "FILE", "", "",
                          "The multichannel signal that the loudspeakers play, in place of ideal noise"),
                    DSFS_FIELD(feeds), [](const std::string& path) { return !path.empty(); }),
       choice<FeedOrder>(
           about("--feed-order", "", "", "file",
                 "Follow the channel order that the feeds' file states or implies, or the numbers"),
           DSFS_FIELD(feed_order), {{"file", FeedOrder::file}, {"channels", FeedOrder::channels}})});
}

Rows placing_rows() {
  return in_group(
      placing_group,
      {plain(about("--center", "X,Y,Z", "m", "0,0,0", "The central seat, in the file's own coordinates"),
             DSFS_FIELD(placement.center_m), parse_point),
       choice<FrontAxis>(about("--front", "", "", "x", "The file's forward axis"),
                         DSFS_FIELD(placement.front), {{"x", FrontAxis::x}, {"y", FrontAxis::y}}),
       number(about("--radius", "R", "m", "", "The distance, for files with directions only"),
              DSFS_FIELD(placement.radius_m), limits::size_m),
       {about("--clockwise", "", "", "", "The file's azimuths grow to the right"),
        [](Study& study, const Value& value) {
          study.placement.clockwise = !value.text.empty() && value.flag();
        },
        [](const Study& study) { return study.placement.clockwise ? "true" : ""; }},
       number(about("--scale", "S", "m", "", "The length of each of the file's units"),
              DSFS_FIELD(placement.metres_per_unit), limits::scale),
       number(about("--raise", "H", "m", "0", "Lifts every loudspeaker"), DSFS_FIELD(placement.raise_m),
              limits::coordinate_m)});
}

Rows listener_rows() {
  return in_group(
      "Listener",
      {word_or_file(about("--hrtf", "kemar|sphere|FILE", "", "kemar",
                          "The head: MIT KEMAR, a rigid sphere or a SOFA file"),
                    DSFS_FIELD(head),
                    [](const std::string& name) { return name != "kemar" && name != "sphere"; })
           .common(),
       number(about("--yaw", "A", "degrees", "",
                    "The direction faced, to the left, in place of the worst of 12"),
              DSFS_FIELD(listener.yaw_deg), {-360, 360}),
       number(about("--turn", "A", "degrees", "",
                    "Judges the direction faced, this far to both sides, and steps between"),
              DSFS_FIELD(listener.turn_deg), {0, 180})
           .common(),
       plain(about("--face", "X,Y", "m", "",
                   "Everyone faces this point; --yaw adds to that, and --turn is 30 by default"),
             DSFS_FIELD(listener.face_m), parse_face),
       number(about("--pitch", "A", "degrees", "0", "Positive looks up"), DSFS_FIELD(listener.pitch_deg),
              {-180, 180}),
       number(about("--roll", "A", "degrees", "0", "Positive lowers the right ear"),
              DSFS_FIELD(listener.roll_deg), {-180, 180}),
       {about("--bands", "LOW,HIGH", "Hz", "200,12800", "The range of the gammatone bands' centres"),
        read_bands,
        [](const Study& study) {
          return show(Vec2{study.listener.low_hz, study.listener.high_hz});
        }},
       choice<IldReference>(
           about("--reference", "", "", "2d", "The diffuse field in which the head's ILD counts as 0"),
           DSFS_FIELD(listener.reference),
           {{"2d", IldReference::horizontal}, {"3d", IldReference::spherical}, {"none", IldReference::none}}),
       number(about("--ic-jnd", "IC", "", "0.5", "The largest IC of a sweet seat"),
              DSFS_FIELD(listener.ic_jnd), {0.001, 1}),
       number(about("--ild-jnd", "DB", "dB", "1", "The largest ILD of a sweet seat"),
              DSFS_FIELD(listener.ild_jnd_db), {0.001, 100})});
}

Rows map_rows() {
  return in_group(
      "Map",
      {plain(about("--grid", "N", "", "101", "Points a side, edges included"), DSFS_FIELD(map.grid_points),
             [](const Value& value) {
               return value.integer({2, limits::grid_points});
             }),
       plain(about("--extent", "X0,X1,Y0,Y1", "m", "",
                   "The mapped rectangle; by default around layout and audience"),
             DSFS_FIELD(map.extent), parse_extent),
       number(about("--height", "H", "m", "0", "The plane's offset from the central seat"),
              DSFS_FIELD(map.height_m), limits::coordinate_m),
       choice<Plane>(about("--plane", "", "", "xy", "The floor plan or a vertical cut"),
                     DSFS_FIELD(map.plane), {{"xy", Plane::xy}, {"xz", Plane::xz}, {"yz", Plane::yz}}),
       number(about("--tilt", "A", "degrees", "0", "Turns the plane about its first axis"),
              DSFS_FIELD(map.tilt_deg), {-180, 180}),
       number(about("--rake", "A", "degrees", "0",
                    "Ears rise towards the back by this angle, through the central seat"),
              DSFS_FIELD(map.rake_deg), limits::rake_deg),
       word_or_file(about("--audience", "hull|circle:R|rect:XxY|polygon:X,Y;X,Y;X,Y|FILE", "m", "hull",
                          "The seats that count"),
                    DSFS_FIELD(audience), names_audience_file)
           .common()});
}

}  // namespace

const std::vector<OptionRow>& option_rows() {
  static const Rows rows = [] {
    Rows all;
    for (const Rows& group :
         {source_rows(), room_rows(), playback_rows(), placing_rows(), listener_rows(), map_rows()})
      all.insert(all.end(), group.begin(), group.end());
    return all;
  }();
  return rows;
}

}  // namespace dsfs::app
