#include "libdsfs/layout/places.hpp"

#include <algorithm>
#include <utility>

#include "libdsfs/layout/bs2051.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// Likelier meanings go first.
std::vector<int> by_names(const std::vector<std::string>& labels, std::vector<int> free,
                          const Layout& layout) {
  std::vector<int> found(layout.loudspeakers.size(), -1);
  for (const std::size_t rank : {0, 1}) {
    for (std::size_t l = 0; l < found.size(); ++l) {
      const std::vector<Role> roles = roles_of(layout.loudspeakers[l].name);
      if (found[l] >= 0 || rank >= roles.size()) continue;
      const auto partner = std::find_if(free.begin(), free.end(), [&](int i) {
        const std::vector<Role> stated = roles_of(labels[i]);
        return !stated.empty() && stated.front() == roles[rank];
      });
      if (partner == free.end()) continue;
      found[l] = *partner;
      free.erase(partner);
    }
  }
  return free.empty() ? found : std::vector<int>{};
}

/// Swaps pairs while that lowers the summed squares of the angles.
std::vector<int> by_directions(const std::vector<std::string>& labels, std::vector<int> found,
                               const Layout& layout) {
  constexpr double farthest_deg = 41;
  std::vector<Vec3> nominal(labels.size());
  for (const int i : found) {
    const std::vector<Role> roles = roles_of(labels[i]);
    const auto direction = bs2051_direction(labels[i]);
    if (!direction && roles.empty()) return {};
    nominal[i] = direction ? *direction : bs2051_direction(label_of(roles.front())).value();
  }
  const auto gap_deg = [&](std::size_t l, int i) {
    return angle_between_deg(layout.loudspeakers[l].position_m, nominal[i]);
  };
  for (bool swapped = true; std::exchange(swapped, false);) {
    for (std::size_t l = 0; l < found.size(); ++l) {
      for (std::size_t m = 0; m < l; ++m) {
        if (square(gap_deg(l, found[m])) + square(gap_deg(m, found[l])) + 1e-6 >=
            square(gap_deg(l, found[l])) + square(gap_deg(m, found[m])))
          continue;
        std::swap(found[l], found[m]);
        swapped = true;
      }
    }
  }
  for (std::size_t l = 0; l < found.size(); ++l) {
    if (gap_deg(l, found[l]) > farthest_deg) return {};
  }
  return found;
}

}  // namespace

std::vector<int> match_places(const std::vector<std::string>& labels, const Layout& layout) {
  std::vector<int> wanted;
  for (int i = 0; i < std::ssize(labels); ++i) {
    if (!is_subwoofer_label(labels[i])) wanted.push_back(i);
  }
  if (wanted.size() != layout.loudspeakers.size()) return {};
  const std::vector<int> named = by_names(labels, wanted, layout);
  return named.empty() ? by_directions(labels, wanted, layout) : named;
}

}  // namespace dsfs::detail
