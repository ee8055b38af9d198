#pragma once

#include <filesystem>
#include <map>
#include <string_view>

#include "libdsfs/balloon/balloon.hpp"

// The formats of balloons. `file` is for messages, and every fault is an InputError.
namespace dsfs::detail {

/// Any format that is one file and not SOFA, by its content.
Balloon parse_balloon(std::string_view bytes, const std::string& file);
/// Tells whether parse_balloon() finds a format for these bytes. They may still be damaged.
bool has_balloon_signature(std::string_view bytes);

Balloon read_clf_text(std::string_view text, const std::string& file);
/// Whether the bytes start as a CF1 or a CF2 file does, which read_clf_binary() requires.
bool is_clf_binary(std::string_view bytes);
Balloon read_clf_binary(std::string_view bytes, const std::string& file);
Balloon read_ease_text(std::string_view text, const std::string& file);
Balloon read_sofa_balloon(const std::filesystem::path& path);

/// Responses in the horizontal and the vertical plane, by their angles from -180 to 180 degrees.
class Planes {
 public:
  static bool is_klippel(std::string_view text);
  void add_klippel(std::string_view text, const std::string& file);
  /// One angle, which the file's name gives. Returns false if it gives none.
  bool add_angle(std::string_view text, const std::filesystem::path& path);
  [[nodiscard]] Balloon balloon(const std::string& name) const;

 private:
  void add(bool is_vertical, double angle_deg, Response response, const std::string& file);

  std::array<std::map<double, Response>, 2> planes_;
};

/// What both forms of CLF leave open, as a balloon's assumptions state it.
inline constexpr const char* clf_rotation_assumption =
    "rotation 0° is the top and 90° the loudspeaker's own left, as other readers of CLF have it";

/// A number of a larger magnitude is not taken for a level.
inline constexpr double largest_balloon_level_db = 400;

/// Reads a level in a balloon's text file. `where` starts the message about a fault.
double read_level_db(std::string_view word, const std::string& where);

/// Blends the levels on the four half-planes (top, left, bottom, right) by cos^2 of the rotation.
Balloon balloon_of_arcs(const std::array<std::vector<Spectrum>, 4>& arcs);

}  // namespace dsfs::detail
