#pragma once

#include <functional>

#include "apps/study/core/value.hpp"

namespace dsfs::app {

/// A per-seat quantity, with all that tables, figures and reports need to know of it.
struct QuantityRow : Quantity {
  struct Contours {
    std::string label;
    std::vector<double> levels;
  };

  double (*of_seat)(const Seat&);
  std::string (*cell)(double);  ///< In map.csv.
  std::string title;
  std::string scale;    ///< The label of its colour bar.
  bool by_yaw = false;  ///< It is that of the worst yaw.
  /// Null for a flag, which has no coloured figure.
  std::function<Contours(const ListenerSettings&)> contours;
  std::string (*caption)(const Map&) = nullptr;  ///< Null if another row's figure shows it.
  int rank = 0;  ///< The report shows figures by rising rank, and the verdict, which has 0, first.
  double MapSummary::*mean = nullptr;
  bool needs_room = false;          ///< Without one, its figure would tell nothing new.
  bool widens_for_contour = false;  ///< Its contour is a threshold that the user may set beyond `high`.

  /// Returns the top of its figure's colours.
  [[nodiscard]] double high_for(const ListenerSettings& listener) const;
};

/// ", predicted within about ±12", or nothing where the map's grades are extrapolated.
std::string describe_grade_error(const Map& map);

/// Those that every seat has, in the order of map.csv, where new ones come last.
const std::vector<QuantityRow>& quantity_rows();
/// Those, and then any that only some scenes have.
std::vector<QuantityRow> quantity_rows_of(const Seat& seat);
/// The same for a map. Where a row has no range of its own, its colours and contours follow this map.
std::vector<QuantityRow> quantity_rows_of(const Map& map);
/// Any row, with the range that it has for no map in particular.
const QuantityRow& quantity_named(const std::string& name);
/// One of quantity_rows_of().
QuantityRow quantity_named(const std::string& name, const Map& map);

/// "104.2 dB on average and 98.7 dB at the quietest seat"
std::string describe_spl(const SplSummary& spl);

}  // namespace dsfs::app
