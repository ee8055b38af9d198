#pragma once

#include "apps/study/core/value.hpp"

// Options that --only confines to some groups.
namespace dsfs::app {

inline constexpr std::array scoped_options{"--source", "--length",        "--directivity",
                                           "--aim",    "--aim-elevation", "--raise"};

/// The group of a plan's loudspeakers while it is made, which keeps them apart from those of an earlier plan.
inline constexpr const char* new_group = "the new loudspeakers";

/// Moves the scoped options to the study's earlier scopes, so that they stay with the groups that they were
/// for.
void close_scope(Study& study);

inline bool has_scopes(const Study& study) {
  return !study.only.empty() || !study.earlier_scopes.empty() || study.aims_across;
}

/// For a self-contained study: the same one with each scoped option written into its loudspeakers.
Study with_scopes_applied(Study study);

}  // namespace dsfs::app
