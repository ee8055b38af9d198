// Any bytes are either refused with an InputError, or give a layout that every writer keeps or refuses.
#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/formats/audience.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/layout/doubts.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/playback/mixing.hpp"
#include "libdsfs/room/obj_format.hpp"

namespace {

using namespace dsfs;
using namespace dsfs::detail;

std::optional<Layout> read_if_usable(std::string_view bytes) try {
  Layout layout = parse_layout(bytes, "input");
  validate_layout(layout);
  warn_of_doubtful_frame(layout, {});
  // A scene refuses a silent layout, so none is ever written.
  const auto sounds = [](const Loudspeaker& one) { return one.gain > 0; };
  if (std::none_of(layout.loudspeakers.begin(), layout.loudspeakers.end(), sounds)) return std::nullopt;
  return layout;
} catch (const InputError&) {
  return std::nullopt;
}

void check_round_trip(const Layout& layout, const char* file) {
  Warnings warnings;
  std::string text;
  try {
    text = format_layout(layout, file, warnings);
  } catch (const InputError&) {
    return;
  }
  const Layout again = parse_layout(text, file);
  if (again.loudspeakers.size() != layout.loudspeakers.size()) throw std::logic_error(file);
  for (const Loudspeaker& one : layout.loudspeakers) {
    const auto is_same = [&](const Loudspeaker& other) {
      return other.channel == one.channel && other.name == one.name &&
             norm(other.position_m - one.position_m) < 1e-6;
    };
    if (std::none_of(again.loudspeakers.begin(), again.loudspeakers.end(), is_same))
      throw std::logic_error(file);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (const auto layout = read_if_usable(bytes); layout && layout->loudspeakers.size() < 100) {
    for (const char* file : {"again.csv", "again.json", "again.yaml"}) check_round_trip(*layout, file);
  }
  try {
    Warnings warnings;
    if (bytes.find_first_of("<\"@A") == 0)
      static_cast<void>(parse_balloon(bytes, "input").power({0, 0.6, 0.8}));
    if (bytes.starts_with("v ")) parse_obj(bytes, "input");
    if (size % 3 == 0) place_audience(read_audience(bytes, "input"), {});
    if (size % 3 == 1) parse_matrix(bytes, "input", 3, warnings);
    if (size % 3 == 2) parse_decoder(bytes, "input", warnings);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
