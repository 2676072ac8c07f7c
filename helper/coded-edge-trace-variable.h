// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/random-variable-stream.h"
#include "ns3/rng-stream.h"

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// Independent draws from measured values, each equally likely.
class TraceVariable : public RandomVariableStream
{
  public:
    explicit TraceVariable(std::vector<double> values)
        : m_values(std::move(values))
    {
    }

    /// A separate TypeId keeps an edge node from copying it by its attributes.
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::codededge::TraceVariable")
                                      .SetParent<RandomVariableStream>()
                                      .SetGroupName("CodedEdge");
        return tid;
    }

    double GetValue() override
    {
        const double draw = IsAntithetic() ? 1 - Peek()->RandU01() : Peek()->RandU01();
        return m_values[static_cast<size_t>(draw * static_cast<double>(m_values.size()))];
    }

    uint32_t GetInteger() override
    {
        return static_cast<uint32_t>(GetValue());
    }

  private:
    std::vector<double> m_values;
};

} // namespace ns3::codededge
