#pragma once

#include "apps/study/tasks/options.hpp"

// The options that say what a rendering plays.
namespace dsfs::app {

Options signal_options(const std::string& length_help);
RenderSettings render_settings(const Arguments& arguments, Range seconds, Range rate_hz);
/// This counts as a use of --decorrelate, so it is only for a mono file.
Decorrelation decorrelation_of(const Arguments& arguments);
IdleOptions idle_signal_options();

}  // namespace dsfs::app
