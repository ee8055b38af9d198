#pragma once

#include <Eigen/Core>

// Eigen's decompositions are slow to compile, so they are instantiated once, behind these functions.
namespace dsfs::detail {

/// The largest value first, with the vectors as columns.
struct SymmetricEigen {
  Eigen::VectorXd values;
  Eigen::MatrixXd vectors;
};

SymmetricEigen symmetric_eigen(const Eigen::MatrixXd& matrix);

}  // namespace dsfs::detail
