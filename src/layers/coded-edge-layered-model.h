// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-patches.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

/**
 * A linear step of a model: one private round, in which the nodes multiply by the weights.
 *
 * A convolution or a sequence from ReadOnnx has a row of weights for each output channel, which
 * the nodes apply at many positions. Its input and output come channel by channel.
 */
struct Layer
{
    std::string name;
    RealMatrix weights;
    /// The mean for a row of weights, if below the column count, as with padding. 0: all columns.
    double multiplyAddsPerRow = 0;
    Patches patches{}; ///< @internal
    /// The user's plain multiply-adds on the product, which UserWork::ALL charges. By default one
    /// for each output, as for a bias and an activation.
    std::optional<double> workAfter{};
    double workBefore = 0; ///< the same before the layer, as for the first one
    /// @internal The entries of embedding tables, which stay with the user wherever the layer runs.
    size_t tableEntries = 0;
    uint32_t inputBits = 32;  ///< the width of an input value in the plain offload, with real units
    uint32_t outputBits = 32; ///< the same for an output value
    double weightBits = 32;   ///< in which a user stores a weight; from ReadOnnx, as in the file
    double tableBits = 32;    ///< @internal the same for an entry of the embedding tables

    /// @cond INTERNAL
    /// An embedding table: each position of the input is one-hot, and selects a column. The user
    /// does that itself, unless a plan offloads the layer.
    bool isLookup = false;
    /// Whether the weights are the transpose of the first layer's, so that a user stores them once.
    bool isTied = false;
    /**
     * Set in all layers of a model that passes through them again: this layer in each later pass.
     * It has one position, the mean of the user's work, and weights with a shape but no entries.
     */
    std::shared_ptr<const Layer> repetition{};
    uint32_t repeatCount = 0; ///< the passes after the first
    uint64_t stateBytes = 0;  ///< what the user holds from pass to pass, wherever the layer runs

    size_t CountWeights() const;
    /// The patches for which blocks are coded: plain ones, if the passes differ in their positions.
    Patches GetStoredPatches() const;
    /// @endcond

    size_t CountInputs() const;
    size_t CountOutputs() const;
    double CountMultiplyAdds() const;
    double CountWorkAfter() const; ///< @internal workAfter, or its default

    /// The layer's product, in floating point. @throws Error for a wrong length
    std::vector<double> Apply(const std::vector<double>& input) const;
};

/// One of a model's inputs or outputs, for one user.
struct NamedTensor
{
    std::string name;
    std::vector<size_t> shape; ///< with 1 for the batch; the last axis varies fastest
    bool isInteger = false;

    size_t CountEntries() const;
};

/**
 * A model such as a neural network: the nodes compute its layers, and the user all that lies
 * before, between and after them.
 *
 * @code
 * LayeredModel model;
 * model.Append("hidden", {{1, -1}, {-1, 1}}, [](std::vector<double> y) {
 *     for (double& entry : y)
 *     {
 *         entry = std::max(entry, 0.0);
 *     }
 *     return y;
 * });
 * model.Append("sum", {{1, 1}});
 * model.Evaluate({2, 5}); // {3}, the distance between the two inputs
 * @endcode
 */
struct LayeredModel
{
    /**
     * One user's side of one inference. Called first with x, and returns the input of layer 0;
     * then with that layer applied to it, and returns the input of layer 1; the last call returns
     * the output.
     */
    using Pass = std::function<std::vector<double>(const std::vector<double>&)>;

    size_t inputs = 0; ///< the length of x
    std::vector<Layer> layers;
    std::function<Pass()> begin; ///< creates a pass; several may be active at once
    /// Of x, from ReadOnnx: the shape of its only tensor, or else its length.
    std::vector<size_t> inputShape{};
    bool takesIntegers = false;               ///< such as the indices of tokens
    std::vector<NamedTensor> inputTensors{};  ///< from ReadOnnx; x is their concatenation
    std::vector<NamedTensor> outputTensors{}; ///< the same for the output

    /// @cond INTERNAL
    /// By entry of x, the number of integers from 0 that are valid, such as the rows of its
    /// embedding table. Empty or 0 if unknown.
    std::vector<uint64_t> inputRanges{};
    std::vector<bool> isIntegerOutput{}; ///< by entry of the output; empty if none is
    /// Whether activations are rounded to 16 bits or fewer. Any rounding error, also that of a
    /// float, can then move one to its neighbor, so the outputs have no three digits to keep.
    bool quantizesActivations = false;
    double userMultiplyAdds = 0; ///< of products with two private factors, as in attention
    /// If set, it equals Evaluate(x), and is faster because it gets outputs that are probably
    /// right.
    std::function<std::vector<double>(const LayeredModel& model,
                                      const std::vector<double>& x,
                                      std::span<const double> outputs)>
        reevaluate{};
    /// @endcond

    /**
     * Adds a layer that takes the model's output so far, or x if it is the first.
     * @param after what the user does with the product, such as adding a bias; by default nothing
     */
    void Append(std::string name, RealMatrix weights, Pass after = {});

    /// @throws Error if a part is missing, or a layer is empty, too large or not finite
    void Check() const;

    /**
     * The output for one x in plain floating point, with no nodes and no privacy.
     * @throws Error if x, or what the user hands to a layer, has the wrong length
     */
    std::vector<double> Evaluate(const std::vector<double>& x) const;

    /// @cond INTERNAL
    /// A step is one use of a layer: step i uses layer i mod the layer count.
    size_t CountSteps() const;
    /// The layer of a step, or its Layer::repetition after the first pass.
    const Layer& GetStep(size_t step) const;
    /// @throws Error unless `values` has the length of the step's input
    void CheckStepInput(size_t step, const std::vector<double>& values) const;
    /// @endcond
};

/// @internal Random inputs, one x per row: integers from their whole range where the model takes
/// those, and otherwise reals between -1 and 1.
RealMatrix DrawInputs(const LayeredModel& model, size_t rowCount, uint64_t seed);

} // namespace ns3::codededge
