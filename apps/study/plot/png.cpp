#include "apps/study/plot/png.hpp"

#include <png.h>

#include <cstdint>
#include <vector>

#include "dsfs/error.hpp"

namespace dsfs::app {

std::string encode_png(cairo_surface_t* image) {
  cairo_surface_flush(image);
  const int width = cairo_image_surface_get_width(image);
  const int height = cairo_image_surface_get_height(image);
  std::vector<png_byte> rgb(std::size_t{3} * width * height);
  png_byte* next = rgb.data();
  for (int row = 0; row < height; ++row) {
    const auto* pixels = reinterpret_cast<const std::uint32_t*>(cairo_image_surface_get_data(image) +
                                                                row * cairo_image_surface_get_stride(image));
    for (int column = 0; column < width; ++column) {
      for (const int shift : {16, 8, 0}) *next++ = static_cast<png_byte>(pixels[column] >> shift);
    }
  }
  png_image header{.version = PNG_IMAGE_VERSION,
                   .width = static_cast<png_uint_32>(width),
                   .height = static_cast<png_uint_32>(height),
                   .format = PNG_FORMAT_RGB,
                   .flags = PNG_IMAGE_FLAG_FAST};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&header, bytes.data(), &size, 0, rgb.data(), 0, nullptr) == 0)
    throw Error(std::string("cannot encode a figure: ") + header.message);
  return bytes.substr(0, size);
}

}  // namespace dsfs::app
