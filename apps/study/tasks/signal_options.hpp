#pragma once

#include "apps/study/tasks/options.hpp"

// The options that say what a rendering plays.
namespace dsfs::app {

Options signal_options(const std::string& length_help);
RenderSettings render_settings(const Arguments& arguments, Range seconds, Range rate_hz);

}  // namespace dsfs::app
