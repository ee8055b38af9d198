#include "binaural/files/file_channels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "binaural/files/shared_feeds.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/decoder.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/places.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/playback/mixing.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

constexpr const char* if_header_is_wrong = "If its header is wrong, give `feed_order: channels`";

bool holds_own_feeds(const AudioReader& file) { return file.comment().starts_with(own_feeds_mark); }

bool states_places(const StatedOrder& stated) {
  return stated.basis != StatedOrder::Basis::format && !(stated.labels.empty() && stated.unknown.empty());
}

/// N for (N + 1)^2 channels, and else 0.
int order_of_full_set(int channels) {
  const int order = degree_of(channels) - 1;
  return harmonic_count(order) == channels ? order : 0;
}

std::string option_for_order(int order) {
  return fmt::format("`playback: ambisonics:{}`", std::clamp(order, 1, limits::ambisonic_order));
}

/// Empty unless the file could be Ambisonics by its number of channels.
std::string ambisonic_hint(const AudioReader& file) {
  const int order = order_of_full_set(file.channels());
  if (order == 0 || order > limits::ambisonic_order || holds_own_feeds(file)) return "";
  return fmt::format("Ambisonics of order {} has {} channels; if the file holds that, give {}", order,
                     file.channels(), option_for_order(order));
}

/// The first few, and how many more.
std::string list_names(const std::vector<std::string>& names) {
  constexpr std::size_t most_shown = 4;
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(names.size(), most_shown); ++i) shown.push_back(quote(names[i]));
  return join(shown) +
         (names.size() > most_shown ? fmt::format(" and {} more", names.size() - most_shown) : "");
}

/// What counts of the file's header. No playback can take objects.
StatedOrder order_to_follow(const AudioReader& file, FeedOrder order) {
  if (order == FeedOrder::channels) return {};
  StatedOrder stated = file.stated_order();
  if (stated.objects.empty()) return stated;
  throw InputError(fmt::format(
      "{} holds ADM objects ({}), which are no loudspeaker feeds and which dsfs does not render. Render them "
      "first, as with the EBU ADM renderer: 'dsfs layout LAYOUT -o speakers.yaml' writes its layout, and "
      "'ear-render -s SYSTEM -l speakers.yaml IN.wav OUT.wav' makes the feeds. To play the tracks as they "
      "are, give `feed_order: channels`",
      file.name(), list_names(stated.objects)));
}

void require_readable(const StatedAmbisonics& stated, const AudioReader& file) {
  if (stated.fault.empty()) return;
  throw InputError(fmt::format(
      "{} holds Ambisonics with {}, which dsfs cannot read. Convert it to ambiX. If its channels are in ACN "
      "order, give `feed_order: channels` with `playback: ambisonics:N` and their `normalization`",
      file.name(), stated.fault));
}

void require_no_ambisonics(const StatedOrder& stated, const AudioReader& file, const std::string& expected) {
  if (!stated.ambisonics) return;
  require_readable(*stated.ambisonics, file);
  const int order = AmbisonicChannels(*stated.ambisonics, file.channels(), std::nullopt).order();
  throw InputError(
      fmt::format("{} holds Ambisonics (B-format) of order {}, and no {}. To decode it, give {}. {}",
                  file.name(), order, expected, option_for_order(order), if_header_is_wrong));
}

/// Many programs write a mask into any file, and give any four channels the places of a quadraphonic layout.
/// So those get only a warning.
void require_no_loudspeakers(const StatedOrder& stated, const AudioReader& file, Warnings& warnings) {
  if (holds_own_feeds(file)) {
    throw InputError(
        file.name() +
        " holds loudspeaker feeds that dsfs has rendered, and no Ambisonics. To play them as they "
        "are, give `playback: independent`");
  }
  if (!states_places(stated)) return;
  const std::string has =
      stated.labels.empty() ? stated.unknown : "the loudspeaker channels " + list_names(stated.labels);
  const bool may_be_default =
      file.channels() == harmonic_count(1) ||
      (stated.basis == StatedOrder::Basis::mask && order_of_full_set(file.channels()) > 0);
  if (!may_be_default) {
    throw InputError(
        fmt::format("{} has {}, and no Ambisonics. Give `playback: bed:NAME` or `playback: independent`. {}",
                    file.name(), has, if_header_is_wrong));
  }
  warnings.push_back(
      {code_of(WarningCode::feed_order),
       fmt::format("{} is decoded as Ambisonics, though its header has {}. Many programs write those "
                   "into any file; if this is one, give `feed_order: channels`",
                   file.name(), has)});
}

/// Empty unless the file names the channels of a usual bed.
std::string bed_hint(const StatedOrder& stated) {
  if (!states_places(stated) || stated.labels.empty()) return "";
  for (const char* bed : {"stereo", "5.1", "7.1", "5.1.2", "5.1.4", "7.1.4", "22.2"}) {
    if (!match_places(stated.labels, bed_layout(bed)).empty())
      return fmt::format("Its header names the channels of {0}; to pan those, give `playback: bed:{0}`", bed);
  }
  return "";
}

/// Each hint that is not empty, as a further sentence.
std::string as_sentences(const std::vector<std::string>& hints) {
  std::string text;
  for (const std::string& hint : hints) text += hint.empty() ? "" : ". " + hint;
  return text;
}

int highest_channel(const Layout& layout) {
  return std::ranges::max(layout.loudspeakers, {}, &Loudspeaker::channel).channel;
}

bool has_layouts_channels(const AudioReader& file, const Layout& layout) {
  return file.channels() == highest_channel(layout) || file.channels() == channel_count(layout);
}

bool fits_by_number(const AudioReader& file, const Layout& layout) {
  return has_layouts_channels(file, layout) || file.channels() == std::ssize(layout.loudspeakers);
}

std::vector<int> by_number(const AudioReader& file, const StatedOrder& stated, const Layout& layout) {
  if (!fits_by_number(file, layout)) {
    throw InputError(
        fmt::format("{} has {} channel(s), but {} has {} loudspeakers, on channels up to {}{}", file.name(),
                    file.channels(), layout.name, layout.loudspeakers.size(), channel_count(layout),
                    as_sentences({shared_feeds_hint(layout), bed_hint(stated), ambisonic_hint(file)})));
  }
  std::vector<int> numbered;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) numbered.push_back(loudspeaker.channel - 1);
  if (has_layouts_channels(file, layout)) return numbered;
  // The file has no gaps for the unused channels, but keeps their order.
  std::vector<int> sorted = numbered;
  std::sort(sorted.begin(), sorted.end());
  for (int& channel : numbered)
    channel = static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), channel) - sorted.begin());
  return numbered;
}

/// By the file's labels where those fit, and else by the channels' numbers.
std::vector<int> by_places(const AudioReader& file, const StatedOrder& stated, const Layout& layout,
                           Warnings& warnings) {
  std::vector<int> channels =
      stated.labels.empty() ? std::vector<int>{} : match_places(stated.labels, layout);
  if (channels.empty()) {
    const auto& all = layout.loudspeakers;
    // FLAC implies an order for any eight channels, so a mere ring of eight gets no warning.
    const bool could_fit = std::count_if(stated.labels.begin(), stated.labels.end(),
                                         std::not_fn(is_subwoofer_label)) == std::ssize(all) ||
                           std::any_of(all.begin(), all.end(),
                                       [](const Loudspeaker& one) { return !roles_of(one.name).empty(); });
    const std::string hint = bed_hint(stated);
    if (!stated.unknown.empty() || !hint.empty() || (!stated.labels.empty() && could_fit)) {
      warnings.push_back(
          {code_of(WarningCode::feed_order),
           fmt::format("{} has {}, so its channels go by their numbers{}", file.name(),
                       stated.unknown.empty()
                           ? "a channel order that does not fit the loudspeakers of " + layout.name
                           : stated.unknown,
                       as_sentences({hint}))});
    }
    return by_number(file, stated, layout);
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

void require_order(const AmbisonicChannels& channels, const AudioReader& file, int order,
                   const FeedSettings& settings) {
  if (channels.order() >= order) return;
  if (settings.normalization == Normalization::fuma && order > highest_fuma_order) {
    throw InputError(
        fmt::format("{}: `normalization: fuma` ends with the order {}, which is below that of {}",
                    file.name(), highest_fuma_order, option_for_order(order)));
  }
  const std::string holds = channels.order() == 0 ? "no Ambisonic order"
                                                  : fmt::format("order {}, so give {}", channels.order(),
                                                                option_for_order(channels.order()));
  // ambiX has only whole orders, but FuMa has horizontal and mixed ones too.
  const int order_as_fuma = AmbisonicChannels({}, file.channels(), Normalization::fuma).order();
  const std::string as_fuma =
      order_as_fuma > channels.order()
          ? fmt::format("If they are FuMa's, of the horizontal order {}, give `normalization: fuma`",
                        order_as_fuma)
          : "";
  throw InputError(fmt::format("{} has too few channels for {}, which takes {}. Its {} channel(s) hold {}{}",
                               file.name(), option_for_order(order), harmonic_count(order), file.channels(),
                               holds, as_sentences({as_fuma})));
}

}  // namespace

std::vector<int> channels_of_feeds(const AudioReader& file, const Layout& layout, FeedOrder order,
                                   Warnings& warnings) {
  const StatedOrder stated = order_to_follow(file, order);
  require_no_ambisonics(stated, file, "loudspeaker feeds");
  if (!fits_by_number(file, layout) && match_places(stated.labels, layout).empty()) {
    if (const auto shared = channels_of_shared_feeds(file, stated.labels, layout, warnings)) return *shared;
  }
  std::vector<int> channels = by_places(file, stated, layout, warnings);
  if (const std::string hint = ambisonic_hint(file);
      order == FeedOrder::file && !states_places(stated) && !hint.empty()) {
    warnings.push_back({code_of(WarningCode::feeds_maybe_ambisonic),
                        fmt::format("{} is played as loudspeaker feeds. {}. If it holds feeds, `feed_order: "
                                    "channels` says so",
                                    file.name(), hint)});
  }
  return channels;
}

std::vector<int> channels_of_bed(const AudioReader& file, const std::string& bed, FeedOrder order,
                                 Warnings& warnings) {
  const StatedOrder stated = order_to_follow(file, order);
  require_no_ambisonics(stated, file, "bed");
  Layout layout = bed_layout(bed);
  layout.name = "the bed " + printable(bed);
  return by_places(file, stated, layout, warnings);
}

std::vector<int> channels_of_matrix(const AudioReader& file, const std::string& matrix, std::size_t columns,
                                    FeedOrder order, Warnings& warnings) {
  const StatedOrder stated = order_to_follow(file, order);
  if (std::cmp_not_equal(file.channels(), columns)) {
    throw InputError(
        fmt::format("{} has {} channel(s), but the matrix {} needs one for each of its {} column(s)",
                    file.name(), file.channels(), printable(matrix), columns));
  }
  if (stated.ambisonics) {
    warnings.push_back(
        {code_of(WarningCode::feed_order),
         fmt::format("{} holds Ambisonics, and the matrix takes its channels as they are stored, "
                     "so it must be a decoder for their order and normalisation",
                     file.name())});
  }
  std::vector<int> channels(columns);
  std::iota(channels.begin(), channels.end(), 0);
  return channels;
}

AmbisonicChannels channels_of_ambisonics(const AudioReader& file, int order, const FeedSettings& settings,
                                         Warnings& warnings) {
  const StatedOrder stated = order_to_follow(file, settings.order);
  if (settings.order == FeedOrder::file && !stated.ambisonics)
    require_no_loudspeakers(stated, file, warnings);
  const StatedAmbisonics ambisonics = stated.ambisonics.value_or(StatedAmbisonics{});
  require_readable(ambisonics, file);
  AmbisonicChannels channels(ambisonics, file.channels(), settings.normalization);
  require_order(channels, file, order, settings);
  if (channels.order() > order) {
    warnings.push_back({code_of(WarningCode::feed_channels_unused),
                        fmt::format("{} has the order {}, and is cut to the playback's order {}", file.name(),
                                    channels.order(), order)});
  }
  if (const std::vector<int> further = channels.further_channels(); !further.empty()) {
    warnings.push_back({code_of(WarningCode::feed_channels_unused),
                        fmt::format("{} is read as Ambisonics of order {}, which leaves out its channel {}",
                                    file.name(), channels.order(), list_numbers(further))});
  }
  return channels;
}

}  // namespace dsfs::detail
