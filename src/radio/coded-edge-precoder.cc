// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-precoder.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>
#include <complex>

namespace ns3::codededge
{

Precoder
ComputePrecoder(const ComplexMatrix& channel)
{
    using Dense =
        Eigen::Matrix<std::complex<double>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    const auto users = static_cast<Eigen::Index>(channel.GetRows());
    const auto nodes = static_cast<Eigen::Index>(channel.GetCols());
    const Eigen::Map<const Dense> h(channel[0], users, nodes);
    Precoder precoder{ComplexMatrix(channel.GetCols(), channel.GetRows())};
    const Eigen::LLT<Dense> gram(h.lazyProduct(h.adjoint()));
    if (gram.info() != Eigen::Success)
    {
        return precoder;
    }
    Eigen::Map<Dense> beams(precoder.beams[0], nodes, users);
    beams = gram.solve(h).adjoint(); // the pseudo-inverse
    precoder.receivedPower = 1 / beams.rowwise().squaredNorm().maxCoeff();
    beams *= std::sqrt(precoder.receivedPower);
    return precoder;
}

} // namespace ns3::codededge
