#pragma once

#include <cmath>

#include "dsfs/listener.hpp"

namespace dsfs::detail {

struct EnvelopmentInputs {
  double ic = 0;          ///< The largest over all 12 yaws, whichever way the listener faces.
  double ild_rms_db = 0;  ///< Over the bands, at the yaw that is faced.
};

struct EnvelopmentModel {
  double offset = 0;
  double per_ic = 0;
  double per_ild_db = 0;
  double rms_error = 0;  ///< Of conditions that were left out of the fit, one at a time.

  [[nodiscard]] double grade(EnvelopmentInputs inputs) const {
    return 100 / (1 + std::exp(per_ic * inputs.ic + per_ild_db * inputs.ild_rms_db - offset));
  }
};

/// That of data/envelopment.txt, which dsfs-fit-envelopment writes.
const EnvelopmentModel& fitted_envelopment();

/// Warns if the listening test had nothing like this scene, this listener or a seat at this height.
Warnings check_envelopment(const Scene& scene, const ListenerSettings& listener, double height_m);
Warning extrapolation_warning(const std::string& reason);
/// For results that do not show the grade.
Warnings without_envelopment(Warnings warnings);

}  // namespace dsfs::detail
