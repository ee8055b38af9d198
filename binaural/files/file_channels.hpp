#pragma once

#include "binaural/files/ambisonic_channels.hpp"

// Which of a file's channels are which inputs of a playback. Each function throws an InputError if the file
// holds something else, or if its channels do not fit.
namespace dsfs::detail {

/// For each loudspeaker of a layout, the file's channel, from 0.
std::vector<int> channels_of_feeds(const AudioReader& file, const Layout& layout, FeedOrder order,
                                   Warnings& warnings);
/// The same for each channel of a bed.
std::vector<int> channels_of_bed(const AudioReader& file, const std::string& bed, FeedOrder order,
                                 Warnings& warnings);
/// The same for each column of a matrix.
std::vector<int> channels_of_matrix(const AudioReader& file, const std::string& matrix, std::size_t columns,
                                    FeedOrder order, Warnings& warnings);
/// The result has at least the order that is asked for.
AmbisonicChannels channels_of_ambisonics(const AudioReader& file, int order, const FeedSettings& settings,
                                         Warnings& warnings);

/// How the comment of a file of our own feeds starts.
inline constexpr std::string_view own_feeds_mark = "dsfs loudspeaker feeds";

}  // namespace dsfs::detail
