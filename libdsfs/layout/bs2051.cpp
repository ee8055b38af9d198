#include "libdsfs/layout/bs2051.hpp"

#include <fmt/format.h>

#include <map>

#include "libdsfs/embedded.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

std::optional<Vec3> bs2051_direction(std::string_view label) {
  static const std::map<std::string, double> layer_deg{
      {"b", -30}, {"m", 0}, {"u", 30}, {"uh", 45}, {"t", 90}};
  const std::string text = lower(label);
  const std::size_t sign = text.find_first_of("+-");
  if (sign == std::string::npos || !layer_deg.contains(text.substr(0, sign))) return std::nullopt;
  const auto azimuth = parse_number(replace_all(text.substr(sign), "sc", "15"));
  if (!azimuth || std::abs(*azimuth) > 180) return std::nullopt;
  return unit_vector(*azimuth, layer_deg.at(text.substr(0, sign)));
}

Layout bs2051_layout(const std::string& system, const std::string& what) {
  std::vector<std::string> systems;
  for (const auto& line : split(embedded_data("data/bs2051.txt"), '\n')) {
    const auto words = split_words(line);
    if (words.empty() || words[0] == "#") continue;
    systems.push_back(words[0]);
    if (words[0] != system) continue;
    Layout layout;
    for (int channel = 1; channel < std::ssize(words); ++channel) {
      const auto direction = bs2051_direction(words[channel]);
      (direction ? layout.loudspeakers : layout.subwoofers)
          .push_back({direction.value_or(Vec3{}), channel, words[channel]});
    }
    return layout;
  }
  throw InputError(
      fmt::format("{}: {} is not a BS.2051 system; they are {}", what, quote(system), join(systems)));
}

}  // namespace dsfs::detail
