#pragma once

#include <optional>

#include "binaural/files/audio_file.hpp"

namespace dsfs::detail {

/// For a file that has a channel for each of a layout's feeds, where loudspeakers share those: each
/// loudspeaker's channel of the file, from 0. Channels find the feeds by `labels`, or without those in the
/// order of each feed's first loudspeaker. There is nothing if they do not fit.
std::optional<std::vector<int>> channels_of_shared_feeds(const AudioReader& file,
                                                         const std::vector<std::string>& labels,
                                                         const Layout& layout, Warnings& warnings);

/// Continues the message that a file does not fit the layout. It is empty if no loudspeakers share a feed.
std::string shared_feeds_hint(const Layout& layout);

}  // namespace dsfs::detail
