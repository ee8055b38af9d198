#include "libdsfs/layout/entries.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"

namespace dsfs::detail {

void KeyCheck::operator()(const Entry& entry, std::initializer_list<std::string_view> known) {
  constexpr std::size_t most_warnings = 10;
  for (const Entry& child : entry.children()) {
    if (child.is("<<") || std::any_of(known.begin(), known.end(), [&](auto key) { return child.is(key); }))
      continue;
    if (reported_.size() >= most_warnings || !reported_.insert(child.node().key).second) continue;
    warnings_.push_back(
        {"key_ignored", child.where() + ": this key is not one that dsfs knows, and was ignored"});
  }
}

void warn_not_saved(const std::vector<Loudspeaker>& group, const std::string& what, Warnings& warnings) {
  if (group.empty()) return;
  warnings.push_back(
      {"not_saved", fmt::format("the written file lacks {}: channel {}", what, list_channels(group))});
}

}  // namespace dsfs::detail
