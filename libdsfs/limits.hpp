#pragma once

#include <cstddef>

namespace dsfs::detail {

struct Range {
  double low;
  double high;
};

}  // namespace dsfs::detail

// Bounds on input, far above real use. docs/limits.md lists them for users.
namespace dsfs::detail::limits {

inline constexpr std::size_t text_file_bytes = std::size_t{4} << 20;
inline constexpr int nesting_depth = 32;
inline constexpr std::size_t document_nodes = 400'000;
inline constexpr std::size_t table_columns = 256;
inline constexpr std::size_t name_bytes = 1000;
inline constexpr int loudspeakers = 10'000;
inline constexpr int optimised_loudspeakers = 1000;
inline constexpr std::size_t coherent_loudspeakers = 256;
inline constexpr int ambisonic_order = 7;
inline constexpr int channel_number = 100'000;
inline constexpr Range coordinate_m{-10'000, 10'000};
inline constexpr Range size_m{0.01, coordinate_m.high};
inline constexpr Range column_length_m{0.05, 20};
inline constexpr Range column_boxes{2, 64};
/// For one splay, and for the sum of a column's.
inline constexpr Range splay_deg{0, 120};
inline constexpr Range max_spl_db{0, 200};
inline constexpr Range rake_deg{-60, 60};
inline constexpr Range coverage_deg{5, 360};
inline constexpr Range directivity_index_db{0, 30};
inline constexpr std::size_t kinds_of_loudspeaker = 100;
/// Columns that differ only in their splays count as one kind of loudspeaker, and each as one of these.
inline constexpr std::size_t kinds_of_curved_column = 1000;
/// For a volume, a reverberation time and a critical distance.
inline constexpr Range room{1e-9, 1e12};
inline constexpr Range scale{1e-6, 1e4};
inline constexpr Range delay_s{0, 10};
inline constexpr double beta = 5;
inline constexpr double gain = 1e6;
inline constexpr std::size_t outline_corners = 10'000;

inline constexpr std::size_t balloon_file_bytes = std::size_t{32} << 20;
inline constexpr std::size_t balloon_files = 400;
inline constexpr std::size_t balloon_bands = 200;
inline constexpr double balloon_values = 2e7;
inline constexpr int planned_loudspeakers = 64;
inline constexpr std::size_t plan_corners = 1000;
inline constexpr std::size_t audience_blocks = 32;
inline constexpr std::size_t model_file_bytes = std::size_t{128} << 20;
inline constexpr std::size_t model_triangles = 500'000;
inline constexpr std::size_t model_vertices = 3 * model_triangles;
inline constexpr std::size_t model_surfaces = 10'000;

inline constexpr int grid_points = 4001;
inline constexpr double seats_times_loudspeakers = 2e9;

inline constexpr std::size_t sofa_file_bytes = std::size_t{2} << 30;
inline constexpr std::size_t sofa_directions = 200'000;
inline constexpr std::size_t sofa_response_samples = std::size_t{1} << 20;
inline constexpr std::size_t sofa_samples = std::size_t{1} << 27;
inline constexpr double lowest_rate_hz = 8000;
inline constexpr double highest_rate_hz = 384'000;
inline constexpr double lowest_band_hz = 50;
inline constexpr double highest_band_hz = 20'000;

inline constexpr double shortest_audio_s = 0.05;
inline constexpr double longest_render_s = 4 * 3600;
inline constexpr double longest_audio_s = 24 * 3600;
inline constexpr Range events_per_s{0.01, 1e6};
inline constexpr Range grains_per_s{0.1, 10'000};
inline constexpr Range grain_length_ms{0.1, 1000};
/// What the filters of a rendering, or the correlations of feeds, may hold together.
inline constexpr double filter_samples = 2e8;
inline constexpr double samples_in_memory = 1e9;
inline constexpr double seats_times_feed_pairs = 1e8;

}  // namespace dsfs::detail::limits
