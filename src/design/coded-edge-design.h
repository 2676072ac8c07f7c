// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-scenario.h"

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace ns3::codededge
{

struct LinearDesign;

/// How users decode the paper's codes; see docs/model.md.
enum class DecoderKind
{
    PEELING, ///< the paper's, by rows and columns
    RANK     ///< by linear algebra; decodes all that peeling does, and more
};

/// What one edge node holds, in the order in which it works. Indices count from 0.
struct NodeAssignment
{
    std::vector<uint32_t> blocks; ///< the blocks of W that it stores
    std::vector<uint32_t> shares; ///< the shares of x that it is sent

    bool operator==(const NodeAssignment& other) const = default;
};

/**
 * A code on the inputs, a code on W, who holds what, and the download rule. A helper or an
 * Evaluator takes one.
 *
 * Most designs come from MakePaperDesign, from MakeLinearDesign or from a file. One with the
 * paper's codes can also be written out. Here two nodes hold all of W and one share each:
 *
 * @code
 * Design design;
 * design.shares = design.threshold = 2;
 * design.nodes = {{.blocks = {0}, .shares = {0}}, {.blocks = {0}, .shares = {1}}};
 * Scenario scenario;
 * scenario.storage = 1;
 * design.Check(scenario);
 * design.Save("two-nodes.json");
 * @endcode
 */
struct Design
{
    /// 1 stops all nodes and then downloads. 2 downloads as results come. 3 may also code W.
    uint32_t scheme = 2;
    uint32_t shares = 1;      ///< n
    uint32_t threshold = 1;   ///< k, the number of shares that reveal an input
    uint32_t dataBlocks = 1;  ///< k', the row blocks of W
    uint32_t codedBlocks = 1; ///< n'; W is not coded where it equals k'
    uint32_t wait = 0;        ///< t, the results per block, copies included, that Scheme 1 awaits
    DecoderKind decoder = DecoderKind::PEELING; ///< matters only where W is coded
    std::vector<NodeAssignment> nodes{};        ///< one for each edge node

    /**
     * The rows and tasks of a linear design, and null for the paper's codes. The members above then
     * only describe it, with a threshold of 0, and must stay as MakeLinearDesign set them.
     */
    std::shared_ptr<const LinearDesign> linear = nullptr;

    /**
     * q, the number of finished nodes that the paper's baseline waits for, and 0 for any other
     * design. The baseline has its own download rule and decoding cost; see MakeHybridDesign.
     */
    uint32_t awaited = 0;

    /**
     * @param path a design file of version 1 or 2
     * @return the design, which is well-formed but not yet checked against a scenario
     * @throws Error naming the file and the fault
     */
    static Design Load(const std::string& path);

    /**
     * @param path receives a design file; an existing file is unchanged on failure
     * @throws Error if the design is malformed or the file cannot be written
     */
    void Save(const std::string& path) const;

    /**
     * Checks the design in GetDefaultField().
     * @param scenario gives the colluders and the storage
     * @throws Error with the reason if the design is malformed, leaks, exceeds the storage or
     * cannot finish
     */
    void Check(const Scenario& scenario) const;

    /// The same in another field. A helper does this for the field that it uses.
    void Check(const Scenario& scenario, const Field& field) const;

    /**
     * The field in which the design is checked and evaluated where none is named. For a linear
     * design it is GF(2^31 - 1), unless a coefficient is too large for that. Otherwise it is
     * GF(2^61 - 1).
     */
    Field GetDefaultField() const;

    /// The length of the longest share list, a.
    uint32_t GetSharesPerNode() const;

    bool operator==(const Design& other) const;
};

/**
 * The one decoding cost under which `designs` are compared: ERASURE if any of them is linear and
 * the scenario's cost is AUTO, and otherwise Scenario::GetDecodingCost.
 */
DecodingCost ResolveDecodingCost(const Scenario& scenario, const std::vector<Design>& designs);

} // namespace ns3::codededge
