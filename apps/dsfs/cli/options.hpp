#pragma once

#include "apps/dsfs/cli/command.hpp"
#include "dsfs/audio.hpp"

// The options that mean the same in every command, and what they build.
namespace dsfs::app {

using Options = std::vector<Option>;

Options operator+(Options first, const Options& second);
Options in_group(const std::string& group, Options options);
/// Those of `options` with these names.
Options only(const Options& options, const std::vector<std::string>& names);

Positional layout_positional(int most = 1);

Options scene_options();
LayoutSettings layout_settings(const Arguments& arguments);
Wfs wfs_settings(const Arguments& arguments, const std::string& ratio_option);
SceneSettings scene_settings(const Arguments& arguments);
Scene make_scene(const Arguments& arguments, const std::string& layout);

Options listener_options();
Head make_head(const std::string& name);
ListenerSettings listener_settings(const Arguments& arguments);
Listener make_listener(const Arguments& arguments);

Options map_options();
MapSettings map_settings(const Arguments& arguments, Warnings& warnings);

Options feeds_options();
/// Nothing without --feeds.
std::optional<FedScene> fed_scene(const Arguments& arguments, const Scene& scene);

Options signal_options(const std::string& length_help);
RenderSettings render_settings(const Arguments& arguments, Range seconds, Range rate_hz);

/// The values of a repeated option, or `defaults` without it.
std::vector<double> repeated_numbers(const Arguments& arguments, const std::string& name, Range range,
                                     const std::vector<double>& defaults);
Option axis_position_option();
/// The values of --x, which lie inside the unit shell.
std::vector<double> axis_positions(const Arguments& arguments);
/// The seats of --at.
std::vector<Vec3> seat_positions(const Arguments& arguments);

/// --json and --threads.
Options basic_options();
/// Those, with -o DIR and --outputs.
Options output_options();
/// The same where -o may also name a file.
Options folder_or_file_options(const std::string& help);

}  // namespace dsfs::app
