#pragma once

#include "apps/study/tasks/options.hpp"
#include "binaural/plan/stations.hpp"

// The options that say where advice and searches may put loudspeakers, and how they may aim them.
namespace dsfs::app {

/// --max-miss, --clearance and --avoid, which advice keeps to as well.
Options rule_options();
/// Those with --heights and --max-gain-db.
Options installation_options();
Option along_option();

// Each of these reads its options, which counts as their use.

double max_miss_deg_of(const Arguments& arguments);
/// Reads rule_options(). Any height is permitted.
InstallationRules rules_of(const Arguments& arguments, Warnings& warnings);
Interval heights_of(const Arguments& arguments);
double max_gain_db_of(const Arguments& arguments);
std::vector<Support> supports_of(const Arguments& arguments, Warnings& warnings);

}  // namespace dsfs::app
