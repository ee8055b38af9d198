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

/// The x that minimises |A x - b|^2 + ridge^2 |x|^2. Made for a wide A, and stable for a tiny ridge.
Eigen::VectorXd ridge_solution(const Eigen::MatrixXd& a, const Eigen::VectorXd& b, double ridge);

/// The x >= 0 that minimises |A x - b|^2 + ridge^2 |x - start|^2.
Eigen::VectorXd non_negative_solution(const Eigen::MatrixXd& a, const Eigen::VectorXd& b, double ridge,
                                      const Eigen::VectorXd& start);

/// A^T B.
Eigen::MatrixXd inner_products(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

}  // namespace dsfs::detail
