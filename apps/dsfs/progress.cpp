#include "apps/dsfs/progress.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "libdsfs/system/system.hpp"

namespace dsfs::app {

ProgressBar::~ProgressBar() {
  if (shown_) std::fputs("\r\033[K", stderr);
}

Progress ProgressBar::callback() {
  if (!system::errors_go_to_terminal()) return {};
  return [this](double done) { show(done); };
}

void ProgressBar::show(double done) {
  const double elapsed_s = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (elapsed_s < next_update_s_ || done <= 0) return;
  next_update_s_ = elapsed_s + 0.1;
  shown_ = true;
  constexpr int width = 30;
  const std::string bar(static_cast<std::size_t>(std::min(done, 1.0) * width), '#');
  fmt::print(stderr, "\r{} [{:<{}}] {:3.0f} %, {:.0f} s left\033[K", label_, bar, width, 100 * done,
             elapsed_s * (1 - done) / done);
}

}  // namespace dsfs::app
