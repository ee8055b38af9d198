#include "binaural/files/shared_feeds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/places.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// A layout's feeds, each as one loudspeaker that has its name and the mean direction of its members.
struct Wiring {
  Layout feeds;  ///< In the order of their lowest channels.
  std::vector<std::size_t> feed_of_loudspeaker;

  [[nodiscard]] bool shares_any() const { return feeds.loudspeakers.size() < feed_of_loudspeaker.size(); }
};

Wiring wiring_of(const Layout& layout) {
  const std::vector<Loudspeaker>& all = layout.loudspeakers;
  std::vector<std::size_t> by_channel(all.size());
  std::iota(by_channel.begin(), by_channel.end(), 0);
  std::sort(by_channel.begin(), by_channel.end(),
            [&](std::size_t a, std::size_t b) { return all[a].channel < all[b].channel; });

  Wiring wiring{.feed_of_loudspeaker = std::vector<std::size_t>(all.size())};
  std::vector<Loudspeaker>& feeds = wiring.feeds.loudspeakers;
  std::map<std::string, std::size_t> feed_by_name;
  for (const std::size_t l : by_channel) {
    const Loudspeaker& one = all[l];
    std::size_t feed = feeds.size();
    if (!one.feed.empty()) feed = feed_by_name.try_emplace(lower(one.feed), feed).first->second;
    if (feed == feeds.size())
      feeds.push_back({.channel = one.channel, .name = one.feed.empty() ? one.name : one.feed});
    feeds[feed].position_m = feeds[feed].position_m + direction_of(one.position_m);
    wiring.feed_of_loudspeaker[l] = feed;
  }
  return wiring;
}

std::string name_of_feed(const Loudspeaker& feed) {
  return feed.name.empty() ? fmt::format("loudspeaker {}", feed.channel) : printable(feed.name);
}

}  // namespace

std::optional<std::vector<int>> channels_of_shared_feeds(const AudioReader& file,
                                                         const std::vector<std::string>& labels,
                                                         const Layout& layout, Warnings& warnings) {
  const Wiring wiring = wiring_of(layout);
  if (!wiring.shares_any()) return std::nullopt;
  const std::vector<Loudspeaker>& feeds = wiring.feeds.loudspeakers;
  std::vector<int> channel_of_feed(file.channels());
  std::iota(channel_of_feed.begin(), channel_of_feed.end(), 0);
  if (!labels.empty()) channel_of_feed = match_places(labels, wiring.feeds);
  if (channel_of_feed.size() != feeds.size()) return std::nullopt;

  std::vector<std::string> pairs;
  pairs.reserve(feeds.size());
  for (std::size_t feed = 0; feed < feeds.size(); ++feed)
    pairs.push_back(fmt::format("{} feeds {}", channel_of_feed[feed] + 1, name_of_feed(feeds[feed])));
  warnings.push_back(
      {code_of(WarningCode::feed_order),
       fmt::format("{} goes to the shared feeds of {}: channel {}", file.name(), layout.name, join(pairs))});
  std::vector<int> channels;
  channels.reserve(wiring.feed_of_loudspeaker.size());
  for (const std::size_t feed : wiring.feed_of_loudspeaker) channels.push_back(channel_of_feed[feed]);
  return channels;
}

std::string shared_feeds_hint(const Layout& layout) {
  const Wiring wiring = wiring_of(layout);
  if (!wiring.shares_any()) return "";
  std::vector<std::string> names;
  for (const Loudspeaker& feed : wiring.feeds.loudspeakers) names.push_back(name_of_feed(feed));
  return fmt::format(
      "They share {} feeds ({}), so a file may also have just those, in that order or with a header that "
      "names them. `playback: matrix:FILE` wires any other",
      names.size(), join(names));
}

}  // namespace dsfs::detail
