#pragma once

#include "apps/study/core/value.hpp"

namespace dsfs::app {

/// Lays the options over the study, as the command line does over a venue file. Flags, keywords, --vary,
/// advice and the designer all change a study through this, and set_options() is its public form.
///
/// The options take effect in the order of their table. An --only among them confines only those that come
/// with it. Returns a warning for what a new room could not keep of the old one. Throws InputError.
Warnings override_options(Study& study, const TypedOptions& options);

}  // namespace dsfs::app
