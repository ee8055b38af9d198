#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "dsfs/audio.hpp"

// What every front end shares: a study, its options, the quantities of a seat, and the tasks that give
// results. Functions throw InputError for bad input. All are safe to call from several threads.

namespace dsfs {

/// Options as they would be typed, by their names with dashes. A flag has the value "true".
using TypedOptions = std::map<std::string, std::vector<std::string>>;

/// A venue, a listener and an audience. Files are read only when a task needs them.
struct Study {
  std::string layout;                  ///< A preset or a layout file.
  std::optional<Layout> loudspeakers;  ///< In its place.
  LayoutSettings placement;
  /// A `source` other than the default replaces the layout's own column, as --source does.
  SceneSettings scene;
  std::string feeds;  ///< A multichannel file that is played in place of noise.
  FeedOrder feed_order = FeedOrder::file;
  std::string head = "kemar";  ///< Or "sphere", or a SOFA file.
  ListenerSettings listener;
  std::string audience = "hull";  ///< As --audience takes it.
  MapSettings map;
  TypedOptions
      typed;  ///< What set_option() and a venue file gave, with the options that only some tasks have.
  std::string block;         ///< The only block of the audience that is mapped.
  bool aims_across = false;  ///< Each loudspeaker aims across the audience, in place of `scene.aim_m`.
  /// The groups that the source, length, directivity, aim and lift above are for; all if it is empty.
  std::vector<std::string> only;
  /// Those options as they stood, with their own --only, whenever set_options() was given another --only.
  std::vector<TypedOptions> earlier_scopes;

  /// Opaque. It has the warnings from setting options, and what has been parsed of `layout` and `audience`
  /// for as long as those stay as they are.
  struct Model;
  std::shared_ptr<const Model> model;

  // These replace the loudspeakers' own values, and `only` confines them too.
  std::vector<double> splay_deg;     ///< Of each column.
  bool curves_for_audience = false;  ///< Each column is curved and tilted for its seats, in place of that.
  std::optional<int> boxes;          ///< Of a column that is curved for the audience. By default 12.
  std::optional<double> max_spl_db;

  // These say how `feeds` is read.
  std::optional<Normalization> normalization;
  Passage passage;
};

struct Option {
  std::string name;   ///< With its dashes.
  std::string value;  ///< The value's form, such as "X,Y" or "a|b|c"; empty for a flag.
  std::string help;
  std::string fallback;  ///< The default, as it would be typed.
  bool repeated = false;
  std::string group = "Options";
  std::string unit;
  bool common = false;  ///< Most users need it.

  /// Its name in a venue file and in Python: "ild_jnd" for --ild-jnd.
  [[nodiscard]] std::string key() const;
};

/// Those that fill in a Study.
const std::vector<Option>& study_options();
/// Empty text restores the default. --surface adds to the surfaces that are there.
void set_option(Study& study, const std::string& name, const std::string& text);
/// As the command line does over a venue. For example, --room also replaces a critical distance, and unsets
/// those options of the old room that the new one cannot take.
void set_options(Study& study, const TypedOptions& options);
/// As it would be typed; empty if it is not set.
std::string get_option(const Study& study, const std::string& name);

/// --room-seat 3,2,1 on the command line, room_seat="3,2,1" in Python, and “room seat” = 3,2,1 beside a
/// control.
enum class Spelling { flags, keywords, labels };

/// Errors and warnings name a setting as a venue file does, in backticks: `front: y`. This spells each for
/// one front end. A result's JSON, its text and its files have flags already.
std::string spell_settings(std::string_view message, Spelling spelling);

/// Of a preset, a layout file or a venue file.
Study load_study(const std::string& preset_or_path);
/// Of a layout or venue file's bytes. Paths in it count from the folder of `name`.
Study parse_study(std::string_view bytes, const std::string& name);
/// A venue file that needs no layout or audience file. With `as_json`, it is JSON as well as YAML.
std::string format_venue(const Study& study, bool as_json = false);
/// The paths that a task may read for this study.
std::vector<std::string> files_of(const Study& study);

/// A value of a seat.
struct Quantity {
  std::string name;    ///< In map.csv and in JSON.
  std::string figure;  ///< Its short name, and that of its figure.
  std::string label;
  std::string unit;
  double low = 0;  ///< The range of its colours.
  double high = 1;
  int decimals = 0;                            ///< That mean something.
  std::vector<std::array<double, 3>> colours;  ///< sRGB from 0 to 1, evenly over the range.
  double (*of)(const MapPoint&) = nullptr;
};

/// Those that every seat has.
const std::vector<Quantity>& quantities();
/// Those, and then any that only some maps have, such as spl_db. Their colours' range follows this map.
std::vector<Quantity> quantities_of(const Map& map);

/// A command of the program, or a function in Python.
struct Task {
  struct Inputs {
    std::string name;  ///< "LAYOUT" for studies; empty if it takes none.
    std::string help;
    int least = 1;
    int most = 1;
  };

  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  Inputs inputs;
  std::vector<Option> options;
};

const std::vector<Task>& tasks();

struct Request {
  std::string task;
  std::vector<std::string> inputs;  ///< As on the command line.
  TypedOptions options;             ///< They replace a study's own.
  std::vector<Study> studies;       ///< Taken after those of `inputs`.
  bool in_memory = false;           ///< Nothing is written; the result holds the files and the audio.
  Progress progress;
  bool keeps_work = false;  ///< The result can then write its files later.
};

struct Result {
  std::string json;  ///< What --json prints.
  std::string text;  ///< The same for a person.
  Warnings warnings;
  std::optional<Map> map;  ///< Of the task "map".
  Layout layout;           ///< Of the task "map": placed, with the gains and aims that were used.
  std::map<std::string, std::string> files;  ///< In memory: the bytes by name.
  std::vector<float> samples;                ///< In memory, of the task "render": interleaved frames.
  /// With `keeps_work`, of a task that has --outputs: writes its files without computing or reading anything
  /// again, apart from a report's advice. Of the request, only --output, --outputs, `in_memory` and
  /// `progress` count.
  std::function<Result(const Request&)> write;
};

Result run(const Request& request);

/// Such as "1.0.0".
std::string version();

}  // namespace dsfs
