#include "binaural/files/stated_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <utility>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/decoder.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {
namespace {

/// As many as a file can have channels. Higher ones count as channels that belong to no order.
constexpr int most_harmonics = 1024;

/// What one channel of an Ambisonic file holds.
struct Harmonic {
  Normalization normalization;
  std::size_t acn;
};

StatedOrder unreadable_ambisonics(const std::string& fault) {
  return {.ambisonics = StatedAmbisonics{.fault = fault}};
}

/// At least one of the channels must hold a harmonic.
StatedOrder order_of_harmonics(const std::vector<std::optional<Harmonic>>& channels) {
  const Eigen::Index count = std::ssize(channels);
  Eigen::MatrixXd harmonics = Eigen::MatrixXd::Zero(most_harmonics, count);
  std::optional<Normalization> normalization;
  for (Eigen::Index channel = 0; channel < count; ++channel) {
    const std::optional<Harmonic>& one = channels[channel];
    if (!one) continue;
    if (normalization && normalization != one->normalization)
      return unreadable_ambisonics("several normalisations");
    normalization = one->normalization;
    const auto acn = static_cast<Eigen::Index>(one->acn);
    if (acn >= most_harmonics) continue;
    if (!harmonics.row(acn).isZero(0))
      return unreadable_ambisonics(fmt::format("several channels for ACN {}", acn));
    harmonics(acn, channel) = 1;
  }
  return {.ambisonics = StatedAmbisonics{normalization.value(), harmonics}};
}

bool has_harmonics(const std::vector<std::optional<Harmonic>>& channels) {
  return std::any_of(channels.begin(), channels.end(), [](const auto& one) { return one.has_value(); });
}

/// Core Audio's labels: W, X, Y and Z, an ACN channel that goes by its place, and numbered ones.
std::optional<Harmonic> harmonic_of_label(std::uint64_t code, std::size_t place) {
  if (code >= 200 && code <= 203) return Harmonic{Normalization::fuma, acn_of_fuma.at(code - 200)};
  if (code == 500) return Harmonic{Normalization::sn3d, place};
  if (code >> 16 == 2) return Harmonic{Normalization::sn3d, code & 0xFFFF};
  if (code >> 16 == 3) return Harmonic{Normalization::n3d, code & 0xFFFF};
  return std::nullopt;
}

/// BS.2094 numbers its HOA channels by ACN: from 0x001 for SN3D and from 0x101 for N3D, each up to order 10,
/// and from 0x201 for FuMa, which thus loses its own order. Nothing for those that a file defines itself.
std::optional<Harmonic> common_adm_harmonic(std::size_t channel) {
  constexpr std::size_t count_of_order_10 = 121;
  const std::size_t family = channel >> 8;
  const std::size_t place = (channel - 1) & 0xFF;
  if (family == 0 && place < count_of_order_10) return Harmonic{Normalization::sn3d, place};
  if (family == 1 && place < count_of_order_10) return Harmonic{Normalization::n3d, place};
  if (family == 2 && place < acn_of_fuma.size()) return Harmonic{Normalization::fuma, place};
  return std::nullopt;
}

/// An entry of a "chna" chunk.
struct AdmTrack {
  std::size_t index;   ///< The file's channel, from 0.
  std::string format;  ///< An ID such as AT_00010003, whose digits are a type and a channel.

  [[nodiscard]] std::string type() const { return format.substr(3, 4); }
  [[nodiscard]] std::size_t channel() const { return std::strtoul(format.substr(7).c_str(), nullptr, 16); }
};

// An entry has a track's number, its UID, the ID of its format and that of its pack.
std::vector<AdmTrack> tracks_in_chna(std::string_view chunk, std::size_t channels) {
  constexpr std::size_t entry_bytes = 40;
  std::vector<AdmTrack> tracks;
  for (std::size_t at = 4; at + entry_bytes <= chunk.size(); at += entry_bytes) {
    const std::uint64_t number = little_endian(chunk.substr(at, 2));
    if (number > 0 && number <= channels)
      tracks.push_back({number - 1, std::string(chunk.substr(at + 14, 11))});
  }
  return tracks;
}

StatedOrder order_of_adm_loudspeakers(const std::vector<AdmTrack>& tracks, int channels) {
  static const std::vector<std::string> common = split_words(
      "? M+030 M-030 M+000 LFE M+110 M-110 M+022 M-022 M+180 M+090 M-090 T+000 U+030 U+000 U-030 U+110 U+180 "
      "U-110 U+090 U-090 "
      "B+000 B+045 B-045 M+060 M-060 ? ? M+135 M-135 U+135 U-135 LFE LFE U+045 U-045 M+SC M-SC M+045 M-045 "
      "UH+180");
  StatedOrder order{std::vector<std::string>(channels)};
  for (const AdmTrack& track : tracks) {
    if (track.type() != "0001" || track.channel() >= common.size() || common[track.channel()] == "?")
      order.unknown =
          fmt::format("the ADM format {}, which is no common loudspeaker channel", quote(track.format));
    if (order.unknown.empty()) order.labels[track.index] = common[track.channel()];
  }
  if (order.unknown.empty() && std::count(order.labels.begin(), order.labels.end(), "") > 0)
    order.unknown = "ADM formats for only some of its channels";
  if (!order.unknown.empty()) order.labels.clear();
  return order;
}

/// From Apple's short names. Their surrounds stand at the sides, or at 110 degrees without rear ones.
StatedOrder order_of_names(const std::vector<std::string>& names) {
  static const std::map<std::string, std::string> labels{
      {"L", "M+030"},   {"R", "M-030"},   {"C", "M+000"},   {"LFE", "LFE"},   {"Ls", "M+110"},
      {"Rs", "M-110"},  {"Lc", "M+SC"},   {"Rc", "M-SC"},   {"Cs", "M+180"},  {"Lsd", "M+090"},
      {"Rsd", "M-090"}, {"Ts", "T+000"},  {"Vhl", "U+045"}, {"Vhc", "U+000"}, {"Vhr", "U-045"},
      {"Ltr", "U+135"}, {"Ctr", "U+180"}, {"Rtr", "U-135"}, {"Rls", "M+135"}, {"Rrs", "M-135"},
      {"Lw", "M+060"},  {"Rw", "M-060"},  {"Ltm", "U+090"}, {"Rtm", "U-090"}};
  // Beside direct surrounds, the plain ones are the rear ones, as in a WAV file's mask.
  const bool has_sides = std::count(names.begin(), names.end(), "Lsd") > 0;
  StatedOrder order;
  for (const std::string& name : names)
    order.labels.push_back(labels.at(has_sides && name == "Ls"   ? "Rls"
                                     : has_sides && name == "Rs" ? "Rrs"
                                                                 : name));
  return order;
}

/// Core Audio's kAudioChannelLayoutTag values, without their count of channels.
StatedOrder order_of_tag(std::uint64_t tag) {
  static const std::map<std::uint64_t, std::string> layouts{
      {101, "L R"},
      {108, "L R Ls Rs"},
      {109, "L R Ls Rs C"},
      {113, "L R C"},
      {114, "C L R"},
      {115, "L R C Cs"},
      {116, "C L R Cs"},
      {117, "L R C Ls Rs"},
      {118, "L R Ls Rs C"},
      {119, "L C R Ls Rs"},
      {120, "C L R Ls Rs"},
      {121, "L R C LFE Ls Rs"},
      {122, "L R Ls Rs C LFE"},
      {123, "L C R Ls Rs LFE"},
      {124, "C L R Ls Rs LFE"},
      {125, "L R C LFE Ls Rs Cs"},
      {126, "L R C LFE Ls Rs Lc Rc"},
      {127, "C Lc Rc L R Ls Rs LFE"},
      {128, "L R C LFE Ls Rs Rls Rrs"},
      {129, "L R Ls Rs C LFE Lc Rc"},
      {132, "L R Ls Rs"},
      {139, "L R Ls Rs C Cs"},
      {140, "L R Ls Rs C Rls Rrs"},
      {143, "C L R Ls Rs Rls Rrs"},
      {156, "L C R Ls Rs Rls Rrs"},
      {160, "L C R Ls Rs LFE Rls Rrs"},
      {183, "C L R Ls Rs Rls Rrs LFE"},
      {185, "L R Rls Rrs"},
      {186, "L R C Rls Rrs"},
      {187, "L R C LFE Rls Rrs"},
      {188, "L R C LFE Cs Ls Rs"},
      {189, "L R C LFE Rls Rrs Ls Rs"},
      {192, "L R C LFE Ls Rs Rls Rrs Vhl Vhr Ltr Rtr"},
      {193, "L R C LFE Ls Rs Rls Rrs Lw Rw Vhl Vhr Ltm Rtm Ltr Rtr"},
      {194, "L R C LFE Ls Rs Ltm Rtm"},
      {195, "L R C LFE Ls Rs Vhl Vhr Ltr Rtr"},
      {196, "L R C LFE Ls Rs Rls Rrs Ltm Rtm"}};
  if (tag == 107) return {.ambisonics = StatedAmbisonics{Normalization::fuma}};
  if (tag == 190) return {.ambisonics = StatedAmbisonics{Normalization::sn3d}};
  if (tag == 191) return {.ambisonics = StatedAmbisonics{Normalization::n3d}};
  if (tag == 100 || tag == 147 || tag == 0xFFFF) return {};  // Mono, discrete channels, and an unknown order.
  if (!layouts.contains(tag)) return {.unknown = fmt::format("the CAF layout {}", tag)};
  return order_of_names(split_words(layouts.at(tag)));
}

/// Core Audio's kAudioChannelLabel values.
StatedOrder order_of_labels(const std::vector<std::uint64_t>& codes, int channels) {
  static const std::vector<std::string> first =
      split_words("L R C LFE Ls Rs Lc Rc Cs Lsd Rsd Ts Vhl Vhc Vhr Ltr Ctr Rtr");
  static const std::map<std::uint64_t, std::string> further{
      {33, "Rls"}, {34, "Rrs"}, {35, "Lw"},  {36, "Rw"},  {37, "LFE"},
      {49, "Ltm"}, {51, "Rtm"}, {52, "Ltr"}, {53, "Ctr"}, {54, "Rtr"}};
  std::vector<std::optional<Harmonic>> harmonics(channels);
  for (std::size_t place = 0; place < std::min(codes.size(), harmonics.size()); ++place)
    harmonics[place] = harmonic_of_label(codes[place], place);
  if (has_harmonics(harmonics)) return order_of_harmonics(harmonics);

  std::vector<std::string> names;
  for (const std::uint64_t code : codes) {
    if (code == 0 || code == 400 || code >> 16 == 1 || code == 0xFFFFFFFF) return {};  // It has no place.
    if (code > first.size() && !further.contains(code))
      return {.unknown = fmt::format("the CAF channel label {}", code)};
    names.push_back(code <= first.size() ? first[code - 1] : further.at(code));
  }
  return order_of_names(names);
}

}  // namespace

std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
  return value;
}

std::uint64_t little_endian(std::string_view bytes) {
  return big_endian(std::string(bytes.rbegin(), bytes.rend()));
}

StatedOrder order_in_mask(std::uint32_t mask) {
  StatedOrder order{.basis = StatedOrder::Basis::mask};
  for (int bit = 0; bit < role_count; ++bit) {
    if ((mask >> bit & 1) != 0) order.labels.push_back(label_of(static_cast<Role>(bit)));
  }
  return order;
}

StatedOrder order_of_flac(int channels) {
  constexpr std::array<std::uint32_t, 9> masks{0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F};
  return {order_in_mask(masks.at(channels)).labels, StatedOrder::Basis::format};
}

StatedOrder order_of_vorbis(int channels) {
  constexpr std::array orders{"",
                              "",
                              "L R",
                              "L C R",
                              "L R Rls Rrs",
                              "L C R Rls Rrs",
                              "L C R Rls Rrs LFE",
                              "L C R Lsd Rsd Cs LFE",
                              "L C R Lsd Rsd Rls Rrs LFE"};
  const std::vector<std::string> names =
      split_words(channels < std::ssize(orders) ? orders.at(channels) : "");
  return {order_of_names(names).labels, StatedOrder::Basis::format};
}

StatedOrder order_in_chan(std::string_view chunk, int channels) {
  constexpr std::size_t header_bytes = 12;
  constexpr std::size_t description_bytes = 20;
  if (chunk.size() < header_bytes) return {};
  const std::uint64_t tag = big_endian(chunk.substr(0, 2));
  if (tag == 1) return order_in_mask(big_endian(chunk.substr(4, 4)));
  if (tag > 1) return order_of_tag(tag);
  std::vector<std::uint64_t> codes;
  for (std::size_t at = header_bytes; at + description_bytes <= chunk.size(); at += description_bytes)
    codes.push_back(big_endian(chunk.substr(at, 4)));
  return order_of_labels(codes, channels);
}

// The numbers of rows and of columns come first, and then the rows as floats. The matrix leads from the
// file's first channels to a full set in SN3D. All has the byte order of the samples, and only one order
// gives sizes that fit.
StatedOrder order_in_ambix_adaptor(std::string_view bytes, int channels) {
  constexpr std::size_t word_bytes = 4;
  const std::size_t words = bytes.size() / word_bytes;
  for (const auto number_in : {big_endian, little_endian}) {
    const auto word = [&](std::size_t index) {
      return static_cast<std::uint32_t>(
          index < words ? number_in(bytes.substr(index * word_bytes, word_bytes)) : 0);
    };
    const std::uint64_t rows = word(0);
    const std::uint64_t columns = word(1);
    if (rows == 0 || rows > most_harmonics || columns == 0 || std::cmp_greater(columns, channels) ||
        2 + rows * columns > words)
      continue;
    Eigen::MatrixXd harmonics = Eigen::MatrixXd::Zero(static_cast<Eigen::Index>(rows), channels);
    for (std::size_t i = 0; i < rows * columns; ++i) {
      harmonics(static_cast<Eigen::Index>(i / columns), static_cast<Eigen::Index>(i % columns)) =
          std::bit_cast<float>(word(2 + i));
    }
    if ((harmonics.array().abs() <= limits::gain).all())
      return {.ambisonics = StatedAmbisonics{Normalization::sn3d, harmonics}};
  }
  return unreadable_ambisonics("an adaptor matrix that is damaged or does not fit its channels");
}

StatedOrder order_in_chna(std::string_view chunk, int channels) {
  const std::vector<AdmTrack> tracks = tracks_in_chna(chunk, channels);
  std::vector<std::string> objects;
  for (const AdmTrack& track : tracks) {
    if (track.type() == "0003") objects.push_back(track.format);
  }
  if (!objects.empty()) return {.objects = objects};

  std::vector<std::optional<Harmonic>> harmonics(channels);
  for (const AdmTrack& track : tracks) {
    if (track.type() != "0004") continue;
    harmonics[track.index] = common_adm_harmonic(track.channel());
    if (!harmonics[track.index]) return unreadable_ambisonics("its own ADM format " + quote(track.format));
  }
  return has_harmonics(harmonics) ? order_of_harmonics(harmonics)
                                  : order_of_adm_loudspeakers(tracks, channels);
}

}  // namespace dsfs::detail
