#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/layout/decoder.hpp"
#include "libdsfs/math/harmonics.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/playback/mixing.hpp"
#include "libdsfs/playback/panner.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// With max-rE weights: on the circle, cos(pi m / (2N + 2)).
std::vector<double> weighted_harmonics(Vec3 direction, int order, bool circular) {
  std::vector<double> values;
  if (!circular) {
    const Eigen::VectorXd harmonics = spherical_harmonics(direction, order);
    const std::vector<double> weights = degree_weights(Decoder::Weights::max_re, order);
    for (Eigen::Index acn = 0; acn < harmonics.size(); ++acn)
      values.push_back(weights[degree_of(acn)] * harmonics[acn]);
    return values;
  }
  values = {1};
  for (int m = 1; m <= order; ++m) {
    const Vec3 wave =
        std::numbers::sqrt2 * std::cos(pi * m / (2 * order + 2)) * unit_vector(m * azimuth_deg(direction));
    values.insert(values.end(), {wave.x, wave.y});
  }
  return values;
}

// Zotter and Frank's (2012) AllRAD: decode to a dense, even set of directions, and pan each by VBAP.
Rows allrad_rows(const Panner& panner, std::size_t loudspeakers, int order) {
  Rows rows(loudspeakers);
  for (const Vec3& direction :
       panner.is_horizontal() ? ring_directions(720, 0.25) : fibonacci_directions(3000)) {
    const std::vector<double> harmonics = weighted_harmonics(direction, order, panner.is_horizontal());
    const std::vector<double> gains = panner.gains(direction);
    for (std::size_t l = 0; l < loudspeakers; ++l) {
      rows[l].resize(harmonics.size());
      for (std::size_t k = 0; k < harmonics.size() && gains[l] > 0; ++k)
        rows[l][k] += gains[l] * harmonics[k];
    }
  }
  return rows;
}

/// As IEM's plug-ins do for a lower order: the first columns, with that order's own weights.
Rows cut_to_order(const Rows& stored, const Decoder& decoder, const Layout& layout, int order) {
  if (stored.empty()) return {};
  const std::vector<double> weights = degree_weights(decoder.weights, order);
  Rows rows;
  for (const Loudspeaker& one : layout.loudspeakers) {
    auto& row = rows.emplace_back(weights.size() * weights.size());
    for (std::size_t i = 0; i < stored.size(); ++i) {
      for (std::size_t acn = 0; acn < row.size() && decoder.channels[i] == one.channel; ++acn)
        row[acn] += weights[degree_of(acn)] * stored[i][acn];
    }
  }
  return rows;
}

/// A dome needs only the harmonics that are even about the horizon.
int loudspeakers_needed(const Layout& layout, bool circular, int order) {
  const auto& all = layout.loudspeakers;
  const bool whole_sphere = std::any_of(all.begin(), all.end(), [](const Loudspeaker& one) {
    return elevation_deg(one.position_m) < -ear_height_layer_deg;
  });
  return circular ? 2 * order + 1 : whole_sphere ? (order + 1) * (order + 1) : (order + 1) * (order + 2) / 2;
}

}  // namespace

// The programme is a diffuse field, whose N3D channels are independent and equally strong. So M is the
// decoder.
Mixing ambisonic_mixing(const Layout& layout, const Playback& playback, Warnings& warnings) {
  const int order = playback.order;
  require_within(order, "the Ambisonic order", {1, limits::ambisonic_order});
  if (playback.decoder == Playback::DecoderChoice::file && !layout.decoder)
    throw InputError(fmt::format("--decoder file: {} holds no decoder; give --decoder allrad", layout.name));
  const Panner panner(layout);
  if (const int needed = loudspeakers_needed(layout, panner.is_horizontal(), order);
      needed > std::ssize(layout.loudspeakers)) {
    merge_warnings(warnings, {{code_of(WarningCode::order_too_high),
                               fmt::format("order {} needs about {} loudspeakers in such a layout, "
                                           "and {} has {}, so it cannot play all of that order's detail",
                                           order, needed, layout.name, layout.loudspeakers.size())}});
  }
  if (!layout.decoder || playback.decoder == Playback::DecoderChoice::allrad)
    return {allrad_rows(panner, layout.loudspeakers.size(), order)};
  const Decoder& decoder = *layout.decoder;
  validate_decoder(decoder, layout.name);
  if (order > order_of(decoder)) {
    throw InputError(
        fmt::format("--playback: the decoder of {} has the order {}, which is below {}; lower the order, or "
                    "give --decoder allrad",
                    layout.name, order_of(decoder), order));
  }
  return {cut_to_order(decoder.rows, decoder, layout, order),
          cut_to_order(decoder.low_rows, decoder, layout, order), decoder.crossover_hz};
}

}  // namespace dsfs::detail
