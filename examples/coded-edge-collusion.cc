// SPDX-License-Identifier: GPL-2.0-only

// What colluding nodes learn: k - 1 shares fit every input equally, and k shares reveal it.

#include "ns3/coded-edge-module.h"
#include "ns3/random-variable-stream.h"

#include <algorithm>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <vector>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

constexpr uint32_t PRIME = 11;
constexpr uint32_t SHARES = 5;
constexpr uint32_t THRESHOLD = 3;

std::vector<Symbol>
MakeShares(const Shamir& shamir, Symbol input, Symbol firstMask, Symbol secondMask)
{
    SymbolMatrix shares;
    shamir.Share({{input}, {firstMask}, {secondMask}}, shares);
    return shares.GetEntries();
}

/// Counts the choices of masks with which `input` gives the first `shareCount` observed shares.
int
CountConsistentMasks(const Shamir& shamir,
                     Symbol input,
                     const std::vector<Symbol>& observed,
                     uint32_t shareCount)
{
    int count = 0;
    for (Symbol masks = 0; masks < Symbol{PRIME} * PRIME; ++masks)
    {
        const std::vector<Symbol> shares = MakeShares(shamir, input, masks / PRIME, masks % PRIME);
        count +=
            std::equal(observed.begin(), observed.begin() + shareCount, shares.begin()) ? 1 : 0;
    }
    return count;
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t input = 7;
    Options options("coded-edge-collusion", "Counts the inputs that fit a coalition's shares.");
    options.AddCount("input", "the private symbol", input, 0, PRIME - 1);
    options.Parse(argc, argv);

    const Shamir shamir(Field(PRIME), SHARES, THRESHOLD);
    const auto random = CreateObject<UniformRandomVariable>();
    const Symbol firstMask = random->GetInteger(0, PRIME - 1);
    const std::vector<Symbol> observed =
        MakeShares(shamir, input, firstMask, random->GetInteger(0, PRIME - 1));

    std::cout << "The input " << input << " is shared with threshold " << THRESHOLD
              << " in a field of " << PRIME
              << " elements.\nChoices of masks that fit a coalition's shares, for each possible "
                 "input:\n\ninput   ";
    for (Symbol candidate = 0; candidate < PRIME; ++candidate)
    {
        std::cout << std::setw(3) << candidate;
    }
    for (uint32_t shareCount = 1; shareCount <= THRESHOLD; ++shareCount)
    {
        std::cout << "\n" << shareCount << (shareCount == 1 ? " share " : " shares");
        for (Symbol candidate = 0; candidate < PRIME; ++candidate)
        {
            std::cout << std::setw(3)
                      << CountConsistentMasks(shamir, candidate, observed, shareCount);
        }
    }
    std::cout << "\n\nThree shares give it away: "
              << shamir.Reconstruct({0, 1, 2}, {{observed[0]}, {observed[1]}, {observed[2]}})[0]
              << "\n";
}
