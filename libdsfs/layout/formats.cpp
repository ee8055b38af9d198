#include "libdsfs/layout/formats.hpp"

#include <fmt/core.h>

#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {

Layout parse_layout(std::string_view bytes, const std::string& file) {
  Warnings warnings;
  const std::string text = decode_text(bytes, file, warnings);
  Layout layout = read_csv_layout(text, file);
  merge_warnings(layout.warnings, warnings);
  for (auto* group : {&layout.loudspeakers, &layout.subwoofers}) {
    for (Loudspeaker& loudspeaker : *group) {
      if (loudspeaker.name.size() > limits::name_bytes) {
        throw InputError(fmt::format("{}, channel {}: the name is over the limit of {} bytes", file,
                                     loudspeaker.channel, limits::name_bytes));
      }
      loudspeaker.name = printable(loudspeaker.name);
    }
  }
  return layout;
}

std::string format_layout(const Layout& layout, const std::filesystem::path& path, Warnings& /*warnings*/) {
  if (lower(path.extension().string()) == ".csv") return write_csv_layout(layout);
  throw InputError(quote(path.string()) + ": a layout is written as .csv");
}

}  // namespace dsfs::detail
