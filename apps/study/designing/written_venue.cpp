#include "apps/study/core/resolve.hpp"
#include "apps/study/core/venue_file.hpp"
#include "apps/study/designing/designing.hpp"

namespace dsfs::designer {

WrittenVenue write_venue(const Study& study) {
  const app::Venue venue = app::resolve(study);
  return {app::venue_text(venue, true), app::warnings_lost_in_writing(venue)};
}

}  // namespace dsfs::designer
