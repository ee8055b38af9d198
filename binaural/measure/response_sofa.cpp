#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "binaural/head/responses.hpp"
#include "binaural/measure/responses.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

using Measurement = ResponseSet::Measurement;

/// Keeps the seat from which the sources look most like the layout. Among equals, that is the one nearest to
/// the centre.
void keep_one_seat(ResponseSet& set, const Layout& layout, Vec3 center_m) {
  constexpr double same_seat_m = 0.15;  // A turning head moves a little.
  std::vector<Vec3> seats_m;
  for (const Measurement& one : set.measurements) {
    if (std::none_of(seats_m.begin(), seats_m.end(),
                     [&](Vec3 seat_m) { return norm(seat_m - one.seat_m) < same_seat_m; }))
      seats_m.push_back(one.seat_m);
    require_within(static_cast<double>(seats_m.size()), set.name + ", number of seats", {1, 1000});
  }
  if (seats_m.size() == 1) return;

  std::vector<std::pair<long, double>> ranks;
  for (const Vec3& seat_m : seats_m) {
    std::vector<double> gaps_deg(layout.loudspeakers.size(), 180);
    for (const Measurement& one : set.measurements) {
      for (std::size_t l = 0; l < gaps_deg.size() && norm(one.seat_m - seat_m) < same_seat_m; ++l)
        gaps_deg[l] =
            std::min(gaps_deg[l], angle_between_deg(one.direction, layout.loudspeakers[l].position_m));
    }
    ranks.emplace_back(std::lround(*std::max_element(gaps_deg.begin(), gaps_deg.end()) / 5),
                       norm(seat_m - center_m));
  }
  const Vec3 kept_m = seats_m[std::min_element(ranks.begin(), ranks.end()) - ranks.begin()];
  std::erase_if(set.measurements,
                [&](const Measurement& one) { return norm(one.seat_m - kept_m) >= same_seat_m; });
  set.warnings.push_back(
      {code_of(WarningCode::response_seat),
       fmt::format("{} holds {} seats. The one at {},{},{} is nearest to the layout's centre, and was taken",
                   set.name, seats_m.size(), format_number(kept_m.x, 2), format_number(kept_m.y, 2),
                   format_number(kept_m.z, 2))});
}

/// A head is usually turned equally far to both sides of the front.
void warn_of_other_front(ResponseSet& set, double front_deg) {
  Vec3 mean_view;
  double nearest_deg = 180;
  for (const Measurement& one : set.measurements) {
    mean_view = mean_view + (1 / static_cast<double>(set.measurements.size())) * unit_vector(one.view_deg);
    nearest_deg = std::min(nearest_deg, angle_between_deg(unit_vector(one.view_deg), unit_vector(front_deg)));
  }
  const bool turns = norm(mean_view) < 0.9999;
  if (!turns || (nearest_deg < 5 &&
                 (norm(mean_view) < 0.1 || angle_between_deg(mean_view, unit_vector(90 - front_deg)) > 20)))
    return;
  set.warnings.push_back(
      {code_of(WarningCode::response_front),
       fmt::format("{}: its head turns about the azimuth {:.0f}, but the front was taken to be at {:.0f}. {}",
                   set.name, azimuth_deg(mean_view), front_deg,
                   front_deg == 0 ? "If the file has y to the front, give `front: y`"
                                  : "Try it without `front: y`")});
}

/// The nearest direction. Where a turning head meets it several times, the one that faces the front.
std::size_t measurement_for(const Loudspeaker& one, const ResponseSet& set, double front_deg,
                            Warnings& warnings) {
  constexpr double near_deg = 5;
  const auto gap_deg = [&](const Measurement& m) { return angle_between_deg(m.direction, one.position_m); };
  const auto rank = [&](const Measurement& m) {
    return std::pair(gap_deg(m) > near_deg || std::abs(std::remainder(m.view_deg - front_deg, 360)) > 0.1,
                     gap_deg(m));
  };
  const auto best = std::min_element(set.measurements.begin(), set.measurements.end(),
                                     [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  const std::string finding =
      fmt::format("{}: the measured direction nearest to channel {} is {:.0f} degrees away", set.name,
                  one.channel, gap_deg(*best));
  if (one.gain > 0 && gap_deg(*best) > 3 * near_deg)
    throw InputError(finding + ", so its response is missing");
  if (one.gain > 0 && gap_deg(*best) > near_deg)
    warnings.push_back({code_of(WarningCode::response_direction), finding});
  return best - set.measurements.begin();
}

}  // namespace

RoomResponses read_sofa_responses(const std::filesystem::path& path, const Layout& layout,
                                  const LayoutSettings& frame) {
  constexpr std::size_t most_for_the_reference = 100;
  const double front_deg = frame.front == FrontAxis::y ? 90 : 0;
  ResponseSet set = read_sofa(path);
  drop_silent_directions(set);
  keep_one_seat(set, layout, frame.center_m);
  warn_of_other_front(set, front_deg);
  warn_if_mirrored(set);
  double earliest_s = HUGE_VAL;
  for (const Measurement& one : set.measurements)
    earliest_s = std::min({earliest_s, one.delay_s[0], one.delay_s[1]});

  RoomResponses responses{
      .rate_hz = static_cast<int>(std::lround(set.rate_hz)), .files = {path}, .warnings = set.warnings};
  std::map<std::size_t, int> places;
  const auto add = [&](std::size_t index) {
    if (places.contains(index)) return places.at(index);
    const Measurement& measurement = set.measurements[index];
    RoomResponse response;
    for (const int ear : {0, 1}) {
      response[ear].resize(std::lround(std::min(measurement.delay_s[ear] - earliest_s, 1.0) * set.rate_hz));
      response[ear].insert(response[ear].end(), set.response(measurement, ear).begin(),
                           set.response(measurement, ear).end());
    }
    const std::size_t length = std::min(response[0].size(), response[1].size());
    for (auto& ear : response) ear.resize(length);
    return places[index] = responses.add(std::move(response),
                                         fmt::format("{}, measurement {},", set.name, measurement.row + 1));
  };
  for (const Loudspeaker& one : layout.loudspeakers)
    responses.of_loudspeaker.push_back(add(measurement_for(one, set, front_deg, responses.warnings)));
  for (std::size_t i = 0; i < set.measurements.size();
       i += 1 + set.measurements.size() / most_for_the_reference)
    add(i);
  return responses;
}

}  // namespace dsfs::detail
