#pragma once

#include <set>

#include "apps/study/core/value.hpp"

namespace dsfs::app {

/// Lays the options over the study, as the command line does over a venue file. Flags, keywords, --vary,
/// advice and the designer all change a study through this, and set_options() is its public form.
///
/// An --only among the options confines only those that come with it. They take effect in the order of their
/// table, but those that are `varied` after the others. The study keeps a warning for whatever is dropped on
/// the way. Throws InputError.
void override_options(Study& study, const TypedOptions& options, const std::set<std::string>& varied = {});

}  // namespace dsfs::app
