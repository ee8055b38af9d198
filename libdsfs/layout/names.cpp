#include "libdsfs/layout/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/bs2051.hpp"

namespace dsfs::detail {
namespace {

/// The names on the left, the same on the right, and the places of the left ones.
struct MirroredNames {
  std::string_view left;
  std::string_view right;
  std::vector<Role> roles;
};

const std::vector<MirroredNames>& mirrored_names() {
  using enum Role;
  static const std::vector<MirroredNames> names{
      {"l left fl lf frontleft leftfront m+030", "r right fr rf frontright rightfront m-030", {front_left}},
      {"m+045", "m-045", {front_left}},
      {"lc flc m+sc", "rc frc m-sc", {left_of_centre}},
      {"ls sl lss leftsurround surroundleft leftside sideleft m+090 m+110",
       "rs sr rss rightsurround surroundright rightside sideright m-090 m-110",
       {side_left, back_left}},
      {"lb bl rl lr lrs lsr sbl backleft leftback rearleft leftrear m+135",
       "rb br rr rrs rsr sbr backright rightback rearright rightrear m-135",
       {back_left, side_left}},
      {"ltf tfl lfh topfrontleft u+030 u+045", "rtf tfr rfh topfrontright u-030 u-045", {top_front_left}},
      {"ltm lts tsl u+090", "rtm rts tsr u-090", {top_front_left, top_back_left}},
      {"ltr ltb tbl trl lrh topbackleft toprearleft u+110 u+135",
       "rtr rtb tbr trr rrh topbackright toprearright u-110 u-135",
       {top_back_left}}};
  return names;
}

Role mirrored(Role left) {
  const bool has_centre_between = left == Role::top_front_left || left == Role::top_back_left;
  return static_cast<Role>(static_cast<int>(left) + (has_centre_between ? 2 : 1));
}

bool is_among(const std::string& word, std::string_view words) {
  return !word.empty() && fmt::format(" {} ", words).find(" " + word + " ") != std::string::npos;
}

std::string without_spaces(std::string_view name) {
  return replace_all(replace_all(lower(name), " ", ""), "_", "");
}

/// The runs of letters, in lower case. A capital after a small letter starts a new one, as in "SubLeft".
std::vector<std::string> words_of(std::string_view name) {
  std::string spaced;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool capital = name[i] >= 'A' && name[i] <= 'Z';
    const bool letter = capital || (name[i] >= 'a' && name[i] <= 'z') || (name[i] & 0x80) != 0;
    if (capital && i > 0 && name[i - 1] >= 'a' && name[i - 1] <= 'z') spaced += ' ';
    spaced += letter ? name[i] : ' ';
  }
  return split_words(lower(spaced));
}

}  // namespace

std::string label_of(Role role) {
  constexpr std::array<const char*, role_count> labels{"M+030", "M-030", "M+000", "LFE",   "M+135", "M-135",
                                                       "M+SC",  "M-SC",  "M+180", "M+090", "M-090", "T+000",
                                                       "U+030", "U+000", "U-030", "U+135", "U+180", "U-135"};
  return labels.at(static_cast<std::size_t>(role));
}

std::vector<Role> roles_of(std::string_view name) {
  const std::string word = without_spaces(name);
  for (const auto& [names, role] :
       {std::pair{"c fc ce centre center frontcentre frontcenter m+000", Role::centre},
        {"cs bc cb backcentre backcenter m+180", Role::back_centre},
        {"tc top vog t+000", Role::top},
        {"tfc u+000", Role::top_front_centre},
        {"tbc u+180 uh+180", Role::top_back_centre}}) {
    if (is_among(word, names)) return {role};
  }
  for (const MirroredNames& names : mirrored_names()) {
    if (is_among(word, names.left)) return names.roles;
    if (!is_among(word, names.right)) continue;
    std::vector<Role> roles = names.roles;
    std::transform(roles.begin(), roles.end(), roles.begin(), mirrored);
    return roles;
  }
  return {};
}

int side_of(std::string_view name) {
  if (const auto direction = bs2051_direction(name))
    return direction->y > 0.1 ? 1 : direction->y < -0.1 ? -1 : 0;
  for (const MirroredNames& names : mirrored_names()) {
    if (is_among(without_spaces(name), names.left)) return 1;
    if (is_among(without_spaces(name), names.right)) return -1;
  }
  return 0;
}

bool is_subwoofer_label(std::string_view name) {
  const auto words = words_of(name);
  return std::any_of(words.begin(), words.end(), [](const std::string& word) {
    return is_among(word,
                    "lfe lfel lfer sub subl subr subs subwoofer subwooferl subwooferr subwoofers subbass");
  });
}

bool is_sw_label(std::string_view name) {
  const auto words = words_of(name);
  return !words.empty() && words[0] == "sw" &&
         (words.size() == 1 || (words.size() == 2 && is_among(words[1], "l r left right")));
}

void set_subwoofers_apart(Layout& layout) {
  auto& all = layout.loudspeakers;
  const bool by_compass = std::any_of(all.begin(), all.end(), [](const Loudspeaker& one) {
    const auto words = words_of(one.name);
    return !words.empty() && is_among(words[0], "se nw ne");
  });
  const auto is_subwoofer = [&](const Loudspeaker& one) {
    return is_subwoofer_label(one.name) || (!by_compass && is_sw_label(one.name));
  };
  std::copy_if(all.begin(), all.end(), std::back_inserter(layout.subwoofers), is_subwoofer);
  std::erase_if(all, is_subwoofer);
}

}  // namespace dsfs::detail
