#include "apps/study/plot/png.hpp"

#include <png.h>

#include <cstdint>
#include <cstring>
#include <memory>

#include "dsfs/error.hpp"

namespace dsfs::app {

std::string encode_png(cairo_surface_t* image) {
  cairo_surface_flush(image);
  const int width = cairo_image_surface_get_width(image);
  const int height = cairo_image_surface_get_height(image);
  // A pixel shrinks from four bytes to three, so none is overwritten before it is read.
  png_byte* const rgb = cairo_image_surface_get_data(image);
  png_byte* next = rgb;
  for (int row = 0; row < height; ++row) {
    const png_byte* const pixels = rgb + std::ptrdiff_t{row} * cairo_image_surface_get_stride(image);
    for (int column = 0; column < width; ++column) {
      std::uint32_t pixel = 0;
      std::memcpy(&pixel, pixels + sizeof pixel * column, sizeof pixel);
      for (const int shift : {16, 8, 0}) *next++ = static_cast<png_byte>(pixel >> shift);
    }
  }
  png_image header{.version = PNG_IMAGE_VERSION,
                   .width = static_cast<png_uint_32>(width),
                   .height = static_cast<png_uint_32>(height),
                   .format = PNG_FORMAT_RGB,
                   .flags = PNG_IMAGE_FLAG_FAST};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
  // Most of this buffer stays untouched, and so takes no memory.
  const auto bytes = std::make_unique_for_overwrite<char[]>(size);  // NOLINT(modernize-avoid-c-arrays)
  if (png_image_write_to_memory(&header, bytes.get(), &size, 0, rgb, 0, nullptr) == 0)
    throw Error(std::string("cannot encode a figure: ") + header.message);
  return {bytes.get(), size};
}

}  // namespace dsfs::app
