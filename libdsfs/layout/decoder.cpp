#include "libdsfs/layout/decoder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "libdsfs/io/text.hpp"
#include "libdsfs/math/special.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {

int degree_of(std::size_t acn) { return static_cast<int>(std::sqrt(acn)); }

int order_of(const Decoder& decoder) { return degree_of(decoder.rows.front().size() - 1); }

// Zotter and Frank, Ambisonics (2019): max-rE is P_n(cos(137.9 deg / (N + 1.51))), and in-phase is
// N! (N + 1)! / ((N + n + 1)! (N - n)!).
std::vector<double> degree_weights(Decoder::Weights kind, int order) {
  if (kind == Decoder::Weights::max_re)
    return legendre_polynomials(order, std::cos(radians(137.9) / (order + 1.51)));
  std::vector<double> weights(order + 1, 1);
  for (int n = 1; n <= order && kind == Decoder::Weights::in_phase; ++n)
    weights[n] = weights[n - 1] * (order - n + 1) / (order + n + 1);
  return weights;
}

double relative_to_n3d(const std::string& normalisation, std::size_t acn, const std::string& what) {
  // Furse and Malham's channels over SN3D's, squared, by degree and |m|.
  static const std::vector<std::vector<double>> fuma{
      {0.5}, {1, 1}, {1, 4.0 / 3, 4.0 / 3}, {1, 45.0 / 32, 9.0 / 5, 8.0 / 5}};
  const int n = degree_of(acn);
  const std::string name = lower(normalisation);
  if (name == "n3d") return 1;
  if (name == "sn3d") return 1 / std::sqrt(2 * n + 1);
  if ((name == "fuma" || name == "fmset") && n <= 3)
    return std::sqrt(fuma[n][std::abs(static_cast<int>(acn) - n * n - n)] / (2 * n + 1));
  throw InputError(
      fmt::format("{}: {} is none of n3d, sn3d and, up to order 3, fuma", what, quote(normalisation)));
}

void validate_decoder(const Decoder& decoder, const std::string& what) {
  const auto fail = [&](const char* cause) { return InputError(what + ": " + cause); };
  if (decoder.rows.empty() || decoder.rows.size() != decoder.channels.size())
    throw fail("the decoder needs one row for each of its channels");
  if (!decoder.low_rows.empty() &&
      (decoder.low_rows.size() != decoder.rows.size() || !(decoder.crossover_hz > 0)))
    throw fail("the decoder's two bands need as many rows as each other, and a crossover");
  for (const auto* rows : {&decoder.rows, &decoder.low_rows}) {
    for (const auto& row : *rows) {
      if (decoder.rows.front().empty() || static_cast<double>(row.size()) != square(order_of(decoder) + 1))
        throw fail("each row of the decoder needs (order + 1)^2 values");
      if (!std::all_of(row.begin(), row.end(), [](double value) { return std::isfinite(value); }))
        throw fail("the decoder holds a value that is not finite");
    }
  }
}

void try_decoder(Layout& layout, const std::function<Decoder()>& read) {
  try {
    layout.decoder = read();
  } catch (const InputError& error) {
    layout.warnings.push_back({code_of(WarningCode::decoder_ignored),
                               std::string(error.what()) + ". The file's decoder is not used"});
  }
}

}  // namespace dsfs::detail
