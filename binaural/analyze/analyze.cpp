#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <span>
#include <utility>

#include "binaural/analyze/gammatone.hpp"
#include "binaural/cues/listener_model.hpp"
#include "binaural/files/audio_file.hpp"
#include "dsfs/audio.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

constexpr double piece_s = 0.1;  // What is read at a time.
constexpr std::int64_t pieces_per_short_frame = 5;
constexpr double short_frame_s = pieces_per_short_frame * piece_s;
constexpr float silence = 1e-8F;

using BankSums = std::vector<GammatoneQuad::Sums>;

class Bank {
 public:
  Bank(const AudioReader& file, const AnalysisSettings& settings, Warnings& warnings)
      : bands_(settings.listener ? settings.listener->model().bands
                                 : make_bands(settings.low_hz, settings.high_hz)) {
    reference_db_ =
        settings.listener ? settings.listener->model().reference_ild_db : std::vector<double>(bands_.size());
    bands_ = bands_within_rate(bands_, file.rate_hz(), file.name(), warnings);
    for (std::size_t first = 0; first < bands_.size(); first += GammatoneQuad::lanes) {
      quads_.emplace_back(std::span(bands_).subspan(
                              first, std::min<std::size_t>(GammatoneQuad::lanes, bands_.size() - first)),
                          file.rate_hz());
    }
  }

  [[nodiscard]] BankSums empty_sums() const {
    BankSums sums;
    for (const GammatoneQuad& quad : quads_) sums.push_back(quad.empty_sums());
    return sums;
  }

  BankSums process(std::span<const float> frames) {
    BankSums sums = empty_sums();
    tbb::parallel_for(std::size_t{0}, quads_.size(),
                      [&](std::size_t q) { quads_[q].process(frames, sums[q]); });
    return sums;
  }

  [[nodiscard]] BandCues cues(const BankSums& sums) const {
    BandCues cues;
    for (std::size_t b = 0; b < bands_.size(); ++b) {
      const std::size_t q = b / GammatoneQuad::lanes;
      const auto lane = static_cast<int>(b % GammatoneQuad::lanes);
      cues.centre_hz.push_back(bands_[b].centre_hz);
      cues.ic.push_back(quads_[q].coherence(sums[q], lane));
      cues.ild_db.push_back(power_to_db((sums[q].left[lane] + 1e-40) / (sums[q].right[lane] + 1e-40)) -
                            reference_db_[b]);
    }
    return cues;
  }

  [[nodiscard]] std::vector<double> powers(const BankSums& sums) const {
    std::vector<double> powers(bands_.size());
    for (std::size_t b = 0; b < bands_.size(); ++b)
      powers[b] =
          quads_[b / GammatoneQuad::lanes].power(sums[b / GammatoneQuad::lanes], b % GammatoneQuad::lanes);
    return powers;
  }

  [[nodiscard]] const std::vector<Band>& bands() const { return bands_; }

 private:
  std::vector<Band> bands_;
  std::vector<double> reference_db_;
  std::vector<GammatoneQuad> quads_;
};

/// What shows in the samples themselves.
struct Survey {
  std::array<bool, 2> sounds{};
  bool differs = false;

  void add(std::span<const float> frames) {
    for (std::size_t i = 0; i < frames.size(); i += 2) {
      for (const int ear : {0, 1}) sounds[ear] = sounds[ear] || std::abs(frames[i + ear]) >= silence;
      differs = differs || frames[i] != frames[i + 1];
    }
  }
};

/// Consecutive pieces of the recording.
struct Stretch {
  BankSums sums;
  Survey survey;
  std::int64_t frames = 0;

  void add(const Stretch& piece) {
    for (std::size_t q = 0; q < sums.size(); ++q) sums[q].add(piece.sums[q]);
    for (const int ear : {0, 1}) survey.sounds[ear] = survey.sounds[ear] || piece.survey.sounds[ear];
    survey.differs = survey.differs || piece.survey.differs;
    frames += piece.frames;
  }

  /// With a silent ear, there is no coherence to measure.
  [[nodiscard]] bool has_cues() const { return survey.sounds[0] && survey.sounds[1]; }
};

/// The mean IC of frames, weighted by their energy. The bands stay apart, since only the whole recording
/// shows which of them count.
class ShortTimeMean {
 public:
  explicit ShortTimeMean(const Bank& bank) : bank_(&bank), weighted_ic_(bank.bands().size()) {}

  void add(const Stretch& frame) {
    if (!frame.has_cues()) return;
    const std::vector<double> powers = bank_->powers(frame.sums);
    const double weight = std::accumulate(powers.begin(), powers.end(), 0.0);
    const std::vector<double> ic = bank_->cues(frame.sums).ic;
    for (std::size_t b = 0; b < ic.size(); ++b) weighted_ic_[b] += weight * ic[b];
    weight_ += weight;
    squared_weight_ += square(weight);
  }

  /// NaN if no frame has cues.
  [[nodiscard]] double ic(const std::vector<std::size_t>& bands) const {
    return weight_ > 0 ? mean(picked(weighted_ic_, bands)) / weight_ : NAN;
  }

  /// The number of equally strong frames that would give as steady a mean.
  [[nodiscard]] double effective_frames() const {
    return weight_ > 0 ? square(weight_) / squared_weight_ : 1;
  }

 private:
  const Bank* bank_;
  std::vector<double> weighted_ic_;
  double weight_ = 0;
  double squared_weight_ = 0;
};

/// The rms of the IC that a short frame of independent noises has by chance. A band of the statistical width
/// B gives B T independent products at each of m independent lags, and the largest of m squared errors is
/// about 1 + ln m times their mean.
double chance_ic(const Band& band) {
  constexpr double statistical_widths = 1.465;  // (∫W)² / ∫W² for W = (1 + x²)^-4.
  const double width_hz = statistical_widths * band.width_hz;
  const double lags = 1 + 2 * largest_lag_s * width_hz;
  return std::sqrt((1 + std::log(lags)) / (width_hz * short_frame_s));
}

/// The most that the short-time IC of steady noise reaches, if its bands have these ICs as a whole. Chance
/// adds to each in power, and the mean of all bands and frames has a standard deviation of about half of
/// `scatter`.
double short_time_ic_if_steady(const std::vector<Band>& bands, const std::vector<double>& ic, double frames) {
  std::vector<double> by_chance;
  std::vector<double> expected;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    by_chance.push_back(chance_ic(bands[b]));
    expected.push_back(std::hypot(ic[b], by_chance[b]));
  }
  const double scatter = mean(by_chance) / std::sqrt(frames * static_cast<double>(bands.size()));
  return mean(expected) + scatter;
}

void judge_short_time_ic(const std::string& file, double if_steady, Analysis& result) {
  constexpr double clearly_more = 0.1;
  if (result.short_time_ic > if_steady + clearly_more) {
    result.warnings.push_back(
        {code_of(WarningCode::short_time_ic_differs),
         fmt::format(
             "{} has an IC of {:.2f} in frames of {:g} s, and of {:.2f} as a whole. Its sound is sparse or "
             "moves, so it is less diffuse at any moment than the whole suggests",
             file, result.short_time_ic, short_frame_s, result.ic)});
  }
}

void judge_recording(const AudioReader& file, const Survey& survey, Analysis& result) {
  merge_warnings(result.warnings, file.finish_for_cues());
  for (const int ear : {0, 1}) {
    if (!survey.sounds[ear])
      throw InputError(fmt::format("{}: its {} channel is silent", file.name(), ear == 0 ? "left" : "right"));
  }
  const std::string length = fmt::format("{} is too short at {:.3f} s", file.name(), result.seconds);
  if (result.seconds < limits::shortest_audio_s) throw InputError(length + " to be analysed");
  if (result.seconds < 1)
    result.warnings.push_back({code_of(WarningCode::recording_short),
                               length + " for a reliable IC: chance makes it come out high"});
  if (!survey.differs)
    result.warnings.push_back(
        {code_of(WarningCode::channels_identical), file.name() + " is mono: its two channels are identical"});
}

}  // namespace

Analysis analyze(const std::filesystem::path& recording, const AnalysisSettings& settings) {
  AudioReader file(recording, settings.passage);
  if (file.channels() != 2) {
    throw InputError(fmt::format(
        "{} has {}, but a binaural recording has two channels", file.name(),
        file.channels() == 1 ? "one channel (mono)" : fmt::format("{} channels", file.channels())));
  }
  Analysis result{.rate_hz = file.rate_hz(),
                  .warnings = settings.listener ? settings.listener->warnings() : Warnings{}};
  Bank bank(file, settings, result.warnings);
  const auto piece_frames = static_cast<std::int64_t>(piece_s * file.rate_hz());
  const std::int64_t pieces_per_frame =
      std::max(pieces_per_short_frame, file.frames() / piece_frames / 2000 + 1);

  const Stretch nothing{bank.empty_sums()};
  Stretch whole = nothing;
  Stretch timeline_frame = nothing;
  Stretch short_frame = nothing;
  ShortTimeMean short_time(bank);
  std::vector<BandCues> frames;
  for (bool more = true; more;) {
    const auto samples = file.read(piece_frames);
    Stretch piece{.sums = bank.process(samples), .frames = std::ssize(samples) / 2};
    piece.survey.add(samples);
    more = piece.frames == piece_frames;

    short_frame.add(piece);
    if (!more || short_frame.frames == pieces_per_short_frame * piece_frames)
      short_time.add(std::exchange(short_frame, nothing));

    timeline_frame.add(piece);
    if (more && timeline_frame.frames < pieces_per_frame * piece_frames) continue;
    const std::int64_t start = whole.frames;
    whole.add(timeline_frame);
    if (timeline_frame.has_cues() &&
        (start == 0 || 2 * timeline_frame.frames >= pieces_per_frame * piece_frames)) {
      frames.push_back(bank.cues(timeline_frame.sums));
      result.timeline.time_s.push_back(file.start_s() +
                                       static_cast<double>(start + whole.frames) / 2 / file.rate_hz());
    }
    timeline_frame = nothing;
    if (settings.progress)
      settings.progress(static_cast<double>(file.frames_read()) / static_cast<double>(file.frames()));
  }
  result.seconds = static_cast<double>(file.frames_read()) / file.rate_hz();
  judge_recording(file, whole.survey, result);
  const auto kept = sounding_bands(bank.bands(), bank.powers(whole.sums), file.name(), result.warnings);
  for (const BandCues& frame : frames) {
    result.timeline.ic.push_back(mean(picked(frame.ic, kept)));
    result.timeline.ild_db.push_back(mean(picked(frame.ild_db, kept)));
  }
  const BandCues all = bank.cues(whole.sums);
  result.bands = {picked(all.centre_hz, kept), picked(all.ic, kept), picked(all.ild_db, kept)};
  result.ic = mean(result.bands.ic);
  result.ild_db = mean(result.bands.ild_db);
  result.short_time_ic = short_time.ic(kept);
  const double if_steady =
      short_time_ic_if_steady(picked(bank.bands(), kept), result.bands.ic, short_time.effective_frames());
  judge_short_time_ic(file.name(), if_steady, result);
  return result;
}

}  // namespace dsfs
