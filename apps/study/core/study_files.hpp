#pragma once

#include <filesystem>

#include "apps/study/core/option_row.hpp"
#include "libdsfs/formats/audience.hpp"
#include "libdsfs/formats/formats.hpp"

// A study's layout and audience are parsed once, however many venues come from it.

/// Each part holds only while the study's field still has the value that it was parsed from.
struct dsfs::Study::Model {
  template <class Content>
  struct Parsed {
    std::string source;  ///< The value of the field.
    std::shared_ptr<const Content> content;
  };

  Parsed<detail::UnplacedLayout> layout;
  Parsed<detail::UnplacedAudience> audience;
  Warnings warnings;  ///< About what was dropped while the options were set.
};

namespace dsfs::app {

/// The study's `layout`, which the study then keeps. Throws InputError.
std::shared_ptr<const UnplacedLayout> parsed_layout(Study& study);

/// The corners of the study's `audience`, which the study then keeps. Null for the hull, a circle and a
/// rectangle. Throws InputError.
std::shared_ptr<const UnplacedAudience> parsed_audience(Study& study);

/// Gives `to` those parts that `from` has parsed and it has not.
void share_parsed(const Study& from, Study& to);

/// Keeps warnings with the study, so that every result that comes of it has them.
void keep_warnings(Study& study, const Warnings& warnings);

/// Gives the study the blocks that a venue file lists.
void set_audience_blocks(Study& study, std::vector<AudienceBlock> blocks);

/// Calls `use` with each path in the study's options, in its earlier scopes and in its list of loudspeakers.
void for_each_path(Study& study, const UsePath& use);

/// Gives what makes a path absolute, as it was meant while `folder` was the working directory.
UsePath anchored_in(const std::filesystem::path& folder);

}  // namespace dsfs::app
