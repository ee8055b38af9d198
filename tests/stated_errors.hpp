#pragma once

// The largest differences between the ways to compute a seat, as the last table of docs/accuracy.md states
// them. Each has half of its last digit added, which allows for the table's rounding. They are for fixed
// scenes: a random one can exceed them.
namespace dsfs::test {

struct CueError {
  double ic;
  double ild_db;
};

inline constexpr CueError map_error_at_ear_height{.ic = 0.0105, .ild_db = 0.085};
inline constexpr CueError map_error_in_box{.ic = 0.0175, .ild_db = 0.095};
inline constexpr CueError map_error_with_ambisonics{.ic = 0.0095, .ild_db = 0.165};
inline constexpr CueError analysis_error{.ic = 0.0055, .ild_db = 0.035};

}  // namespace dsfs::test
