#include "binaural/feeds/coherent_rows.hpp"

#include <algorithm>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

CoherentRows::CoherentRows(const Listener::Model& listener, std::deque<Couplings>& couplings)
    : poses_(listener.poses),
      table_(listener.cached<DirectionTable>()),
      response_table_(listener.cached<ResponseTable>()),
      couplings_(couplings),
      pose_offsets_deg_(poses_.count()),
      interferences_(couplings.size()),
      batch_{.run_length = poses_.run_length()} {
  for (int pose = 0; pose < poses_.count(); ++pose) pose_offsets_deg_[pose] = poses_.offset_deg(pose);
}

std::span<float> CoherentRows::sum(std::span<const Arrival> direct, double scale, double faced_deg) {
  for (std::size_t grid = 0; grid < interferences_.size(); ++grid)
    couplings_[grid].find(direct, scale, interferences_[grid]);
  set_independent(direct, scale, faced_deg);
  responses_.assign(direct.size() * pose_offsets_deg_.size(), nullptr);
  for (std::size_t grid = 0; grid < interferences_.size(); ++grid) {
    if (interferences_[grid].members.empty()) continue;
    list_heads(grid, direct, faced_deg);
    add_interfering(grid);
  }
  return rows_;
}

void CoherentRows::set_independent(std::span<const Arrival> direct, double scale, double faced_deg) {
  // Each loudspeaker has a bit for each grid, which is set where it is a member.
  const std::vector<BandGrid>& grids = response_table_.grids();
  const unsigned all_grids = (1U << grids.size()) - 1;
  std::vector<unsigned> memberships(direct.size());
  for (std::size_t grid = 0; grid < grids.size(); ++grid) {
    for (const int l : interferences_[grid].members) memberships[l] |= 1U << grid;
  }

  batch_.clear();
  for (const double start_deg : poses_.run_starts_deg()) {
    for (std::size_t l = 0; l < direct.size(); ++l) {
      if (memberships[l] == all_grids) continue;
      const std::span<float> band_factors =
          table_.add_coloured(direct[l], {.scale = scale, .yaw_deg = faced_deg + start_deg}, batch_);
      if (band_factors.empty()) continue;
      for (std::size_t grid = 0; grid < grids.size(); ++grid) {
        const bool is_member = (memberships[l] & 1U << grid) != 0;
        if (is_member)
          std::fill_n(&band_factors[grids[grid].first_band()], grids[grid].projections().size(), 0.0F);
      }
    }
    batch_.end_run();
  }
  sum_runs(table_.rows(), batch_, rows_);
}

void CoherentRows::list_heads(std::size_t grid, std::span<const Arrival> direct, double faced_deg) {
  const std::vector<int>& members = interferences_[grid].members;
  const std::size_t count = members.size();
  const std::size_t poses = pose_offsets_deg_.size();
  const int offset = response_table_.offset_of(grid);
  const int next_offset = response_table_.offset_of((grid + 1) % interferences_.size());
  heads_.resize((poses + 1) * count);
  for (std::size_t member = 0; member < count; ++member) {
    const int l = members[member];
    const std::span<const Word*> by_pose = std::span(responses_).subspan(l * poses, poses);
    if (by_pose.front() == nullptr) find_responses(direct[l].direction, faced_deg, by_pose);
    for (std::size_t pose = 0; pose < poses; ++pose) heads_[pose * count + member] = by_pose[pose] + offset;
    // While sum_pairs() works on the last pose, it fetches these into the cache.
    heads_[poses * count + member] = by_pose.front() + next_offset;
  }
}

void CoherentRows::add_interfering(std::size_t grid) {
  const Interference& sources = interferences_[grid];
  const int poses = poses_.count();
  const std::ptrdiff_t pose_floats = std::ssize(spectrum_parts) * sources.bins;
  spectra_.resize(poses * pose_floats);
  for (int pose = 0; pose < poses; ++pose)
    sum_pairs(sources, &heads_[pose * sources.members.size()], &spectra_[pose * pose_floats]);

  std::array<const float*, spectrum_parts.size()> parts{};
  for (std::size_t part = 0; part < parts.size(); ++part) parts.at(part) = &spectra_[part * sources.bins];
  project_bands(response_table_.grids()[grid].projections(), parts, rows_.data(),
                {.count = poses, .spectra_step = pose_floats, .row_step = table_.format().row_floats()});
}

void CoherentRows::find_responses(Vec3 direction, double faced_deg, std::span<const Word*> by_pose) {
  constexpr double turns_per_degree = 1.0 / 360;
  const double seen_deg = azimuth_deg(direction) - faced_deg;
  const double up_deg = elevation_deg(direction);
  for (std::size_t pose = 0; pose < by_pose.size(); ++pose)
    by_pose[pose] = response_table_.row_at((seen_deg - pose_offsets_deg_[pose]) * turns_per_degree, up_deg);
}

}  // namespace dsfs::detail
