#include "binaural/files/audio_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <map>
#include <utility>

#include "libdsfs/formats/adm_objects.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// libsndfile shortens a cut-off file in silence, but logs lines such as "data : 9600 (should be 400)".
bool log_shows_missing_data(SNDFILE* file) {
  std::string log(4096, '\0');
  log.resize(sf_command(file, SFC_GET_LOG_INFO, log.data(), static_cast<int>(log.size())));
  for (const std::string& line : split(log, '\n')) {
    const auto words = split_words(replace_all(line, ")", ""));
    const auto should = std::find(words.begin(), words.end(), "(should");
    if (should == words.begin() || words.end() - should != 3) continue;
    const bool is_size =
        line.find("Bytes/sec") == std::string::npos && line.find("Align") == std::string::npos;
    if (is_size && parse_number(should[-1]).value_or(0) > parse_number(should[2]).value_or(HUGE_VAL) + 8)
      return true;
  }
  return log.find("truncated") != std::string::npos || log.find("End-Of-Stream") != std::string::npos;
}

bool is_lossy(int format) {
  constexpr std::array codecs{SF_FORMAT_VORBIS,        SF_FORMAT_OPUS,           SF_FORMAT_MPEG_LAYER_I,
                              SF_FORMAT_MPEG_LAYER_II, SF_FORMAT_MPEG_LAYER_III, SF_FORMAT_IMA_ADPCM,
                              SF_FORMAT_MS_ADPCM,      SF_FORMAT_GSM610};
  return std::count(codecs.begin(), codecs.end(), format & SF_FORMAT_SUBMASK) > 0;
}

StatedOrder order_in_caf(const Container& container, int channels) {
  for (const std::string_view uuid : ambix_uuids) {
    if (const std::string chunk = container.chunk("uuid", uuid); !chunk.empty())
      return order_in_ambix_adaptor(std::string_view(chunk).substr(uuid.size()), channels);
  }
  return order_in_chan(container.chunk("chan"), channels);
}

StatedOrder order_in_adm(const Container& container, int channels) {
  StatedOrder order = order_in_chna(container.chunk("chna"), channels);
  if (order.objects.empty()) return order;
  if (std::vector<std::string> names = adm_object_names(container.chunk("axml")); !names.empty())
    order.objects = std::move(names);
  return order;
}

StatedOrder order_in(const Container& container, const SF_INFO& info, SNDFILE* file) {
  constexpr std::size_t mask_in_fmt = 20;
  const int type = info.format & SF_FORMAT_TYPEMASK;
  if (const auto mask = container.flac_channel_mask()) return order_in_mask(*mask);
  if (type == SF_FORMAT_FLAC) return order_of_flac(info.channels);
  if (type == SF_FORMAT_OGG) return order_of_vorbis(info.channels);
  if (type == SF_FORMAT_CAF) return order_in_caf(container, info.channels);
  if (sf_command(file, SFC_WAVEX_GET_AMBISONIC, nullptr, 0) == SF_AMBISONIC_B_FORMAT)
    return {.ambisonics = StatedAmbisonics{Normalization::fuma}};
  if (!container.chunk("chna").empty()) return order_in_adm(container, info.channels);
  const std::string format = container.chunk("fmt ");
  return format.starts_with("\xFE\xFF") && format.size() >= mask_in_fmt + 4
             ? order_in_mask(little_endian(format.substr(mask_in_fmt, 4)))
             : StatedOrder{};
}

}  // namespace

AudioReader::AudioReader(const std::filesystem::path& path, const Passage& passage)
    : name_(printable(path.string())), container_(path) {
  file_.reset(container_.open(info_));
  if (!file_) throw InputError(fmt::format("{}: cannot read it as audio: {}", name_, sf_strerror(nullptr)));
  require_within(rate_hz(), name_ + ", sample rate", {limits::lowest_rate_hz, limits::highest_rate_hz});
  cut_off_ = log_shows_missing_data(file_.get()) || container_.is_cut_off_ogg();
  if (frames() == SF_COUNT_MAX || container_.length_is_guessed()) {
    // A piped FLAC file states no length, and neither does an Ogg file that is cut off.
    std::int64_t counted = 0;
    buffer_.resize(std::size_t{4096} * channels());
    for (sf_count_t got = 1; got > 0; counted += got) {
      got = std::max<sf_count_t>(0, sf_readf_float(file_.get(), buffer_.data(), 4096));
      cut_off_ = cut_off_ || sf_error(file_.get()) != SF_ERR_NO_ERROR;
    }
    file_.reset();
    file_.reset(container_.open(info_));
    info_.frames = counted;
  }
  survey_.emplace(channels(), rate_hz());
  if (frames() <= 0 || !file_) throw InputError(name_ + ": it holds no samples; it is empty or cut off");
  require_within(static_cast<double>(frames()) / rate_hz(), name_ + ", length in seconds",
                 {0, limits::longest_audio_s});
  if (passage.from_s || passage.to_s) confine_to(passage);
}

void AudioReader::confine_to(const Passage& passage) {
  // Lengths are shown in hundredths of a second, so an end that was copied from one may lie that much late.
  constexpr double rounding_s = 0.005;
  const double length_s = static_cast<double>(frames()) / rate_hz();
  const double from_s = passage.from_s.value_or(0);
  const double to_s = passage.to_s.value_or(length_s);
  if (!(from_s >= 0 && from_s < length_s))
    throw InputError(
        fmt::format("{}: `from: {:g}` lies outside the file, which lasts {:.2f} s", name_, from_s, length_s));
  if (!(to_s <= length_s + rounding_s))
    throw InputError(
        fmt::format("{}: `to: {:g}` lies outside the file, which lasts {:.2f} s", name_, to_s, length_s));
  if (to_s <= from_s)
    throw InputError(
        fmt::format("{}: `to: {:g}` must lie after the passage's start at {:g} s", name_, to_s, from_s));

  first_frame_ = std::llround(from_s * rate_hz());
  const std::int64_t end_frame = std::min<std::int64_t>(std::llround(to_s * rate_hz()), frames());
  if (static_cast<double>(end_frame - first_frame_ + 1) < limits::shortest_audio_s * rate_hz()) {
    throw InputError(fmt::format("{}: the passage from {:g} to {:g} s is shorter than {} s", name_, from_s,
                                 to_s, limits::shortest_audio_s));
  }
  if (first_frame_ > 0 && sf_seek(file_.get(), first_frame_, SEEK_SET) != first_frame_)
    throw InputError(fmt::format("{}: cannot go to {:g} s in it; it is damaged or cut off", name_, from_s));
  ends_before_file_ = end_frame < frames();
  // What the file lacks at its end does not concern such a passage.
  if (ends_before_file_) cut_off_ = false;
  info_.frames = end_frame - first_frame_;
  name_ += fmt::format(" from {:g} to {:g} s", from_s, std::round(100 * to_s) / 100);
}

std::span<const float> AudioReader::read(std::size_t frames) {
  if (ends_before_file_) frames = std::min<std::size_t>(frames, info_.frames - frames_read_);
  buffer_.resize(frames * channels());
  const sf_count_t got =
      std::max<sf_count_t>(0, sf_readf_float(file_.get(), buffer_.data(), static_cast<sf_count_t>(frames)));
  const auto samples = std::span(buffer_).first(got * channels());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    // Floats in the range of 32-bit integers still square and sum safely.
    if (!(std::abs(samples[i]) < 1e10F)) {
      const std::int64_t frame = first_frame_ + frames_read_ + static_cast<std::int64_t>(i) / channels();
      throw InputError(
          fmt::format("{}: channel {} holds {} at {:.3f} s", name_, i % channels() + 1,
                      std::isnan(samples[i]) ? "NaN (not a number)" : "an infinite or absurdly large sample",
                      static_cast<double>(frame) / rate_hz()));
    }
    peak_ = std::max(peak_, std::abs(samples[i]));
  }
  frames_read_ += got;
  survey_->add(samples);
  cut_off_ =
      cut_off_ || (static_cast<std::size_t>(got) < frames && frames_read_ < info_.frames - rate_hz() / 20);
  return samples;
}

Warnings AudioReader::finish() const {
  if (frames_read_ == 0) throw InputError(name_ + ": no samples could be read; it is damaged or cut off");
  if (peak_ < 1e-8F) throw InputError(name_ + ": it is silent");
  if (!cut_off_) return {};
  return {{code_of(WarningCode::audio_cut_off),
           fmt::format("{} is cut off (truncated): it ends before its header says. The {:.2f} s that "
                       "were read are used",
                       name_, static_cast<double>(frames_read_) / rate_hz())}};
}

Warnings AudioReader::finish_for_cues() const {
  Warnings found = finish();
  merge_warnings(found, survey_->warnings(name_));
  if (is_lossy(info_.format)) {
    found.push_back(
        {code_of(WarningCode::audio_lossy),
         name_ + " has a lossy codec. These couple the channels, which can raise IC a lot; use WAV or FLAC"});
  }
  return found;
}

StatedOrder AudioReader::stated_order() const {
  StatedOrder found = order_in(container_, info_, file_.get());
  if (std::ssize(found.labels) != channels()) found.labels.clear();
  return found;
}

std::string AudioReader::comment() const {
  const char* text = sf_get_string(file_.get(), SF_STR_COMMENT);
  return text != nullptr ? text : "";
}

int audio_format(const std::filesystem::path& path, int channels, std::int64_t frames, Warnings& warnings) {
  const std::string extension = lower(path.extension().string());
  if (extension != ".wav" && extension != ".flac" && extension != ".rf64") {
    throw InputError(quote(path.string()) + ": audio is written as .wav, .flac or .rf64");
  }
  const int most_channels = extension == ".flac" ? 8 : 1024;
  if (channels > most_channels) {
    throw InputError(fmt::format("{}: {} holds at most {} channels, and {} are needed", quote(path.string()),
                                 extension, most_channels, channels));
  }
  const bool too_large = extension == ".wav" && 3 * frames * channels > 4'294'000'000;
  if (too_large)
    warnings.push_back({code_of(WarningCode::written_as_rf64),
                        path.string() + " is over WAV's 4 GiB, and is written as RF64"});
  return SF_FORMAT_PCM_24 | (extension == ".flac"                ? SF_FORMAT_FLAC
                             : extension == ".rf64" || too_large ? SF_FORMAT_RF64
                                                                 : SF_FORMAT_WAV);
}

bool AudioWriter::Sink::attempt(const std::function<void()>& step) try {
  step();
  return true;
} catch (const std::system_error& failure) {
  if (!error) error = failure.code();
  return false;
}

AudioWriter::AudioWriter(const system::File& file, std::filesystem::path path, int format, int channels,
                         int rate_hz, const std::string& feeds_comment)
    : path_(std::move(path)), sink_{file}, has_no_order_(!feeds_comment.empty()) {
  static constexpr auto of = [](void* sink) -> Sink& { return *static_cast<Sink*>(sink); };
  static SF_VIRTUAL_IO calls{
      .get_filelen = [](void* sink) -> sf_count_t { return of(sink).file.size(); },
      .seek = [](sf_count_t offset, int whence, void* sink) -> sf_count_t {
        return of(sink).position = offset + (whence == SEEK_SET   ? 0
                                             : whence == SEEK_CUR ? of(sink).position
                                                                  : of(sink).file.size());
      },
      .read = [](void* bytes, sf_count_t count, void* sink) -> sf_count_t {
        const auto got = static_cast<sf_count_t>(
            of(sink).file.read_at(of(sink).position, std::span(static_cast<char*>(bytes), count)));
        of(sink).position += got;
        return got;
      },
      .write = [](const void* bytes, sf_count_t count, void* sink) -> sf_count_t {
        if (!of(sink).attempt([&] {
              of(sink).file.write_at(of(sink).position,
                                     std::string_view(static_cast<const char*>(bytes), count));
            }))
          return 0;
        of(sink).position += count;
        return count;
      },
      .tell = [](void* sink) -> sf_count_t { return of(sink).position; }};
  check(sink_.attempt([&] { file.clear(); }));
  SF_INFO info{.samplerate = rate_hz, .channels = channels, .format = format};
  file_.reset(sf_open_virtual(&calls, SFM_WRITE, &info, &sink_));
  check(file_ != nullptr);
  if (!has_no_order_) return;
  check(sf_set_string(file_.get(), SF_STR_COMMENT, feeds_comment.c_str()) == 0);
  if ((format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC)
    check(sf_set_string(file_.get(), SF_STR_TITLE, flac_tag_placeholder) == 0);
}

void AudioWriter::check(bool succeeded) const {
  if (succeeded && !sink_.error) return;
  throw Error(fmt::format("{}: cannot write it: {}", path_.string(),
                          sink_.error ? sink_.error.message() : sf_strerror(file_.get())));
}

void AudioWriter::write(std::span<const float> interleaved) {
  check(sf_write_float(file_.get(), interleaved.data(), std::ssize(interleaved)) == std::ssize(interleaved));
}

void AudioWriter::close() {
  check(sf_close(file_.release()) == 0);
  bool cleared = !has_no_order_;
  sink_.attempt([&] { cleared = cleared || clear_channel_mask(sink_.file); });
  check(cleared);
}

}  // namespace dsfs::detail
