#include "libdsfs/math/linear_algebra.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include "libdsfs/math/minimise.hpp"

namespace dsfs::detail {

SymmetricEigen symmetric_eigen(const Eigen::MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  return {solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse()};
}

// The shortest z with [A, ridge I] z = b starts with x.
Eigen::VectorXd ridge_solution(const Eigen::MatrixXd& a, const Eigen::VectorXd& b, double ridge) {
  const Eigen::Index rows = a.rows();
  Eigen::MatrixXd stacked(a.cols() + rows, rows);
  stacked << a.transpose(), ridge * Eigen::MatrixXd::Identity(rows, rows);
  const Eigen::HouseholderQR<Eigen::MatrixXd> qr(stacked);
  Eigen::VectorXd z = Eigen::VectorXd::Zero(stacked.rows());
  for (Eigen::Index i = 0; i < rows; ++i)
    z[i] = (b[i] - qr.matrixQR().col(i).head(i).dot(z.head(i))) / qr.matrixQR()(i, i);
  z = qr.householderQ() * z;
  return z.head(a.cols());
}

Eigen::VectorXd non_negative_solution(const Eigen::MatrixXd& a, const Eigen::VectorXd& b, double ridge,
                                      const Eigen::VectorXd& start) {
  Eigen::VectorXd solution = start;
  const auto cost = [&](std::span<const double> values, std::span<double> gradient) {
    const Eigen::VectorXd x = Eigen::Map<const Eigen::VectorXd>(values.data(), a.cols());
    const Eigen::VectorXd misfit = a * x - b;
    for (Eigen::Index i = 0; i < std::ssize(gradient); ++i)
      gradient[i] = 2 * (a.col(i).dot(misfit) + ridge * ridge * (x[i] - start[i]));
    return misfit.squaredNorm() + ridge * ridge * (x - start).squaredNorm();
  };
  minimise(cost, std::span(solution.data(), solution.size()),
           {.method = Search::gradient, .low = 0, .most_evaluations = 2000});
  return solution;
}

Eigen::MatrixXd inner_products(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return a.transpose() * b;
}

}  // namespace dsfs::detail
