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
      nullptr;  ///< Null for a flag, which has no coloured figure.
  std::string (*caption)(const MapSummary&) = nullptr;
  int rank = 0;  ///< Its figure's place in the report.
  double MapSummary::*mean = nullptr;
};

/// In the order of map.csv, where new ones come last.
const std::vector<QuantityRow>& quantity_rows();
const QuantityRow& quantity_named(const std::string& name);

}  // namespace dsfs::app
