#pragma once

#include <array>
#include <string>

namespace dsfs {

enum class SourceModel {
  point,  ///< beta = 1.
  line,   ///< beta = 1/2, from a vertical line. Loudspeakers over 15 degrees off the horizon stay points.
  tangent_line,  ///< beta = 1/2, from a horizontal line that is tangent to the ring.
  plane,         ///< beta = 0, from the direction in which the origin sees the loudspeaker.
  column  ///< A straight line of elements along the loudspeaker's own up axis, whose waves add coherently.
};

/// For the octaves from 250 Hz to 8 kHz. Values are linear over log f between them, and held beyond the ends.
using OctaveValues = std::array<double, 6>;

/// A path that is copied as a pointer, so that what holds it can be a constant. Each distinct one is kept for
/// good.
class FileName {
 public:
  constexpr FileName() = default;
  FileName(const std::string& path);
  FileName(const char* path) : FileName(std::string(path)) {}

  [[nodiscard]] std::string text() const { return path_ != nullptr ? *path_ : ""; }
  bool operator==(const FileName&) const = default;

 private:
  const std::string* path_ = nullptr;
};

/// How a loudspeaker's power falls off its axis. docs/model.md has the formulas.
struct Directivity {
  enum class Kind { first_order, indices, coverage, balloon };

  Kind kind = Kind::first_order;
  double omni_share = 1;      ///< For `first_order`, a in the amplitude a + (1 - a) cos(angle).
  OctaveValues index_db{};    ///< For `indices`, from 0 to 30.
  double horizontal_deg = 0;  ///< For `coverage`, a data sheet's -6 dB angles.
  double vertical_deg = 0;
  FileName file;  ///< For `balloon`, a file or a folder in a format of docs/loudspeakers.md.

  bool operator==(const Directivity&) const = default;
};

/// The medians of 96 public measurements, mostly of hi-fi loudspeakers and monitors.
inline constexpr Directivity typical_directivity{.kind = Directivity::Kind::indices,
                                                 .index_db = {1.6, 3.3, 5.6, 7.6, 7.4, 8.3}};

}  // namespace dsfs
