#include "apps/study/plot/font.hpp"

#include <cairo-ft.h>

#include <array>
#include <string_view>

#include "dsfs/error.hpp"

namespace dsfs::detail {
std::string_view embedded_font();
std::string_view embedded_bold_font();
}  // namespace dsfs::detail

namespace dsfs::app {

// Cairo locks a face while it uses it, but each needs a library of its own for that to be enough.
cairo_font_face_t* font_face(bool bold) {
  static constexpr auto load = [](std::string_view bytes) {
    FT_Library library = nullptr;
    FT_Face face = nullptr;
    if (FT_Init_FreeType(&library) != 0 ||
        FT_New_Memory_Face(library, reinterpret_cast<const FT_Byte*>(bytes.data()),
                           static_cast<FT_Long>(bytes.size()), 0, &face) != 0)
      throw Error("cannot load the font");
    return cairo_ft_font_face_create_for_ft_face(face, 0);
  };
  static const std::array faces{load(detail::embedded_font()), load(detail::embedded_bold_font())};
  return faces[bold ? 1 : 0];
}

}  // namespace dsfs::app
