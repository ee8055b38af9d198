#include "libdsfs/layout/groups.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// By ITU-R BS.2051's layer and azimuth, as in U+045. Empty for another name.
std::string group_by_label(const std::string& name) {
  const std::vector<Role> roles = roles_of(name);
  const std::string label = lower(roles.empty() ? name : label_of(roles.front()));
  const std::size_t sign = label.find_first_of("+-");
  const std::string layer = label.substr(0, sign);
  const std::string angle = sign == std::string::npos ? "" : label.substr(sign + 1);
  if (angle != "sc" && (angle.size() != 3 || !parse_number(angle))) return "";
  if (layer == "u" || layer == "uh" || layer == "t") return "height";
  return layer != "m" && layer != "b" ? "" : parse_number(angle).value_or(0) <= 60 ? "front" : "surround";
}

std::string group_by_direction(Vec3 position_m) {
  return position_m.z > 0 && !at_ear_height(position_m) ? "height"
         : std::abs(azimuth_deg(position_m)) < 45.01    ? "front"
                                                        : "surround";
}

}  // namespace

std::vector<std::string> groups_of(const Layout& layout) {
  const auto& all = layout.loudspeakers;
  const bool has_own =
      std::any_of(all.begin(), all.end(), [](const Loudspeaker& one) { return !one.group.empty(); });
  std::vector<std::string> groups;
  groups.reserve(all.size());
  for (const Loudspeaker& one : all)
    groups.push_back(!has_own ? group_by_label(one.name) : one.group.empty() ? "other" : one.group);
  const bool is_labelled =
      std::count(groups.begin(), groups.end(), "") + std::min<std::ptrdiff_t>(2, std::ssize(groups)) <=
      std::ssize(groups);
  for (std::size_t l = 0; l < all.size(); ++l) {
    if (!is_labelled && !has_own)
      groups[l] = is_preset(layout.name) ? group_by_direction(all[l].position_m) : "";
    // Beside a labelled frontal system, the others are surrounds, which often hang high.
    else if (groups[l].empty())
      groups[l] = elevation_deg(all[l].position_m) > 40 ? "height" : "surround";
  }
  return groups;
}

std::vector<std::string> group_names(const Layout& layout) {
  std::vector<std::string> names;
  for (const std::string& group : groups_of(layout)) {
    if (!group.empty() && std::find(names.begin(), names.end(), group) == names.end()) names.push_back(group);
  }
  return names;
}

Warnings warn_of_alike_groups(const Layout& layout) {
  std::map<std::string, std::set<std::string>> spellings;
  for (const Loudspeaker& one : layout.loudspeakers) {
    if (!one.group.empty()) spellings[lower(one.group)].insert(quote(one.group));
  }
  Warnings found;
  for (const auto& [word, names] : spellings) {
    if (names.size() < 2) continue;
    found.push_back(
        {code_of(WarningCode::groups_alike),
         fmt::format("{}: {} count as different groups, so `only` and `mute` take one without the "
                     "other. Spell them alike to make them one",
                     layout.name, join(std::vector(names.begin(), names.end()), " and "))});
  }
  return found;
}

std::vector<bool> members_of(const Layout& layout, const std::vector<std::string>& groups,
                             const std::string& what) {
  const std::vector<std::string> own = groups_of(layout);
  std::vector<bool> members(own.size());
  for (const std::string& group : groups) {
    if (group.empty() || std::find(own.begin(), own.end(), group) == own.end()) {
      const std::vector<std::string> names = group_names(layout);
      throw InputError(
          fmt::format("{}: {} has no group {}. {}", what, layout.name, quote(group),
                      names.empty() ? "Give its table the column 'group'" : "It has " + join(names)));
    }
    for (std::size_t l = 0; l < own.size(); ++l) members[l] = members[l] || own[l] == group;
  }
  return members;
}

}  // namespace dsfs::detail
