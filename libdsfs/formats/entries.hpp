#pragma once

#include <set>

#include "dsfs/layout.hpp"
#include "libdsfs/io/document.hpp"
#include "libdsfs/limits.hpp"

// What the readers of layout documents share.
namespace dsfs::detail {

inline constexpr Range azimuth_range_deg{-720, 720};
/// Pi / 2 in radians, rounded up, is still the zenith.
inline constexpr Range elevation_range_deg{-90.1, 90.1};
inline constexpr Range gain_range{0, limits::gain};

/// The linear gain of a level in dB under this key; 1 without it.
double gain_from_db(const Entry& entry, std::string_view key);

bool flag_or(const Entry& entry, std::string_view key, bool absent);

/// From three numbers under the keys x, y and z, of which z may be missing.
Vec3 read_cartesian(const Entry& entry);

/// Adds a loudspeaker that was read at `entry`, within the limit on their number.
void add_loudspeaker(std::vector<Loudspeaker>& group, Loudspeaker loudspeaker, const Entry& entry);

/// Warns of loudspeakers that the file mutes.
void warn_of_muted(Layout& layout, const std::string& file);

/// Warns once of each key that is not known, since a misspelt one would change the result unnoticed.
class KeyCheck {
 public:
  explicit KeyCheck(Warnings& warnings) : warnings_(warnings) {}
  void operator()(const Entry& entry, std::initializer_list<std::string_view> known);

 private:
  Warnings& warnings_;
  std::set<std::string> reported_;
};

/// Warns that a file of this format leaves out `what`, if the channels are not empty.
void warn_not_saved(const std::vector<Loudspeaker>& group, const std::string& what, Warnings& warnings);

}  // namespace dsfs::detail
