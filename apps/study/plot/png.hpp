#pragma once

#include <cairo.h>

#include <string>

namespace dsfs::app {

/// An RGB24 image surface as a PNG file, four times as fast as Cairo's own writer. It packs the pixels where
/// they are, which spoils the surface.
std::string encode_png(cairo_surface_t* image);

}  // namespace dsfs::app
