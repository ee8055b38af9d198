#pragma once

#include <cstdint>
#include <optional>

#include "dsfs/audio.hpp"
#include "tests/audio_support.hpp"

// Ambisonic signals, and the headers with which files declare their channels.
namespace dsfs::test {

/// The SN3D harmonics of a unit vector in ACN order, up to order 3.
std::vector<double> sn3d_harmonics(Vec3 direction, int order);
/// The same for the channels of Furse and Malham that have these letters.
std::vector<double> fuma_harmonics(Vec3 direction, const std::string& letters);
/// A full set in the order and the scale of a normalisation.
std::vector<double> harmonics_in(Normalization normalization, Vec3 direction, int order);

/// Each source is one click, with a gain for each channel. The clicks lie so far apart that they are exactly
/// uncorrelated, and their spectra are exactly white.
Channels clicks_of(const std::vector<std::vector<double>>& sources);
/// One source for each channel, with this gain.
std::vector<std::vector<double>> one_source_each(const std::vector<double>& gains);
/// The channels' rms in an isotropic field, over its pressure's. FuMa goes up to order 3.
std::vector<double> diffuse_gains(Normalization normalization, int order);

struct Chunk {
  std::string name;
  std::string body;
};

std::string bytes_of(std::uint64_t value, int count, bool big_endian);
// These write floats at 48 kHz, and return the path.
std::string write_amb(const std::string& path, const Channels& channels);
std::string write_wave(const std::string& path, const Channels& channels, const std::vector<Chunk>& further);
std::string write_caf(const std::string& path, const Channels& channels, const std::vector<Chunk>& further);
std::string write_with_mask(const std::string& path, const Channels& channels, std::uint32_t mask);

Chunk caf_layout(int tag, int channels);
Chunk caf_labels(const std::vector<int>& labels);
/// Each track's format is a type and a channel, as 0x00040001.
Chunk adm_tracks(const std::vector<int>& formats);

}  // namespace dsfs::test
