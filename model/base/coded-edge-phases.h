// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-round-record.h"

#include <array>

namespace ns3::codededge
{

struct NamedPhase
{
    const char* name;
    double PhaseTimes::* time;
};

/// The phases of a round in order, under the names that all reports use.
constexpr std::array<NamedPhase, 5> PHASES{{{"waiting", &PhaseTimes::waiting},
                                            {"upload", &PhaseTimes::upload},
                                            {"computation", &PhaseTimes::computation},
                                            {"download", &PhaseTimes::download},
                                            {"decoding", &PhaseTimes::decoding}}};

/// The time for which a round kept the system busy: all phases but the waiting.
inline double
GetServiceTime(const PhaseTimes& times)
{
    return times.upload + times.computation + times.download + times.decoding;
}

} // namespace ns3::codededge
