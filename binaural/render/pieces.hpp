#pragma once

#include "binaural/render/placer.hpp"

namespace dsfs::detail {

/// Cuts a mono stream into pieces, and gives each to a place of its own on the placer's inputs. Nothing is
/// delayed, and the inputs together have the stream's energy times the square of `gain`.
Stream piece_stream(const Stream& mono, const Placer& placer, double gain, std::uint64_t seed);

}  // namespace dsfs::detail
