#include "binaural/cues/verdict.hpp"

namespace dsfs::detail {
namespace {

// The model's own errors, which docs/accuracy.md derives.
constexpr double ic_error = 0.05;
constexpr double ild_error_db = 0.25;
constexpr double grade_error = 10;

// These lie beyond every value, so that they bound nothing.
constexpr double below_any_cue = -1;
constexpr double above_any_grade = best_grade + 1;

}  // namespace

Verdict::Verdict(const ListenerSettings& listener, Leniency leniency)
    : most_ic_(listener.ic_jnd + static_cast<int>(leniency) * ic_error),
      most_ild_db_(listener.ild_jnd_db + static_cast<int>(leniency) * ild_error_db),
      least_envelopment_(least_direct_envelopment - static_cast<int>(leniency) * grade_error) {}

bool Verdict::can_surround(double density_factor) const { return surrounds(best_grade * density_factor); }

std::vector<Bounds> Verdict::sweet_bounds() const {
  return {{&MapPoint::ild_db, below_any_cue, most_ild_db_}, {&MapPoint::ic, below_any_cue, most_ic_}};
}

std::vector<Bounds> Verdict::enveloped_bounds() const {
  std::vector<Bounds> bounds = sweet_bounds();
  bounds.push_back({&MapPoint::direct_envelopment, least_envelopment_, above_any_grade});
  return bounds;
}

double Verdict::sweet_margin(double ic, double ild_db) const {
  constexpr double least_jnds = 1e-6;  // This keeps the logarithm finite.
  return -std::log(std::max({ic_in_jnds(ic), ild_in_jnds(ild_db), least_jnds}));
}

// Sparser sound needs a higher steady grade. Where hardly any seat could reach that, a search would follow
// its single best seat, so it seeks what steady sound needs instead.
double Verdict::steady_grade_to_seek(double density_factor) const {
  constexpr double highest_grade_in_reach = 90;
  const double needed = least_envelopment_ / density_factor;
  return needed > highest_grade_in_reach ? least_envelopment_ : needed;
}

// The grade is 100 / (1 + exp(-terms)), so the threshold's terms are its logit.
double Verdict::surround_margin_in_terms(double weighted_terms, double density_factor) const {
  const double threshold = steady_grade_to_seek(density_factor);
  return weighted_terms - std::log(threshold / (best_grade - threshold));
}

}  // namespace dsfs::detail
