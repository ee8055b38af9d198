#include "binaural/files/ambisonic_channels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "libdsfs/layout/decoder.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

std::string name_of(Normalization normalization) {
  return normalization == Normalization::sn3d ? "sn3d" : normalization == Normalization::n3d ? "n3d" : "fuma";
}

/// The .amb format tells its horizontal and mixed orders by their number of channels.
std::string_view fuma_letters(int channels) {
  static const std::map<int, std::string_view> partial_sets{
      {3, "WXY"}, {5, "WXYUV"}, {6, "WXYZUV"}, {7, "WXYUVPQ"}, {8, "WXYZUVPQ"}, {11, "WXYZRSTUVPQ"}};
  if (partial_sets.contains(channels)) return partial_sets.at(channels);
  return letters_of_fuma.substr(0, harmonic_count(std::min(degree_of(channels) - 1, highest_fuma_order)));
}

/// For a file that does not name its channels.
Eigen::MatrixXd harmonics_in_usual_order(int channels, Normalization normalization) {
  if (normalization != Normalization::fuma)
    return Eigen::MatrixXd::Identity(harmonic_count(degree_of(channels) - 1), channels);
  Eigen::MatrixXd harmonics = Eigen::MatrixXd::Zero(harmonic_count(highest_fuma_order), channels);
  Eigen::Index channel = 0;
  for (const char letter : fuma_letters(channels)) {
    harmonics(static_cast<Eigen::Index>(acn_of_fuma.at(letters_of_fuma.find(letter))), channel) = 1;
    ++channel;
  }
  return harmonics;
}

}  // namespace

AmbisonicChannels::AmbisonicChannels(const StatedAmbisonics& stated, int channels,
                                     std::optional<Normalization> given)
    : stated_(stated),
      normalization_(given.value_or(stated.normalization)),
      harmonics_(stated.harmonics.size() > 0 ? stated.harmonics
                                             : harmonics_in_usual_order(channels, normalization_)) {
  // A degree starts and ends with its two sectoral harmonics, which are all that the horizon needs.
  while (has_harmonic(0) && has_harmonic(harmonic_count(order_)) &&
         has_harmonic(harmonic_count(order_ + 1) - 1))
    ++order_;
}

bool AmbisonicChannels::has_harmonic(int acn) const {
  return acn < harmonics_.rows() && !harmonics_.row(acn).isZero(0);
}

std::vector<int> AmbisonicChannels::further_channels() const {
  std::vector<int> further;
  for (int channel = 0; channel < harmonics_.cols(); ++channel) {
    if (harmonics_.col(channel).head(harmonic_count(order_)).isZero(0)) further.push_back(channel + 1);
  }
  return further;
}

Eigen::MatrixXd AmbisonicChannels::to_n3d(int order, const std::string& file) const {
  Eigen::MatrixXd matrix = harmonics_.topRows(harmonic_count(order));
  for (Eigen::Index acn = 0; acn < matrix.rows(); ++acn)
    matrix.row(acn) /= relative_to_n3d(name_of(normalization_), acn, file);
  return matrix;
}

std::vector<double> AmbisonicChannels::degree_levels_db(const AudioReader& file) const {
  if (order_ == 0) return {};
  const int order = std::min(order_, highest_fuma_order);
  const std::vector<double>& energies = file.channel_energies();
  const Eigen::VectorXd powers =
      to_n3d(order, file.name()).cwiseAbs2() * Eigen::VectorXd::Map(energies.data(), std::ssize(energies));
  std::vector<double> levels_db;
  for (int degree = 1; degree <= order && powers[0] > 0; ++degree) {
    for (int acn = harmonic_count(degree - 1); acn < harmonic_count(degree); ++acn) {
      if (!has_harmonic(acn)) return levels_db;
    }
    const double power = powers.segment(harmonic_count(degree - 1), 2 * degree + 1).mean();
    if (power == 0) break;
    levels_db.push_back(power_to_db(power / powers[0]));
  }
  return levels_db;
}

Warnings AmbisonicChannels::check_silent_degrees(const AudioReader& file, int played_order) const {
  constexpr double silent_share = 1e-6;  // Dither stays under this.
  const std::vector<double>& energies = file.channel_energies();
  const Eigen::VectorXd powers =
      harmonics_.cwiseAbs2() * Eigen::VectorXd::Map(energies.data(), std::ssize(energies));
  int sounding_order = played_order;
  while (sounding_order > 0 &&
         powers.segment(harmonic_count(sounding_order - 1), 2 * sounding_order + 1).sum() <
             silent_share * powers[0])
    --sounding_order;
  if (sounding_order == played_order) return {};
  return {{code_of(WarningCode::order_too_high),
           sounding_order == 0
               ? file.name() +
                     " is silent but for W, so it has no direction, and all loudspeakers play one signal"
               : fmt::format(
                     "{0} is silent above the order {1}, but is decoded with the weights of order {2}. Give "
                     "`playback: ambisonics:{1}` for its own",
                     file.name(), sounding_order, played_order)}};
}

// By the addition theorem, the squares of one degree's SN3D harmonics sum to 1 in every direction. So in any
// sum of uncorrelated plane waves, each degree has the power of W.
Warnings AmbisonicChannels::check_normalization(const AudioReader& file) const {
  // Wide sources and microphones weaken the higher degrees too, so weak ones must fit more closely.
  constexpr double fit_of_strong_degrees_db = 0.5;
  constexpr double fit_of_weak_degrees_db = 0.2;
  // The powers of harmonics that are sums of channels do not follow from the channels' own.
  if ((harmonics_.array() != 0).rowwise().count().maxCoeff() > 1) return {};
  const std::vector<double> own_db = degree_levels_db(file);
  if (own_db.empty()) return {};

  const double fit_db = own_db.front() > 0 ? fit_of_strong_degrees_db : fit_of_weak_degrees_db;
  const auto fits = [&](double level_db) { return std::abs(level_db) < fit_db; };
  for (const Normalization other : {Normalization::sn3d, Normalization::n3d, Normalization::fuma}) {
    const std::vector<double> other_db =
        AmbisonicChannels(stated_, file.channels(), other).degree_levels_db(file);
    if (other == normalization_ || other_db.empty() || !std::all_of(other_db.begin(), other_db.end(), fits))
      continue;
    return {
        {code_of(WarningCode::normalization_doubtful),
         fmt::format("{} is read as {}, but its first order is {:.1f} dB too {} for that, and its levels fit "
                     "{}. If it is that, give `normalization: {}`",
                     file.name(), name_of(normalization_), std::abs(own_db.front()),
                     own_db.front() > 0 ? "strong" : "weak", name_of(other), name_of(other))}};
  }
  return {};
}

}  // namespace dsfs::detail
