#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "dsfs/geometry.hpp"

namespace dsfs::detail {

enum class Column {
  x,
  y,
  z,
  azimuth,
  elevation,
  zenith_angle,
  distance,
  channel,
  label,
  name,
  gain,
  beta,
  aim_azimuth,
  aim_elevation,
  directivity,
  source,
  length,
  delay,
  feed,
  group,
  roll,
  splay,
  max_spl,
  block,
  unknown
};

struct Heading {
  Column column = Column::unknown;
  std::string unit;  ///< As written, in lower case; may be empty.
  /// Where the heading says that its values grow. For an azimuth, the right means clockwise.
  std::optional<Vec3> towards;
};

/// Understands headings such as "azi", "Az (deg)", "X [m]", "pos_x_mm" and "Gain dB".
Heading parse_heading(std::string_view cell);

bool is_length(Column column);
bool is_unit(std::string_view word);

/// The value in metres, degrees, milliseconds or linear gain; nothing if the unit does not fit the column.
std::optional<double> to_base_unit(double value, const std::string& unit, Column column);

}  // namespace dsfs::detail
