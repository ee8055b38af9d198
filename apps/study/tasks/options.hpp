#pragma once

#include "apps/study/core/map_run.hpp"
#include "apps/study/tasks/arguments.hpp"
#include "libdsfs/math/polygon.hpp"

// The options that mean the same in every command, and what they build.
namespace dsfs::app {

using Options = std::vector<Option>;

Options operator+(Options first, const Options& second);
Options in_group(const std::string& group, Options options);
/// Those of `options` with these names.
Options only(const Options& options, const std::vector<std::string>& names);

/// Each of the options with this clause.
IdleOptions idle(const Options& options, const std::string& when);
/// Where both have a clause for an option, the first one's counts.
IdleOptions operator+(IdleOptions first, IdleOptions second);

Task::Inputs layout_positional(int most = 1);

// Parts of the table of a study's options.
Options scene_options();
Options feeds_options();
Options listener_options();
Options map_options();

Option vary_option();
/// For tasks that play noise, whatever a venue file says.
void warn_of_unused_feeds(const Venue& venue, Warnings& warnings);
/// The venue for a search, which plays noise. That noise is as dense as the venue's feeds, if it has any.
Venue venue_for_search(const Arguments& arguments, Warnings& warnings);

/// The values of a repeated option, or `defaults` without it.
std::vector<double> repeated_numbers(const Arguments& arguments, const std::string& name, Range range,
                                     const std::vector<double>& defaults);
Option axis_position_option();
/// The values of --x, which lie inside the unit shell.
std::vector<double> axis_positions(const Arguments& arguments);
/// The seats of --at, on the raked floor.
std::vector<Vec3> seat_positions(const Arguments& arguments);

/// --json and --threads.
Options basic_options();
/// Those, with -o DIR and --outputs.
Options output_options();
/// The same where -o may also name a file.
Options folder_or_file_options(const std::string& help);

}  // namespace dsfs::app
