#include "libdsfs/formats/entries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {

void KeyCheck::operator()(const Entry& entry, std::initializer_list<std::string_view> known) {
  constexpr std::size_t most_warnings = 10;
  for (const Entry& child : entry.children()) {
    if (child.is("<<") || std::any_of(known.begin(), known.end(), [&](auto key) { return child.is(key); }))
      continue;
    if (reported_.size() >= most_warnings || !reported_.insert(child.node().key).second) continue;
    warnings_.push_back({code_of(WarningCode::key_ignored),
                         child.where() + ": this key is not one that dsfs knows, and was ignored"});
  }
}

void warn_not_saved(const std::vector<Loudspeaker>& group, const std::string& what, Warnings& warnings) {
  if (group.empty()) return;
  warnings.push_back({code_of(WarningCode::not_saved),
                      fmt::format("the written file lacks {}: channel {}", what, list_channels(group))});
}

double gain_from_db(const Entry& entry, std::string_view key) {
  return db_to_amplitude(entry.number_or(key, 0, {-1000, amplitude_to_db(limits::gain)}));
}

bool flag_or(const Entry& entry, std::string_view key, bool absent) {
  const auto found = entry.find(key);
  return found ? found->flag() : absent;
}

Vec3 read_cartesian(const Entry& entry) {
  return {entry.at("x").number(limits::coordinate_m), entry.at("y").number(limits::coordinate_m),
          entry.number_or("z", 0, limits::coordinate_m)};
}

void add_loudspeaker(std::vector<Loudspeaker>& group, Loudspeaker loudspeaker, const Entry& entry) {
  if (group.size() >= limits::loudspeakers)
    entry.fail(fmt::format("over the limit of {} loudspeakers", limits::loudspeakers));
  group.push_back(std::move(loudspeaker));
}

void warn_of_muted(Layout& layout, const std::string& file) {
  std::vector<Loudspeaker> muted = layout.loudspeakers;
  std::erase_if(muted, [](const Loudspeaker& one) { return one.gain > 0; });
  if (muted.empty()) return;
  layout.warnings.push_back(
      {code_of(WarningCode::channels_muted), fmt::format("{} mutes channel {}", file, list_channels(muted))});
}

}  // namespace dsfs::detail
