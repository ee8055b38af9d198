#pragma once

#include "apps/study/plot/plot.hpp"
#include "dsfs/map.hpp"

// Zotter, Riedel, Gölles and Frank: Diffuse Sound Field Synthesis, arXiv:2402.11330.
namespace dsfs::app::paper {

struct Claim {
  enum Relation { about, above, below };
  std::string name;
  Relation relation = about;
  double paper = 0;
  double computed = 0;
  double tolerance = 0;  ///< For `about`.

  [[nodiscard]] bool agrees() const;
};

std::vector<Claim> claims(const Head& head, Warnings& warnings);

struct Exhibit {
  Figure figure;
  std::string caption;
};

/// Those that map a layout's field.
std::vector<Exhibit> layout_exhibits();
/// Those from closed forms, WFS and the cues.
std::vector<Exhibit> theory_exhibits(const Head& head);

}  // namespace dsfs::app::paper
