#include "binaural/cues/envelopment.hpp"

#include <algorithm>
#include <map>

#include "libdsfs/embedded.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

const EnvelopmentModel& fitted_envelopment() {
  static const EnvelopmentModel model = [] {
    std::map<std::string, double> values;
    for (const std::string& line : split(embedded_data("data/envelopment.txt"), '\n')) {
      if (const auto words = split_words(line); words.size() == 2)
        values[words[0]] = parse_number(words[1]).value();
    }
    return EnvelopmentModel{values.at("offset"), values.at("per_ic"), values.at("per_ild_db"),
                            values.at("condition_left_out_rms")};
  }();
  return model;
}

Warning extrapolation_warning(const std::string& reason) {
  return {"envelopment_extrapolated",
          "the envelopment grade comes from one experiment with horizontal layouts, and is untested where " +
              reason};
}

Warnings check_envelopment(const Scene& scene, const ListenerSettings& listener, double height_m) {
  const auto& loudspeakers = scene.layout().loudspeakers;
  const auto is_elevated = [&](const Loudspeaker& one) {
    return one.gain > 0 && !at_ear_height(one.position_m - Vec3{0, 0, height_m});
  };
  const ListenerSettings usual;
  std::vector<std::string> reasons;
  if (std::any_of(loudspeakers.begin(), loudspeakers.end(), is_elevated))
    reasons.emplace_back("loudspeakers are above or below the ears");
  if (scene.settings().critical_distance_m) reasons.emplace_back("there is a room");
  if (scene.settings().wfs) reasons.emplace_back("the sources are virtual");
  if (listener.pitch_deg != 0 || listener.roll_deg != 0) reasons.emplace_back("the head is tilted");
  if (listener.low_hz != usual.low_hz || listener.high_hz != usual.high_hz)
    reasons.emplace_back("the bands differ from the default");
  if (reasons.empty()) return {};
  return {extrapolation_warning(join(reasons, " and "))};
}

Warnings without_envelopment(Warnings warnings) {
  std::erase_if(warnings,
                [](const Warning& warning) { return warning.code == extrapolation_warning("").code; });
  return warnings;
}

}  // namespace dsfs::detail
