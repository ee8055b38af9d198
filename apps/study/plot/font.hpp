#pragma once

#include <cairo.h>

namespace dsfs::app {

/// DejaVu Sans, which is built in so that figures look the same on every system. It lives for good.
cairo_font_face_t* font_face(bool bold);

}  // namespace dsfs::app
