#pragma once

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/venue.hpp"

// The options that --only can confine to some groups. A study has one open scope, which is its own fields,
// and perhaps earlier ones. Where several scopes give one option to a loudspeaker, the latest counts.
namespace dsfs::app {

/// Some groups of loudspeakers, and what was said of them.
struct Scope {
  std::vector<std::string> groups;      ///< All loudspeakers, if it is empty.
  Study values;                         ///< Only the fields of `given` mean something.
  std::vector<const OptionRow*> given;  ///< The options that it has a value for.
};

/// Moves the study's confinable options to its earlier scopes, so that they stay with the groups that they
/// were for.
void close_scope(Study& study);

/// The same study, with no value for any option that --only can confine.
Study without_confinable_options(Study study);

/// The earlier scopes, and last the open one. Their paths count from `folder`. Throws InputError.
std::vector<Scope> scopes_of(const Study& study, const std::filesystem::path& folder);

/// Whether any loudspeaker is to aim across the audience, or to be curved for it.
bool depend_on_audience(const std::vector<Scope>& scopes);

/// A step of resolve(): lifts the venue's loudspeakers, and gives them what the scopes say. A single scope
/// for all of them stays in the venue's settings instead, as far as those can hold it. `groups` has each
/// loudspeaker's group. With `adds_loudspeakers`, the open scope is only for those that a plan adds. Throws
/// InputError.
void apply_scopes(const std::vector<Scope>& scopes, const std::vector<std::string>& groups,
                  bool adds_loudspeakers, Venue& venue);

}  // namespace dsfs::app
