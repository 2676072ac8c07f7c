// SPDX-License-Identifier: GPL-2.0-only

// The fields of a report that restate others in real units, or compare with the alternatives.

#pragma once

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-rates.h"

#include <cstdint>

namespace ns3::codededge
{

/// The mean seconds of one generation.
struct GenerationTimes
{
    double firstToken;
    double total;
    uint64_t tokenCount;

    /// One user's rate after the first token; NO_ESTIMATE if there is no other token.
    double GetTokenRate() const;
};

/// The keys "tokens", "timeToFirstToken" and "tokensPerSecond" of a report's "generation".
Json ToJson(const GenerationTimes& times);

/// Completes "scenario", sets "alternatives", and calls AddDerivedFields.
void AddRealUnits(Json& report,
                  const Scenario& scenario,
                  const Rates& rates,
                  const Field& field,
                  const Alternatives& alternatives);

/// Sets "seconds" and "privacy.holds" from the other fields.
void AddDerivedFields(Json& report);

/// A report's "scenario" without the derived rates, and without the defaults of the settings that
/// earlier releases lack. It is the same for one point of optimize, whichever release wrote it.
Json GetCanonicalScenario(const Json& report);

} // namespace ns3::codededge
