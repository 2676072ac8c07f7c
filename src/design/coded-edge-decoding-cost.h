// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

namespace ns3::codededge
{

/// The paper's count of field operations to decode one word of an (n, k) Reed-Solomon code.
double CountWordOperations(double length, double dimension);

/// The field operations to solve for `rows` rows, each a combination of `terms` results.
double CountErasureOperations(double rows, double terms);

/// The field operations to decode the baseline, whose code on W has `expansion` coded rows for each
/// of `rows` data rows.
double CountBaselineOperations(double expansion, double rows, DecodingCost cost);

/// The field operations of a user's decoding. It ignores `design.nodes`.
double CountDecodingOperations(const Design& design, const Scenario& scenario);

/// The time that a user takes for `operations` field operations.
double GetOperationTime(const Scenario& scenario, double operations);

/// The time that a user takes for `multiplyAdds` multiply-adds in plain arithmetic.
double GetPlainTime(const Scenario& scenario, double multiplyAdds);

/// The same for a model's step between layers; 0 unless UserWork::ALL charges those.
double GetStepTime(const Scenario& scenario, double multiplyAdds);

/// The field operations for one symbol of a share that is a linear combination of `terms` vectors.
double CountShareOperations(double terms);

/// The time of CountDecodingOperations.
double GetDecodingTime(const Design& design, const Scenario& scenario);

} // namespace ns3::codededge
