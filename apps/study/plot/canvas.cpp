#include "apps/study/plot/canvas.hpp"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <cairo.h>

#include <algorithm>
#include <array>
#include <map>

#include "apps/study/plot/font.hpp"
#include "apps/study/plot/png.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::app {
namespace {

using Picture = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

constexpr double image_pixels_per_point = 1.6;

cairo_status_t append_bytes(void* text, const unsigned char* bytes, unsigned length) {
  static_cast<std::string*>(text)->append(reinterpret_cast<const char*>(bytes), length);
  return CAIRO_STATUS_SUCCESS;
}

void check(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw Error(std::string("cannot draw a figure: ") + cairo_status_to_string(status));
}

Picture copy_of(const Picture& picture) {
  const int rows = cairo_image_surface_get_height(picture.get());
  Picture copy(
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, cairo_image_surface_get_width(picture.get()), rows),
      cairo_surface_destroy);
  check(cairo_surface_status(copy.get()));
  std::copy_n(cairo_image_surface_get_data(picture.get()),
              rows * cairo_image_surface_get_stride(picture.get()), cairo_image_surface_get_data(copy.get()));
  return copy;
}

/// Cairo counts these ids over all threads. Counting them per file makes a figure's bytes repeatable.
std::string renumber_ids(const std::string& svg) {
  std::map<std::string_view, std::size_t> numbers;
  std::string result;
  std::size_t copied = 0;
  for (std::size_t at = 0; (at = svg.find_first_of("\"#", at)) != std::string::npos;) {
    const std::string_view rest = std::string_view(svg).substr(++at);
    for (const std::string_view kind : {"image", "surface", "source-"}) {
      if (!rest.starts_with(kind)) continue;
      const std::string_view id = rest.substr(0, rest.find_first_not_of("0123456789", kind.size()));
      if (id == kind) continue;
      result.append(svg, copied, at + kind.size() - copied);
      result += std::to_string(numbers.try_emplace(id, numbers.size()).first->second);
      copied = at + id.size();
    }
  }
  return result.append(svg, copied);
}

}  // namespace

struct Canvas::State {
  std::string bytes;
  bool raster = false;
  bool svg = false;
  Picture surface{nullptr, cairo_surface_destroy};
  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context{nullptr, cairo_destroy};

  [[nodiscard]] cairo_t* with_colour(Colour colour) const {
    cairo_set_source_rgb(context.get(), colour.red, colour.green, colour.blue);
    return context.get();
  }
  void trace(const Path& path) const {
    cairo_new_path(context.get());
    for (const Vec2& point : path)
      cairo_line_to(context.get(), std::clamp(point.x, -1e5, 1e5), std::clamp(point.y, -1e5, 1e5));
  }
};

Canvas::Canvas(const std::string& format, double width, double height) : state_(std::make_unique<State>()) {
  State& state = *state_;
  state.raster = format == "png";
  state.svg = format == "svg";
  const double scale = state.raster ? std::min(2.4, 2600 / std::max(width, height)) : 1;
  if (state.raster) {
    state.surface.reset(cairo_image_surface_create(CAIRO_FORMAT_RGB24, static_cast<int>(width * scale),
                                                   static_cast<int>(height * scale)));
  } else {
    const auto create = state.svg ? cairo_svg_surface_create_for_stream : cairo_pdf_surface_create_for_stream;
    state.surface.reset(create(append_bytes, &state.bytes, width, height));
  }
  state.context.reset(cairo_create(state.surface.get()));
  cairo_t* context = state.with_colour(white);
  cairo_scale(context, scale, scale);
  cairo_paint(context);
  cairo_set_line_join(context, CAIRO_LINE_JOIN_ROUND);
  cairo_font_options_t* options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  // Cairo keeps the hinting of a font's first use, and each format has its own default.
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_set_font_options(context, options);
  cairo_font_options_destroy(options);
}

Canvas::~Canvas() = default;

void Canvas::stroke(const Path& path, const Pen& pen) {
  cairo_t* context = state_->with_colour(pen.colour);
  const std::array dashes{pen.dash == Dash::dashed ? 5.0 : 1.5, 2.5};
  cairo_set_dash(context, dashes.data(), pen.dash == Dash::solid ? 0 : 2, 0);
  cairo_set_line_width(context, pen.width);
  state_->trace(path);
  cairo_stroke(context);
}

void Canvas::fill(const Path& path, Colour colour, double opacity) {
  cairo_t* context = state_->context.get();
  cairo_set_source_rgba(context, colour.red, colour.green, colour.blue, opacity);
  cairo_set_fill_rule(context, CAIRO_FILL_RULE_EVEN_ODD);
  state_->trace(path);
  cairo_fill(context);
  cairo_set_fill_rule(context, CAIRO_FILL_RULE_WINDING);
}

void Canvas::dot(Vec2 centre, double radius, Colour colour, bool outlined) {
  if (std::abs(centre.x) > 1e5 || std::abs(centre.y) > 1e5) return;
  if (outlined) dot(centre, radius + 0.6, ink, false);
  cairo_t* context = state_->with_colour(colour);
  cairo_new_path(context);
  cairo_arc(context, centre.x, centre.y, radius, 0, 2 * detail::pi);
  cairo_fill(context);
}

double Canvas::text_width(const std::string& text, const TextStyle& style) {
  cairo_t* context = state_->context.get();
  cairo_set_font_face(context, font_face(style.bold));
  cairo_set_font_size(context, style.size);
  cairo_text_extents_t extents{};
  cairo_text_extents(context, detail::printable(text).c_str(), &extents);
  return extents.x_advance;
}

void Canvas::text(const std::string& text, Vec2 position, const TextStyle& style) {
  const double width = text_width(text, style);  // Also selects the font.
  cairo_t* context = state_->with_colour(style.colour);
  cairo_save(context);
  cairo_translate(context, position.x, position.y);
  if (!style.upright) cairo_rotate(context, -detail::pi / 2);
  cairo_move_to(context, -style.anchor * width, 0.36 * style.size);
  cairo_show_text(context, detail::printable(text).c_str());
  cairo_restore(context);
}

void Canvas::image(Box box, const std::function<Colour(Vec2)>& colour_at) {
  const auto columns = static_cast<int>(std::ceil(box.width * image_pixels_per_point));
  const auto rows = static_cast<int>(std::ceil(box.height * image_pixels_per_point));
  const Picture picture(cairo_image_surface_create(CAIRO_FORMAT_RGB24, columns, rows), cairo_surface_destroy);
  check(cairo_surface_status(picture.get()));
  const auto level = [](double value) { return static_cast<std::uint32_t>(255.999 * value); };
  for (int row = 0; row < rows; ++row) {
    auto* pixels = reinterpret_cast<std::uint32_t*>(cairo_image_surface_get_data(picture.get()) +
                                                    row * cairo_image_surface_get_stride(picture.get()));
    for (int column = 0; column < columns; ++column) {
      const Colour colour = colour_at(
          {box.left + (column + 0.5) / columns * box.width, box.top + (row + 0.5) / rows * box.height});
      pixels[column] = level(colour.red) << 16 | level(colour.green) << 8 | level(colour.blue);
    }
  }
  cairo_surface_mark_dirty(picture.get());
  if (state_->svg) {
    auto* png = new std::string(encode_png(copy_of(picture).get()));  // The surface frees it.
    check(cairo_surface_set_mime_data(
        picture.get(), CAIRO_MIME_TYPE_PNG, reinterpret_cast<const unsigned char*>(png->data()), png->size(),
        [](void* owned) { delete static_cast<std::string*>(owned); }, png));
  }
  cairo_t* context = state_->context.get();
  cairo_save(context);
  cairo_translate(context, box.left, box.top);
  cairo_scale(context, box.width / columns, box.height / rows);
  cairo_set_source_surface(context, picture.get(), 0, 0);
  cairo_paint(context);
  cairo_restore(context);
}

void Canvas::clipped(Box box, const std::function<void()>& draw) {
  cairo_t* context = state_->context.get();
  cairo_save(context);
  state_->trace(outline(box));
  cairo_clip(context);
  draw();
  cairo_restore(context);
}

std::string Canvas::finish() {
  check(cairo_status(state_->context.get()));
  if (state_->raster) state_->bytes = encode_png(state_->surface.get());
  cairo_surface_finish(state_->surface.get());
  check(cairo_surface_status(state_->surface.get()));
  return state_->svg ? renumber_ids(state_->bytes) : std::move(state_->bytes);
}

Path outline(Box box) {
  const double right = box.left + box.width;
  const double bottom = box.top + box.height;
  return {{box.left, box.top}, {right, box.top}, {right, bottom}, {box.left, bottom}, {box.left, box.top}};
}

}  // namespace dsfs::app
