// The OSC messages of IRCAM's Spat and Panoramix. Azimuths run clockwise, y is the front, and later lines
// win.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

struct Message {
  std::string address;  ///< In lower case.
  std::string where;
  std::vector<std::string> values;
};

/// Each coordinate has a letter: a, e and d, or x, y and z. Empty for an address that gives no position.
std::string coordinates_of(const std::string& form) {
  static const std::map<std::string, std::string> words{{"azim", "a"},    {"azimuth", "a"},   {"az", "a"},
                                                        {"elev", "e"},    {"elevation", "e"}, {"dist", "d"},
                                                        {"distance", "d"}};
  if (words.contains(form)) return words.at(form);
  const bool known = form.find_first_not_of("aed") == form.npos || form.find_first_not_of("xyz") == form.npos;
  return known && form.size() <= 3 ? form : "";
}

class SpatReader {
 public:
  void take(const Message& message) {
    const std::size_t start = std::min(message.address.find("/speaker/"), message.address.find("/speakers/"));
    if (start == std::string::npos) return;
    const auto parts = split(message.address.substr(start + 1), '/');
    const bool numbered = parts[0] == "speaker" && parts.size() > 2 && parse_number(parts[1]);
    const std::string form = join({parts.begin() + (numbered ? 2 : 1), parts.end()}, "/");
    const std::string letters = coordinates_of(form);
    if (!letters.empty()) keep_to_one_bus(message, message.address.substr(0, start));
    if (form == "number") {
      declared_ = read_integer(single(message), message.where, {1, limits::loudspeakers});
    } else if (numbered) {
      take_for_one(message, read_integer(parts[1], message.where, {1, limits::loudspeakers}), form, letters);
    } else if (!letters.empty()) {
      take_for_all(message, letters);
    }
  }

  Layout finish(const std::string& file) {
    if (placed_.empty())
      refuse_unknown_format(file + ": it has OSC messages, but none such as /speakers/aed or /speaker/1/xyz");
    if (declared_ && *placed_.rbegin() > *declared_)
      throw InputError(fmt::format("{}: /speaker/number says {}, but speaker {} has a position", file,
                                   *declared_, *placed_.rbegin()));
    for (int channel = 1; channel <= declared_.value_or(*placed_.rbegin()); ++channel) {
      if (!placed_.contains(channel))
        throw InputError(
            fmt::format("{}: speaker {} has no position; the file may be cut short", file, channel));
      Loudspeaker& one = layout_.loudspeakers.emplace_back(speakers_[channel]);
      one.channel = channel;
      if (muted_[channel]) one.gain = 0;
    }
    warn_of_muted(layout_, file);
    return layout_;
  }

 private:
  static const std::string& single(const Message& message) {
    if (message.values.size() != 1) throw InputError(message.where + ": it needs one value");
    return message.values[0];
  }

  void keep_to_one_bus(const Message& message, const std::string& bus) {
    if (bus_.value_or(bus) != bus)
      throw InputError(fmt::format("{}: this is a second layout, after that of {}; keep the lines of one",
                                   message.where, quote(*bus_)));
    bus_ = bus;
  }

  void take_for_all(const Message& message, const std::string& letters) {
    if (message.values.empty() || message.values.size() % letters.size() != 0)
      throw InputError(fmt::format("{}: it has {} numbers, but needs {} for each loudspeaker", message.where,
                                   message.values.size(), letters.size()));
    for (std::size_t i = 0; i * letters.size() < message.values.size(); ++i)
      move(static_cast<int>(i) + 1, letters, message, i * letters.size());
  }

  void take_for_one(const Message& message, int channel, const std::string& form,
                    const std::string& letters) {
    if (!letters.empty()) {
      if (message.values.size() != letters.size())
        throw InputError(fmt::format("{}: it has {} numbers, but needs {}", message.where,
                                     message.values.size(), letters.size()));
      move(channel, letters, message, 0);
    } else if (form == "name" || form == "label") {
      speakers_[channel].name = replace_all(join(message.values, " "), "\"", "");
    } else if (form == "gain/db") {
      speakers_[channel].gain = db_to_amplitude(read_number(single(message), message.where, {-1000, 120}));
    } else if (form == "mute") {
      muted_[channel] = read_integer(single(message), message.where, {0, 1}) == 1;
    } else if ((form == "delay" || form == "gain") && ignored_.insert(form).second) {
      layout_.warnings.push_back(
          {code_of(WarningCode::key_ignored),
           fmt::format("{}: the file gives no unit for its {}s, so they were ignored", message.where, form)});
    }
  }

  /// Changes the named coordinates, and keeps the others.
  void move(int channel, const std::string& letters, const Message& message, std::size_t first) {
    require_within(channel, message.where + ", number of loudspeakers", {1, limits::loudspeakers});
    Vec3& position = speakers_[channel].position_m;
    const bool fresh = placed_.insert(channel).second;
    const Vec3 own = y_front_frame.to_file(position);
    std::map<char, double> at{{'a', -azimuth_deg(position)},
                              {'e', elevation_deg(position)},
                              {'d', fresh ? 1 : norm(position)},
                              {'x', own.x},
                              {'y', own.y},
                              {'z', own.z}};
    for (const char letter : letters) {
      at[letter] = read_number(message.values[first++], message.where,
                               letter == 'a'   ? azimuth_range_deg
                               : letter == 'e' ? elevation_range_deg
                               : letter == 'd' ? limits::size_m
                                               : limits::coordinate_m);
    }
    position = letters[0] < 'x' ? at['d'] * unit_vector(-at['a'], at['e'])
                                : y_front_frame.to_ours({at['x'], at['y'], at['z']});
  }

  Layout layout_;
  std::map<int, Loudspeaker> speakers_;
  std::map<int, bool> muted_;
  std::set<int> placed_;
  std::set<std::string> ignored_;
  std::optional<int> declared_;
  std::optional<std::string> bus_;
};

}  // namespace

Layout read_spat_layout(std::string_view text, const std::string& file, FileFrame& frame) {
  frame = {y_front_frame.axes, true};
  SpatReader reader;
  Message message;
  for (std::size_t line = 1; !text.empty(); ++line) {
    std::string_view content = trim(take_line(text));
    if (content.starts_with('#') || content.starts_with("//")) continue;
    content = content.substr(0, content.find(" #"));
    for (std::string& word : split_words(content)) {
      word.erase(word.find_last_not_of(",;") + 1);  // Max ends its messages with these.
      if (word.starts_with('/')) {
        reader.take(message);
        message = {lower(word), fmt::format("{}, {}", place(file, line), quote(word))};
      } else if (!word.empty()) {
        message.values.push_back(word);
      }
      if (message.values.size() > 3 * limits::loudspeakers)
        throw InputError(
            fmt::format("{}: over the limit of {} loudspeakers", place(file, line), limits::loudspeakers));
    }
  }
  reader.take(message);
  return reader.finish(file);
}

}  // namespace dsfs::detail
