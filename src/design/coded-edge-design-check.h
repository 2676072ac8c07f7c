// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-code.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// Returns an error message if the design's parameters and lists are inconsistent, or else "".
std::string FindMalformation(const Design& design);

/// Returns an error message if some coalition of `colluders` nodes may learn about x, or else "".
std::string FindLeak(const Design& design, uint32_t colluders, const Field& field);

/// Returns the message that Design::Check would throw, or "".
std::string FindFault(const Design& design, const Scenario& scenario);

/// The same for a well-formed design in a given field.
std::string FindFaultInField(const Design& design, const Scenario& scenario, const Field& field);

/// Tells whether the results of some nodes suffice for a round to finish.
class FinishTest
{
  public:
    FinishTest(const Design& design, const Field& field);

    bool CanFinish(const std::vector<uint32_t>& liveNodes);
    bool CanFinishWithAllNodes();

    /// The row blocks of W x that the last test left undetermined.
    std::vector<uint32_t> ListUndetermined() const;

  private:
    Code m_code;
    std::unique_ptr<Decoder> m_decoder;
    uint32_t m_wait;
    uint32_t m_awaited;
    std::vector<size_t> m_resultsOfBlock;
};

} // namespace ns3::codededge
