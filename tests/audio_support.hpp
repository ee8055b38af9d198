#pragma once

#include <sndfile.h>

#include "tests/support.hpp"

namespace dsfs::test {

using Channels = std::vector<std::vector<float>>;

std::vector<float> gaussian_noise(std::size_t frames, unsigned seed, double rms = 0.05);
/// Returns the path.
std::string write_audio(const std::string& path, const Channels& channels, int rate_hz = 48000,
                        int format = SF_FORMAT_WAV | SF_FORMAT_FLOAT);
Channels read_audio(const std::string& path);
double peak_of(const Channels& channels);
/// The power between two frequencies, in dB, for a signal at 48 kHz.
double band_level_db(const std::vector<float>& signal, double low_hz, double high_hz);

}  // namespace dsfs::test
