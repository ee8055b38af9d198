#pragma once

#include <functional>

#include "apps/study/core/value.hpp"

namespace dsfs::detail {
class Seating;
}

namespace dsfs::app {

/// Is called with a path, and may change it.
using UsePath = std::function<void(std::string&)>;

/// What the options ask of one column's curve, which can be worked out only once it is placed and aimed.
struct CurveRequest {
  bool is_for_audience = false;
  std::optional<int> boxes;
  bool has_given_elevation = false;  ///< --aim-elevation has reached the loudspeaker.
};

/// What a loudspeaker's own values may depend on.
struct Surroundings {
  const SceneSettings& scene;
  /// Gives the ears of all blocks. Throws an InputError if there are none.
  std::function<const Seating&()> seating;
  CurveRequest& curve;  ///< That of the loudspeaker at hand.
};

/// How an option that --only can confine to some groups reaches each of their loudspeakers.
struct PerLoudspeaker {
  /// What the option decides. A loudspeaker is placed first and aimed last.
  enum class Aspect { position, kind, aim };

  Aspect aspect;
  /// Writes the value that `scope` holds into the loudspeaker. Returns false if that has no effect on it.
  std::function<bool(const Study& scope, Loudspeaker&, const Surroundings&)> give;
  /// SceneSettings has no field for it, so it is written into the loudspeakers even if it is for all of them.
  bool lacks_setting = false;
};

/// An option of a Study, with all that the front ends, the venue file and resolve() need to know of it.
struct OptionRow {
  Option option;
  /// Sets the study's field. It gets empty text to unset an option without a default.
  std::function<void(Study&, const Value&)> read;
  /// Gives the field as it would be typed, and empty text if it is not set.
  std::function<std::string(const Study&)> write;
  /// Calls its argument with the path, if the value names a file.
  std::function<void(Study&, const UsePath&)> with_file = [](Study&, const UsePath&) {};
  /// Gives a default that depends on other options.
  std::function<std::string(const Study&)> implied;
  /// The option that says the same in another way, and that this one therefore unsets.
  std::string replaces;
  /// For an option that only some venues have a use for, the end of the sentence "It has no effect …". Such
  /// an option is reported unless resolve() or the task notes that it used it.
  std::string idle_when;
  std::optional<PerLoudspeaker> per_loudspeaker;

  // Each of these gives the same row with one more of its members set.
  [[nodiscard]] OptionRow common() &&;
  [[nodiscard]] OptionRow replacing(std::string other) &&;
  [[nodiscard]] OptionRow idle(std::string when) &&;
  [[nodiscard]] OptionRow confinable(PerLoudspeaker how) &&;

  /// Whether the study has a value for it: one that was typed, or a field that is not at its default.
  [[nodiscard]] bool is_given(const Study& study) const;
};

/// In the order in which options are applied and listed.
const std::vector<OptionRow>& option_rows();

/// Null if no option of a Study has this name.
const OptionRow* find_option_row(const std::string& name);
/// Throws an InputError, with a suggestion, if no option of a Study has this name.
const OptionRow& option_row_named(const std::string& name);

/// The options of this group place the loudspeakers, and are spent once that is done.
inline constexpr const char* placing_group = "Layout files";
inline constexpr const char* room_group = "Room";

/// Whether --audience has this value for a file.
bool names_audience_file(const std::string& audience);

/// Calls `use` with the path of a pattern that is a balloon, and leaves any other alone.
void use_balloon_path(std::optional<Directivity>& pattern, const UsePath& use);

/// Reads "M" of --wfs and of the task wfs.
double read_distance_ratio(const Value& value);

// These write values as --room, --t60 and --surface take them.
std::string to_text(const Room& room);
std::string to_text(const OctaveValues& values);
std::string to_text(const Material& material);

/// Whether --room-seat is "center".
bool seat_follows_center(const Study& study);

}  // namespace dsfs::app
