#include "binaural/files/routing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "binaural/files/file_channels.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

constexpr std::string_view gains_mark = "with the layout's gains";

constexpr std::string_view delays_mark = "with the layout's delays";

bool has_delays(const Scene& scene) {
  const auto& sources = scene.model().sources;
  return std::any_of(sources.begin(), sources.end(), [](const Source& one) { return one.feed.delay_s > 0; });
}

bool has_uneven_gains(const Layout& layout) {
  const std::vector<double> gains = gains_of(layout);
  const auto [least, most] = std::minmax_element(gains.begin(), gains.end());
  return *least < 0.999 * *most;
}

bool has_mark(const AudioReader& file, std::string_view mark) {
  return file.comment().starts_with(own_feeds_mark) && file.comment().find(mark) != std::string::npos;
}

Routing route_to_loudspeakers(const AudioReader& file, const Scene& scene, FeedOrder order) {
  Routing routing{.holds_delays = has_mark(file, delays_mark), .scene = scene};
  routing.channels = channels_of_feeds(file, scene.layout(), order, routing.warnings);
  const std::set<int> played(routing.channels.begin(), routing.channels.end());
  if (scene.model().mixing && played.size() == routing.channels.size())
    routing.warnings.push_back(
        {code_of(WarningCode::column_replaced), "`feeds` replaces the layout's own feed column"});
  routing.scene = without_own_signals(scene, gains_of(scene.layout()), routing.holds_delays);
  if (!has_uneven_gains(scene.layout())) return routing;
  if (has_mark(file, gains_mark)) {
    routing.scene = with_gains(routing.scene, std::vector<double>(routing.channels.size(), 1));
    routing.warnings.push_back(
        {code_of(WarningCode::feed_gains_included),
         file.name() + " was rendered by dsfs with its gains, so the layout's are not applied again"});
  } else {
    routing.warnings.push_back(
        {code_of(WarningCode::feed_gains_applied),
         fmt::format("the gains of {} are applied to {}. If the file holds them already, give `gains: unity`",
                     scene.layout().name, file.name())});
  }
  return routing;
}

Eigen::MatrixXd matrix_of_rows(const Rows& rows) {
  Eigen::MatrixXd matrix(rows.size(), rows.front().size());
  for (Eigen::Index l = 0; l < matrix.rows(); ++l)
    matrix.row(l) = Eigen::RowVectorXd::Map(rows[l].data(), matrix.cols());
  return matrix;
}

/// From all of the file's channels to these, in this order.
Eigen::MatrixXd picking(const std::vector<int>& channels, const AudioReader& file) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(std::ssize(channels), file.channels());
  for (Eigen::Index k = 0; k < matrix.rows(); ++k) matrix(k, channels[k]) = 1;
  return matrix;
}

/// From all of the file's channels to the decoder's inputs.
Eigen::MatrixXd decoder_inputs(const AudioReader& file, const AmbisonicChannels& channels,
                               const Mixing& decoder, int order, Warnings& warnings) {
  Eigen::MatrixXd n3d = channels.to_n3d(order, file.name());
  if (decoder.is_circular) return matrix_of_rows(circular_from_spherical(order)) * n3d;
  const Eigen::MatrixXd gains = matrix_of_rows(decoder.rows);
  std::vector<int> lacking;
  for (int acn = 0; acn < n3d.rows(); ++acn) {
    if (n3d.row(acn).isZero(0) && !gains.col(acn).isZero()) lacking.push_back(acn);
  }
  if (!lacking.empty()) {
    warnings.push_back(
        {code_of(WarningCode::order_too_high),
         fmt::format("{} has the order {} only on the horizon. The decoder also takes ACN {}, and gets "
                     "silence there",
                     file.name(), order, list_numbers(lacking))});
  }
  return n3d;
}

/// `inputs` leads from all of the file's channels to the mixing's columns. Only those that count are read.
void set_matrix(Routing& routing, const Mixing& mixing, const Eigen::MatrixXd& inputs) {
  for (int channel = 0; channel < inputs.cols(); ++channel) {
    if (!inputs.col(channel).isZero(0)) routing.channels.push_back(channel);
  }
  const Eigen::MatrixXd read = inputs(Eigen::all, routing.channels);
  const auto gains_of_band = [&](const Rows& rows) -> Eigen::MatrixXf {
    const Eigen::MatrixXd gains = matrix_of_rows(rows) * read;
    return gains.cast<float>();
  };
  if (mixing.low_rows.empty()) {
    routing.matrix = {gains_of_band(mixing.rows)};
    return;
  }
  Eigen::MatrixXf both(mixing.rows.size(), 2 * read.cols());
  both << gains_of_band(mixing.rows), gains_of_band(mixing.low_rows);
  routing.matrix = {both, mixing.crossover_hz};
}

/// The file comes before the loudspeakers' gains and delays, so those always apply.
Routing route_through_playback(const AudioReader& file, const Scene& scene, const Playback& playback,
                               const FeedSettings& settings) {
  // A scene keeps its mixing only where that couples feeds. It has the mixing's warnings already.
  Warnings known;
  const Mixing mixing = make_mixing(scene.layout(), scene.settings(), known).value();
  Routing routing{.scene = without_own_signals(scene, gains_of(scene.layout()), false)};
  Warnings& warnings = routing.warnings;
  if (playback.kind == Playback::Kind::ambisonics) {
    routing.ambisonics = channels_of_ambisonics(file, playback.order, settings, warnings);
    set_matrix(routing, mixing, decoder_inputs(file, *routing.ambisonics, mixing, playback.order, warnings));
  } else {
    const std::vector<int> channels =
        playback.kind == Playback::Kind::bed
            ? channels_of_bed(file, playback.name, settings.order, warnings)
            : channels_of_matrix(file, playback.name, mixing.noises(), settings.order, warnings);
    set_matrix(routing, mixing, picking(channels, file));
  }
  if (has_mark(file, gains_mark) || has_mark(file, delays_mark)) {
    warnings.push_back(
        {code_of(WarningCode::feed_gains_included),
         fmt::format(
             "{0} was rendered by dsfs with a layout's gains or delays. They stay in its channels, and those "
             "of {1} come on top. If it holds the feeds of {1}, give `playback: independent`",
             file.name(), scene.layout().name)});
  }
  return routing;
}

}  // namespace

Routing route_feeds(const AudioReader& file, const Scene& scene, const FeedSettings& settings) {
  const Playback playback = scene.settings().playback.value_or(Playback{});
  return playback.kind == Playback::Kind::independent
             ? route_to_loudspeakers(file, scene, settings.order)
             : route_through_playback(file, scene, playback, settings);
}

Scene without_own_signals(const Scene& scene, std::span<const double> gains, bool feeds_hold_delays) {
  Scene::Model model = scene.model();
  model.mixing = nullptr;
  remove_warnings(model.warnings, WarningCode::decoder_field);  // A file brings its own field.
  model.settings.gains = GainRule::file;
  for (Source& source : model.sources)
    source.feed = {.power = 1, .delay_s = feeds_hold_delays ? 0 : source.feed.delay_s};
  return Scene::Model::finish(std::move(model), gains);
}

std::string feeds_comment(const Scene& scene) {
  return fmt::format("{} by channel number, {}, {}", own_feeds_mark,
                     has_delays(scene) ? delays_mark : "undelayed",
                     has_uneven_gains(scene.layout()) ? gains_mark : "at equal gains");
}

}  // namespace dsfs::detail
