#include "binaural/files/routing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/places.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

constexpr std::string_view gains_mark = "with the layout's gains";

constexpr std::string_view delays_mark = "with the layout's delays";

bool has_delays(const Scene& scene) {
  const auto& sources = scene.model().sources;
  return std::any_of(sources.begin(), sources.end(), [](const Source& one) { return one.feed.delay_s > 0; });
}

/// A file brings its own signals, and may bring the delays.
Scene without_own_signals(const Scene& scene, bool keeps_delays, Warnings& warnings) {
  if (scene.settings().playback.value_or(Playback{}).kind != Playback::Kind::independent)
    throw InputError("`playback` and `feeds`, or a `signal` with several channels, do not go together");
  Scene::Model model = scene.model();
  if (std::exchange(model.mixing, nullptr))
    warnings.push_back(
        {code_of(WarningCode::column_replaced), "`feeds` replaces the layout's own feed column"});
  for (Source& source : model.sources) source.feed.delay_s *= keeps_delays ? 1 : 0;
  return Scene::Model::finish(std::move(model), gains_of(scene.layout()));
}

bool has_uneven_gains(const Layout& layout) {
  const std::vector<double> gains = gains_of(layout);
  const auto [least, most] = std::minmax_element(gains.begin(), gains.end());
  return *least < 0.999 * *most;
}

std::vector<int> by_number(const AudioReader& file, const Layout& layout) {
  std::vector<int> numbered;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) numbered.push_back(loudspeaker.channel - 1);
  const int highest = *std::max_element(numbered.begin(), numbered.end()) + 1;
  if (file.channels() == highest || file.channels() == channel_count(layout)) return numbered;
  if (file.channels() != std::ssize(numbered)) {
    throw InputError(fmt::format("{} has {} channel(s), but {} has {} loudspeakers, on channels up to {}",
                                 file.name(), file.channels(), layout.name, numbered.size(),
                                 channel_count(layout)));
  }
  // The file has no gaps for the unused channels, but keeps their order.
  std::vector<int> sorted = numbered;
  std::sort(sorted.begin(), sorted.end());
  for (int& channel : numbered)
    channel = static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), channel) - sorted.begin());
  return numbered;
}

std::vector<int> choose_channels(const AudioReader& file, const Layout& layout, FeedOrder order,
                                 Warnings& warnings) {
  const StatedOrder stated = order == FeedOrder::file ? file.stated_order() : StatedOrder{};
  if (stated.is_ambisonic) {
    throw InputError(
        file.name() +
        " holds Ambisonics (B-format), and no loudspeaker feeds. Decode it to the layout first, or give "
        "`playback: ambisonics:N` in its place. If its header is wrong, give `feed_order: channels`");
  }
  std::vector<int> channels =
      stated.labels.empty() ? std::vector<int>{} : match_places(stated.labels, layout);
  if (channels.empty()) {
    const auto& all = layout.loudspeakers;
    // FLAC implies an order for any eight channels, so a mere ring of eight gets no warning.
    const bool could_fit = std::count_if(stated.labels.begin(), stated.labels.end(),
                                         std::not_fn(is_subwoofer_label)) == std::ssize(all) ||
                           std::any_of(all.begin(), all.end(),
                                       [](const Loudspeaker& one) { return !roles_of(one.name).empty(); });
    if (!stated.unknown.empty() || (!stated.labels.empty() && could_fit)) {
      warnings.push_back(
          {code_of(WarningCode::feed_order),
           fmt::format("{} has {}, so its channels go by their numbers", file.name(),
                       stated.unknown.empty()
                           ? "a channel order that does not fit the loudspeakers of " + layout.name
                           : stated.unknown)});
    }
    return by_number(file, layout);
  }
  std::vector<std::string> moved;
  for (std::size_t l = 0; l < channels.size(); ++l) {
    const Loudspeaker& one = layout.loudspeakers[l];
    if (channels[l] + 1 != one.channel)
      moved.push_back(fmt::format("{} feeds {}", channels[l] + 1,
                                  one.name.empty() ? fmt::format("loudspeaker {}", one.channel) : one.name));
  }
  if (!moved.empty()) {
    warnings.push_back(
        {code_of(WarningCode::feed_order), fmt::format("{} follows its own channel order: channel {}. To go "
                                                       "by the numbers, give `feed_order: channels`",
                                                       file.name(), join(moved))});
  }
  return channels;
}

}  // namespace

Routing route_feeds(const AudioReader& file, const Scene& scene, FeedOrder order) {
  Routing routing{.scene = scene};
  const std::string comment = file.comment().starts_with("dsfs") ? file.comment() : "";
  routing.scene =
      without_own_signals(scene, comment.find(delays_mark) == std::string::npos, routing.warnings);
  routing.channels = choose_channels(file, scene.layout(), order, routing.warnings);
  if (!has_uneven_gains(scene.layout())) return routing;
  if (comment.ends_with(gains_mark)) {
    routing.scene = with_gains(routing.scene, std::vector<double>(routing.channels.size(), 1));
    routing.warnings.push_back(
        {code_of(WarningCode::feed_gains_included),
         file.name() + " was rendered by dsfs with its gains, so the layout's are not applied again"});
  } else {
    routing.warnings.push_back(
        {code_of(WarningCode::feed_gains_applied),
         fmt::format("the gains of {} are applied to {}. If the file holds them already, give `gains: unity`",
                     scene.layout().name, file.name())});
  }
  return routing;
}

std::string feeds_comment(const Scene& scene) {
  return fmt::format("dsfs loudspeaker feeds by channel number, {}, {}",
                     has_delays(scene) ? delays_mark : "undelayed",
                     has_uneven_gains(scene.layout()) ? gains_mark : "at equal gains");
}

}  // namespace dsfs::detail
