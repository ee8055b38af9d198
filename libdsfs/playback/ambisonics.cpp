#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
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

/// With their mirror images, so that neither side is preferred.
std::vector<Vec3> dense_directions() {
  std::vector<Vec3> all;
  for (const Vec3& u : fibonacci_directions(2000)) all.insert(all.end(), {u, {u.x, -u.y, u.z}});
  return all;
}

// Zotter and Frank's (2012) AllRAD: decode to a dense, even set of directions, and pan each by VBAP.
Rows allrad_rows(const Panner& panner, std::size_t loudspeakers, int order) {
  Rows rows(loudspeakers);
  for (const Vec3& direction : panner.is_horizontal() ? ring_directions(720, 0.25) : dense_directions()) {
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

/// Rows without channels of their own feed the loudspeakers in the order of theirs.
Decoder decoder_in_file(const std::string& path, const Layout& layout, Warnings& warnings) {
  const std::string file = printable(path);
  Decoder decoder = parse_decoder(read_small_file(path), file, warnings);
  std::vector<int> channels;
  for (const Loudspeaker& one : layout.loudspeakers) channels.push_back(one.channel);
  std::sort(channels.begin(), channels.end());
  const bool counts_up =
      std::adjacent_find(decoder.channels.begin(), decoder.channels.end(),
                         [](int a, int b) { return b != a + 1; }) == decoder.channels.end();
  if (counts_up && decoder.channels.size() == channels.size()) decoder.channels = channels;

  std::vector<int> unused = decoder.channels;
  std::erase_if(unused, [&](int channel) {
    return std::binary_search(channels.begin(), channels.end(), channel) ||
           std::any_of(layout.subwoofers.begin(), layout.subwoofers.end(),
                       [&](const Loudspeaker& one) { return one.channel == channel; });
  });
  if (!unused.empty())
    throw InputError(fmt::format("{}: it feeds channel {}, which {} does not have", file,
                                 list_numbers(unused), layout.name));
  return decoder;
}

/// A row's first order points where its loudspeaker should stand.
Warnings check_rows(const Rows& rows, const Layout& layout, const std::string& file) {
  constexpr double clearly_nearer_deg = 25;
  const auto& all = layout.loudspeakers;
  std::vector<int> misplaced;
  for (std::size_t l = 0; l < all.size(); ++l) {
    const Vec3 pointing{rows[l][3], rows[l][1], rows[l][2]};
    const auto is_nearer = [&](const Loudspeaker& other) {
      return angle_between_deg(pointing, other.position_m) + clearly_nearer_deg <
             angle_between_deg(pointing, all[l].position_m);
    };
    if (norm(pointing) > 0 && std::any_of(all.begin(), all.end(), is_nearer))
      misplaced.push_back(all[l].channel);
  }
  if (misplaced.empty()) return {};
  return {{code_of(WarningCode::decoder_doubtful),
           fmt::format("{}: the rows for channel {} point at other loudspeakers of {}. Check that both have "
                       "the same channel order",
                       file, list_numbers(misplaced), layout.name)}};
}

}  // namespace

// On the horizon, the sectoral harmonics of degree m are cos(m phi) and sin(m phi) times the former's value
// at the front. The circular ones have sqrt(2) in its place.
Rows circular_from_spherical(int order) {
  const Eigen::VectorXd at_front = spherical_harmonics({1, 0, 0}, order);
  Rows rows(2 * order + 1, std::vector<double>(at_front.size()));
  rows[0][0] = 1;
  for (int m = 1; m <= order; ++m) {
    const int sine = harmonic_count(m - 1);
    const int cosine = harmonic_count(m) - 1;
    const double gain = std::numbers::sqrt2 * at_front[0] / at_front[cosine];
    rows[2 * m - 1][cosine] = gain;
    rows[2 * m][sine] = gain;
  }
  return rows;
}

// The programme is a diffuse field, whose N3D channels are independent and equally strong. So M is the
// decoder.
Mixing ambisonic_mixing(const Layout& layout, const Playback& playback, Warnings& warnings) {
  const int order = playback.order;
  require_within(order, "the Ambisonic order", {1, limits::ambisonic_order});
  if (playback.decoder == Playback::DecoderChoice::file && !layout.decoder)
    throw InputError(
        fmt::format("`decoder: file`: {} holds no decoder; give `decoder: allrad`", layout.name));
  const bool horizontal = is_horizontal(layout);
  if (const int needed = loudspeakers_needed(layout, horizontal, order);
      needed > std::ssize(layout.loudspeakers)) {
    merge_warnings(warnings, {{code_of(WarningCode::order_too_high),
                               fmt::format("order {} needs about {} loudspeakers in such a layout, and {} "
                                           "has {}, so it cannot play all of that order's detail",
                                           order, needed, layout.name, layout.loudspeakers.size())}});
  }
  const bool has_file = !playback.decoder_file.empty();
  if (!has_file && (!layout.decoder || playback.decoder == Playback::DecoderChoice::allrad))
    return {.rows = allrad_rows(Panner(layout), layout.loudspeakers.size(), order),
            .is_circular = horizontal};

  const Decoder decoder =
      has_file ? decoder_in_file(playback.decoder_file, layout, warnings) : layout.decoder.value();
  const std::string name = has_file ? printable(playback.decoder_file) : layout.name;
  validate_decoder(decoder, name);
  if (order > order_of(decoder)) {
    throw InputError(
        fmt::format("`playback`: the decoder of {} has the order {}, which is below {}; lower the order, or "
                    "give `decoder: allrad`",
                    name, order_of(decoder), order));
  }
  Mixing mixing{cut_to_order(decoder.rows, decoder, layout, order),
                cut_to_order(decoder.low_rows, decoder, layout, order), decoder.crossover_hz,
                !has_file && decoder.replaces_gains};
  if (has_file) merge_warnings(warnings, check_rows(mixing.rows, layout, name));
  if (horizontal) {
    merge_warnings(warnings, {{code_of(WarningCode::decoder_field),
                               fmt::format("the decoder of {} gets a field from all over the sphere, while "
                                           "`decoder: allrad` gives a horizontal layout a horizontal one. "
                                           "That alone raises IC here, so do not rank the two decoders by it",
                                           name)}});
  }
  return mixing;
}

}  // namespace dsfs::detail
