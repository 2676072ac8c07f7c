// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"

#include <complex>

namespace ns3::codededge
{

using ComplexMatrix = Matrix<std::complex<double>>;

/// Zero-forcing beams that give every user the same amplitude, with no node above a power of 1.
struct Precoder
{
    ComplexMatrix beams;    ///< a row per node and a column per user
    double receivedPower{}; ///< at each user; 0 if the channel is singular
};

/// The channel has a row per user and a column per node, and no more users than nodes.
Precoder ComputePrecoder(const ComplexMatrix& channel);

} // namespace ns3::codededge
