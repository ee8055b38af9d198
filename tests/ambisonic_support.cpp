#include "tests/ambisonic_support.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <numbers>

namespace dsfs::test {
namespace {

constexpr const char* all_fuma_letters = "WXYZRSTUVKLMNOPQ";

std::string write_bytes(const std::string& path, const std::string& bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

}  // namespace

// Nachbar, Zotter, Deleflie and Sontacchi (2011) define ambiX by these.
std::vector<double> sn3d_harmonics(Vec3 direction, int order) {
  const auto [x, y, z] = direction;
  const double root3 = std::numbers::sqrt3;
  const double root15 = std::sqrt(15.0);
  std::vector<double> values{1, y, z, x};
  values.insert(values.end(), {root3 * x * y, root3 * y * z, (3 * z * z - 1) / 2, root3 * x * z,
                               root3 / 2 * (x * x - y * y)});
  values.insert(values.end(), {std::sqrt(5.0 / 8) * y * (3 * x * x - y * y), root15 * x * y * z,
                               std::sqrt(3.0 / 8) * y * (5 * z * z - 1), z * (5 * z * z - 3) / 2,
                               std::sqrt(3.0 / 8) * x * (5 * z * z - 1), root15 / 2 * z * (x * x - y * y),
                               std::sqrt(5.0 / 8) * x * (x * x - 3 * y * y)});
  values.resize(static_cast<std::size_t>(order + 1) * (order + 1));
  return values;
}

// Malham (2003): each but W peaks at 1.
std::vector<double> fuma_harmonics(Vec3 direction, const std::string& letters) {
  const auto [x, y, z] = direction;
  const std::map<char, double> values{{'W', std::sqrt(0.5)},
                                      {'X', x},
                                      {'Y', y},
                                      {'Z', z},
                                      {'R', (3 * z * z - 1) / 2},
                                      {'S', 2 * x * z},
                                      {'T', 2 * y * z},
                                      {'U', x * x - y * y},
                                      {'V', 2 * x * y},
                                      {'K', z * (5 * z * z - 3) / 2},
                                      {'L', std::sqrt(135.0 / 256) * x * (5 * z * z - 1)},
                                      {'M', std::sqrt(135.0 / 256) * y * (5 * z * z - 1)},
                                      {'N', std::sqrt(27.0 / 4) * z * (x * x - y * y)},
                                      {'O', std::sqrt(27.0) * x * y * z},
                                      {'P', x * (x * x - 3 * y * y)},
                                      {'Q', y * (3 * x * x - y * y)}};
  std::vector<double> picked;
  for (const char letter : letters) picked.push_back(values.at(letter));
  return picked;
}

std::vector<double> harmonics_in(Normalization normalization, Vec3 direction, int order) {
  std::vector<double> values = sn3d_harmonics(direction, order);
  if (normalization == Normalization::fuma)
    return fuma_harmonics(direction, std::string(all_fuma_letters, values.size()));
  for (std::size_t acn = 0; acn < values.size() && normalization == Normalization::n3d; ++acn)
    values[acn] *= std::sqrt(2 * std::floor(std::sqrt(acn)) + 1);
  return values;
}

Channels clicks_of(const std::vector<std::vector<double>>& sources) {
  constexpr std::size_t apart_frames = 2400;
  constexpr double height = 0.1;
  Channels channels(sources.front().size(), std::vector<float>(apart_frames * (sources.size() + 1)));
  for (std::size_t s = 0; s < sources.size(); ++s) {
    for (std::size_t c = 0; c < channels.size(); ++c)
      channels[c][(s + 1) * apart_frames] = static_cast<float>(height * sources[s][c]);
  }
  return channels;
}

std::vector<std::vector<double>> one_source_each(const std::vector<double>& gains) {
  std::vector sources(gains.size(), std::vector<double>(gains.size()));
  for (std::size_t c = 0; c < gains.size(); ++c) sources[c][c] = gains[c];
  return sources;
}

std::vector<double> diffuse_gains(Normalization normalization, int order) {
  // The means over the sphere of the squares of W to Q.
  const std::vector<double> fuma_powers{1.0 / 2,  1.0 / 3,  1.0 / 3,  1.0 / 3, 1.0 / 5,    4.0 / 15,
                                        4.0 / 15, 4.0 / 15, 4.0 / 15, 1.0 / 7, 45.0 / 224, 45.0 / 224,
                                        9.0 / 35, 9.0 / 35, 8.0 / 35, 8.0 / 35};
  std::vector<double> gains;
  for (int degree = 0; degree <= order; ++degree) {
    for (int m = -degree; m <= degree; ++m) {
      const double power = normalization == Normalization::sn3d ? 1.0 / (2 * degree + 1) : 1;
      gains.push_back(std::sqrt(normalization == Normalization::fuma ? fuma_powers.at(gains.size()) : power));
    }
  }
  return gains;
}

std::string bytes_of(std::uint64_t value, int count, bool big_endian) {
  std::string bytes;
  for (int i = 0; i < count; ++i)
    bytes += static_cast<char>(value >> 8 * (big_endian ? count - 1 - i : i) & 0xFF);
  return bytes;
}

std::string write_with_mask(const std::string& path, const Channels& channels, std::uint32_t mask) {
  constexpr std::size_t mask_at = 40;
  std::string bytes = read_file(write_audio(path, channels, 48000, SF_FORMAT_WAVEX | SF_FORMAT_FLOAT));
  return write_bytes(path, bytes.replace(mask_at, 4, bytes_of(mask, 4, false)));
}

std::string write_amb(const std::string& path, const Channels& channels) {
  constexpr std::size_t subformat_at = 44;
  const std::string b_format_floats("\x03\0\0\0\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0\0", 16);
  std::string bytes = read_file(write_with_mask(path, channels, 0));
  return write_bytes(path, bytes.replace(subformat_at, b_format_floats.size(), b_format_floats));
}

std::string write_wave(const std::string& path, const Channels& channels, const std::vector<Chunk>& further) {
  std::string bytes = read_file(write_audio(path, channels));
  for (const auto& [name, body] : further) {
    bytes += name + bytes_of(body.size(), 4, false);
    bytes += body + std::string(body.size() % 2, '\0');
  }
  return write_bytes(path, bytes.replace(4, 4, bytes_of(bytes.size() - 8, 4, false)));
}

std::string write_caf(const std::string& path, const Channels& channels, const std::vector<Chunk>& further) {
  constexpr std::size_t end_of_description = 52;
  std::string chunks;
  for (const auto& [name, body] : further)
    chunks += fmt::format("{}{}{}", name, bytes_of(body.size(), 8, true), body);
  std::string bytes = read_file(write_audio(path, channels, 48000, SF_FORMAT_CAF | SF_FORMAT_FLOAT));
  return write_bytes(path, bytes.insert(end_of_description, chunks));
}

Chunk caf_layout(int tag, int channels) {
  return {"chan", bytes_of(tag, 2, true) + bytes_of(channels, 2, true) + std::string(8, '\0')};
}

Chunk caf_labels(const std::vector<int>& labels) {
  Chunk chunk{"chan", std::string(8, '\0') + bytes_of(labels.size(), 4, true)};
  for (const int label : labels) chunk.body += bytes_of(label, 4, true) + std::string(16, '\0');
  return chunk;
}

Chunk adm_tracks(const std::vector<int>& formats) {
  Chunk chunk{"chna", bytes_of(formats.size(), 2, false) + bytes_of(formats.size(), 2, false)};
  for (std::size_t track = 1; track <= formats.size(); ++track) {
    const int format = formats[track - 1];
    chunk.body += bytes_of(track, 2, false);
    chunk.body += fmt::format("ATU_{:08x}AT_{:08x}_01AP_{:04x}0001", track, format, format >> 16) + '\0';
  }
  return chunk;
}

}  // namespace dsfs::test
