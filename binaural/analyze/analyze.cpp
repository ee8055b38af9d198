#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <span>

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

  void process(std::span<const float> frames, BankSums& sums) {
    tbb::parallel_for(std::size_t{0}, quads_.size(),
                      [&](std::size_t q) { quads_[q].process(frames, sums[q]); });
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

  [[nodiscard]] std::vector<std::size_t> sounding(const BankSums& sums, const std::string& file,
                                                  Warnings& warnings) const {
    std::vector<double> powers(bands_.size());
    for (std::size_t b = 0; b < bands_.size(); ++b)
      powers[b] =
          quads_[b / GammatoneQuad::lanes].power(sums[b / GammatoneQuad::lanes], b % GammatoneQuad::lanes);
    return sounding_bands(bands_, powers, file, warnings);
  }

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
  AudioReader file(recording);
  if (file.channels() != 2) {
    throw InputError(fmt::format(
        "{} has {}, but a binaural recording has two channels", file.name(),
        file.channels() == 1 ? "one channel (mono)" : fmt::format("{} channels", file.channels())));
  }
  Analysis result{.rate_hz = file.rate_hz(),
                  .warnings = settings.listener ? settings.listener->warnings() : Warnings{}};
  Bank bank(file, settings, result.warnings);
  const auto piece_frames = static_cast<std::int64_t>(piece_s * file.rate_hz());
  const std::int64_t pieces_per_frame = std::max<std::int64_t>(5, file.frames() / piece_frames / 2000 + 1);

  BankSums total = bank.empty_sums();
  Survey whole;
  std::vector<BandCues> frames;
  for (bool more = true; more;) {
    const std::int64_t start = file.frames_read();
    BankSums sums = bank.empty_sums();
    Survey frame;
    for (std::int64_t piece = 0; piece < pieces_per_frame && more; ++piece) {
      const auto samples = file.read(piece_frames);
      more = std::ssize(samples) == 2 * piece_frames;
      whole.add(samples);
      frame.add(samples);
      bank.process(samples, sums);
    }
    for (std::size_t q = 0; q < sums.size(); ++q) total[q].add(sums[q]);
    if (frame.sounds[0] && frame.sounds[1] &&
        (start == 0 || 2 * (file.frames_read() - start) >= pieces_per_frame * piece_frames)) {
      frames.push_back(bank.cues(sums));
      result.timeline.time_s.push_back(static_cast<double>(start + file.frames_read()) / 2 / file.rate_hz());
    }
    if (settings.progress)
      settings.progress(static_cast<double>(file.frames_read()) / static_cast<double>(file.frames()));
  }
  result.seconds = static_cast<double>(file.frames_read()) / file.rate_hz();
  judge_recording(file, whole, result);
  const auto kept = bank.sounding(total, file.name(), result.warnings);
  for (const BandCues& frame : frames) {
    result.timeline.ic.push_back(mean(picked(frame.ic, kept)));
    result.timeline.ild_db.push_back(mean(picked(frame.ild_db, kept)));
  }
  const BandCues all = bank.cues(total);
  result.bands = {picked(all.centre_hz, kept), picked(all.ic, kept), picked(all.ild_db, kept)};
  result.ic = mean(result.bands.ic);
  result.ild_db = mean(result.bands.ild_db);
  return result;
}

}  // namespace dsfs
