#pragma once

#include "apps/study/core/venue.hpp"

namespace dsfs::app {

/// What a task needs of a venue.
struct Purpose {
  /// Without this, the audience is read only if loudspeakers aim across it or are curved for it.
  bool needs_audience = true;
  /// The study may then lack loudspeakers, and the options that came with its last --only describe the new
  /// ones.
  bool adds_loudspeakers = false;
};

/// Works out what a study means: reads its layout and its audience, places everything around the central
/// seat, and gives each loudspeaker what was said of its group. Throws InputError.
Venue resolve(Study study, Purpose purpose = {});

/// `when` ends the sentence "It has no effect …".
Warning idle_option_warning(const std::string& name, const std::string& when);

/// The part of a study that needs no layout.
Hearing hearing_of(const Study& study);

/// The venue that its study gives with these options laid over it. It reads no layout or audience file again.
/// Throws InputError.
Venue with_options(const Venue& venue, const TypedOptions& options);

/// Lets the study take what has been parsed for the venue, where it names the same layout or audience.
void reuse_files_of(const Venue& venue, Study& study);

/// The paths that the venue's study names.
std::vector<std::string> files_of(const Venue& venue);

/// Options with their values, as they would be typed.
using Settings = std::vector<std::pair<Option, std::string>>;

/// Every option that has a value in this study. Where it is not given and the loudspeakers have their own,
/// the value is theirs, or "mixed".
Settings settings_of(const Study& study, const Layout& layout);
/// The same for the venue's study.
Settings settings_of(const Venue& venue);

}  // namespace dsfs::app
