#include "libdsfs/math/linear_algebra.hpp"

#include <Eigen/Eigenvalues>

namespace dsfs::detail {

SymmetricEigen symmetric_eigen(const Eigen::MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  return {solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse()};
}

}  // namespace dsfs::detail
