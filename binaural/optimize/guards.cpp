#include "binaural/optimize/guards.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// A smaller loss in the ear-height layer's share is put down to rounding.
constexpr double negligible_loss_of_layer = 1e-6;

bool keeps_envelopment(const MapSummary& before, const MapSummary& after) {
  return after.mean_envelopment >= before.mean_envelopment - most_envelopment_loss_points;
}

// A smooth summary only estimates what the full map will find. Its penalties therefore set in a reserve ahead
// of their guards.

double penalty_on_sweet_fraction(double before, double after) {
  constexpr double reserve = 0.01;
  // Smooth counting stays short of 1 even where every seat is sweet.
  constexpr double most_required = 0.9;
  constexpr double weight = 3;
  const double required = std::min(before + reserve, most_required);
  return weight * std::max(0.0, required - after);
}

double penalty_on_direct_share(double before, double after) {
  constexpr double reserve = 0.03;
  constexpr double required_part = kept_part_of_direct_share + reserve;
  constexpr double least_divisor = 1e-9;
  constexpr double weight = 10;
  const double kept_part = after / std::max(before, least_divisor);
  return weight * std::max(0.0, required_part - kept_part);
}

/// The layer's share is known exactly, so its penalty has no reserve, and starts with a step.
double penalty_on_layer(double loss) {
  constexpr double step = 0.05;
  constexpr double weight = 5;
  return loss > negligible_loss_of_layer ? step + weight * loss : 0;
}

}  // namespace

Guards::Guards(const GuardSet& chosen, const Scene& scene, const MapSummary& summary,
               std::vector<bool> is_in_layer)
    : chosen_(chosen), before_(summary) {
  if (chosen_.ear_height_layer) layer_.emplace(std::move(is_in_layer), loudspeaker_powers(scene));
}

void Guards::add_sample_of_unchanged(const MapSummary& sample) {
  before_.mean_direct_share = std::max(before_.mean_direct_share, sample.mean_direct_share);
}

bool Guards::allow_layout(const Scene& changed) const {
  return loss_of_layer(changed) <= negligible_loss_of_layer;
}

bool Guards::allow_result(const MapSummary& changed) const {
  if (chosen_.sweet_area && changed.sweet_fraction < before_.sweet_fraction) return false;
  if (chosen_.enveloped_area && changed.enveloped_fraction < before_.enveloped_fraction) return false;
  if (chosen_.mean_envelopment && !keeps_envelopment(before_, changed)) return false;
  return changed.mean_direct_share > kept_part_of_direct_share * before_.mean_direct_share;
}

double Guards::penalised(double score, const Scene& changed, const SmoothSummary& before,
                         const SmoothSummary& after) const {
  if (chosen_.sweet_area) score -= penalty_on_sweet_fraction(before.sweet_fraction, after.sweet_fraction);
  score -= penalty_on_direct_share(before.mean_direct_share, after.mean_direct_share);
  score -= penalty_on_layer(loss_of_layer(changed));
  return score;
}

double Guards::loss_of_layer(const Scene& changed) const {
  if (!layer_) return 0;
  return std::max(0.0, -layer_->growth_of_share(loudspeaker_powers(changed)));
}

// The penalty is quadratic in the shortfall, so that its slope has no step.
PenaltyWithSlope sweet_area_penalty(double before_db, double after_db) {
  constexpr double reserve_db = 0.1;
  constexpr double weight_per_db = 4;
  const double shortfall_db = std::max(0.0, before_db + reserve_db - after_db);
  return {.penalty_db = weight_per_db * square(shortfall_db),
          .relief_per_db = 2 * weight_per_db * shortfall_db};
}

Warnings check_envelopment_loss(const MapSummary& before, const MapSummary& after, Changed changed) {
  if (keeps_envelopment(before, after)) return {};
  const std::string finding =
      fmt::format("buy area at the cost of envelopment, whose mean falls from {:.0f} to {:.0f}",
                  before.mean_envelopment, after.mean_envelopment);
  const std::string message = changed == Changed::gains
                                  ? "the new gains " + finding + ". A smaller `max_gain_db` costs less"
                                  : "the changes " + finding;
  return {{code_of(WarningCode::envelopment_lowered), message}};
}

}  // namespace dsfs::detail
