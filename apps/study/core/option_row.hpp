#pragma once

#include <functional>

#include "apps/study/core/value.hpp"

namespace dsfs::app {

/// An option of a Study, with all that the front ends and the venue file need to know of it.
struct OptionRow {
  Option option;
  std::function<void(Study&, const Value&)> read;  ///< Gets empty text to unset an option without a default.
  std::function<std::string(const Study&)> write;
  using UsePath = std::function<void(std::string&)>;
  /// Calls its argument with the path, which that may change, if the value names a file.
  std::function<void(Study&, const UsePath&)> with_file = [](Study&, const UsePath&) {};
  std::function<std::string(const Study&)> implied;  ///< A default that depends on other options.

  [[nodiscard]] OptionRow common() &&;
};

const std::vector<OptionRow>& option_rows();

/// Null if no option of a Study has this name.
const OptionRow* find_option_row(const std::string& name);

/// The options of this group place the loudspeakers, and are spent once that is done.
inline constexpr const char* placing_group = "Layout files";

/// Whether --audience has this value for a file.
bool names_audience_file(const std::string& audience);

/// "M" of --wfs and of the task wfs.
double read_distance_ratio(const Value& value);

// As --room, --t60 and --surface take them.
std::string to_text(const Room& room);
std::string to_text(const OctaveValues& values);
std::string to_text(const Material& material);

/// Whether --room-seat is "center".
bool seat_follows_center(const Study& study);

}  // namespace dsfs::app
