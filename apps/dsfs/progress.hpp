#pragma once

#include <chrono>
#include <string>

#include "dsfs/map.hpp"

namespace dsfs::app {

/// A bar on standard error, if that is a terminal and the work takes over half a second.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label) : label_(std::move(label)) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// Empty if nothing will be shown.
  Progress callback();

 private:
  void show(double done);

  std::string label_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_update_s_ = 0.5;
  bool shown_ = false;
};

}  // namespace dsfs::app
