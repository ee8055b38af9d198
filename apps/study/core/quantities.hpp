#pragma once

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
  Contours (*contours)(const ListenerSettings&) =
      nullptr;                                   ///< Null for a flag, which has no coloured figure.
  std::string (*caption)(const Map&) = nullptr;  ///< Null if another row's figure shows it.
  int rank = 0;  ///< The report shows figures by rising rank, and the verdict, which has 0, first.
  double MapSummary::*mean = nullptr;
  bool needs_room = false;  ///< Without one, its figure would tell nothing new.
};

/// ", predicted within about ±17", or nothing where the map's grades are extrapolated.
std::string describe_grade_error(const Map& map);

/// In the order of map.csv, where new ones come last.
const std::vector<QuantityRow>& quantity_rows();
const QuantityRow& quantity_named(const std::string& name);

}  // namespace dsfs::app
