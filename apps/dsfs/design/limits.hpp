#pragma once

#include <cstddef>

// What one page may ask of the server. docs/designer.md states the same numbers.

namespace dsfs::designer::limits {

inline constexpr std::size_t body_bytes = 4 << 20;
inline constexpr std::size_t held_file_bytes = 64 << 20;  ///< Of one dropped file.
inline constexpr std::size_t held_bytes = 256 << 20;      ///< Of all of them.
inline constexpr std::size_t loudspeakers = 1000;
inline constexpr int grid_points = 401;
inline constexpr std::size_t jobs = 6;  ///< At once. A further one is refused, so nothing queues.

}  // namespace dsfs::designer::limits
