// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-model-limits.h"
#include "ns3/coded-edge-tensor.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

class Program;

/// The samples of a batch lie along `axis` of a tensor, `distance` indices apart.
struct BatchLayout
{
    size_t axis;
    int64_t distance;
};

/// A tensor that a program will compute. Its shape includes the whole batch, as in the file.
struct Value
{
    Program* program;
    size_t step;
    Shape shape;
    Type type;
    bool isPrivate;                     ///< whether it depends on x
    std::optional<BatchLayout> batch{}; ///< of a private value, if the input has a batch
};

/// Thrown for a step that combines samples, or treats them differently.
class MixesSamples : public Error
{
  public:
    MixesSamples()
        : Error("combines the samples, or treats them differently")
    {
    }
};

/// An input of a step, with the mapping of its axes to those of the result.
struct Operand
{
    static constexpr size_t MIXED = SIZE_MAX;

    Value value;
    std::vector<size_t> axes; ///< for each, the result's axis with the same index, or MIXED
};

/// The entries of a tensor for one sample, while a step runs.
struct View
{
    Shape shape;
    std::span<const double> values;
};

/// Fills a result of the given shape.
using Compute = std::function<void(std::span<const View> inputs, const Shape&, double* result)>;

/**
 * The steps that compute a graph for one sample. Adding a step only computes its shape and its
 * cost, so a graph past the limits is rejected before its tensors are allocated.
 */
class Program
{
  public:
    struct Step
    {
        std::vector<size_t> inputs{};
        std::vector<Shape> inputShapes{};
        Shape shape;
        Type type;
        std::shared_ptr<const std::string> origin{}; ///< names the operation, for errors
        Compute compute{};                           ///< none for x, stored tensors and layers
        bool isPrivate = false;
        std::shared_ptr<const Tensor> constant{}; ///< once it is known
        double work = 0;                          ///< the user's, in multiply-adds
        size_t tableSize = 0;         ///< of a lookup whose indices, input 1, are private
        bool isGraphTensor = false;   ///< as opposed to an intermediate result inside an operator
        bool affectsDecision = false; ///< see RequireDeclaredTypes

        /// Whether the result is cast to `type`. Otherwise it keeps double precision.
        bool HasDeclaredType() const;
    };

    /// @param samples the batch size @param scale multiplies the size limits
    Program(int64_t samples, double scale);

    int64_t CountSamples() const
    {
        return m_samples;
    }

    /// Sets the operation of the next steps. If `name` is empty, a layer is named after `type`.
    void Begin(const std::string& origin, const std::string& type, const std::string& name);

    /// The inputs must be the first steps. `batchAxis` is ignored for a batch size of 1.
    Value AddInput(const Shape& shape, Type type, std::optional<size_t> batchAxis);
    Value AddConstant(std::shared_ptr<const Tensor> tensor);

    /**
     * Adds a step that the user computes.
     * @param cost the steps for each entry of the result, beyond reading and writing
     * @throws MixesSamples, or Error past a limit
     */
    Value Add(const Shape& shape,
              Type type,
              std::vector<Operand> operands,
              double cost,
              Compute compute);

    /**
     * Applies weights, of groups x rows x cols, to the patches of x, of groups x channels x axes.
     * That is a layer if x alone is private, and else the user's work.
     */
    Value AddProduct(const Value& weights, const Value& x, const std::vector<Patches::Axis>& axes);

    /// Records that `result` selects from an axis of `table` by private `indices`.
    void RecordLookUp(const Value& result, const Value& table, size_t axis, const Value& indices);

    void MarkGraphTensor(const Value& value);

    /// Rounds `value`, and each tensor that it depends on, to its declared type. That is needed
    /// where the last bit decides a comparison, a cast or an index.
    void RequireDeclaredTypes(const Value& value);

    /// The entries of a value that is not private. They last as long as the program.
    const std::vector<double>& Read(const Value& value);

    /// The shape of `value` for one sample, with a name.
    NamedTensor Describe(const std::string& name, const Value& value) const;

    /// Moves the steps into a model. @throws Error if the user would hold too much at once
    LayeredModel Finish(const std::vector<Value>& outputs, bool copiesWeights);

    /// The constants whose entries have been read so far, or that a finished model keeps.
    const std::vector<const Tensor*>& GetReadConstants() const
    {
        return m_readConstants;
    }

  private:
    /// A total with a limit.
    struct Budget
    {
        double limit;
        const char* subject; ///< of the error message
        double used = 0;

        /// @throws Error if `used` then exceeds the limit
        void Charge(double amount);
    };

    struct PendingLayer
    {
        size_t step;
        size_t weights;
        std::string name;
        Patches patches;
    };

    Shape GetSampleShape(const Shape& shape, const std::optional<BatchLayout>& batch) const;
    Value TakeOneSample(const Value& constant, const BatchLayout& layout);
    void Fold(size_t step);
    void AddLayers(LayeredModel& model, bool copiesWeights);

    int64_t m_samples;
    double m_scale;
    std::vector<Step> m_steps;
    size_t m_inputCount = 0;
    std::vector<PendingLayer> m_layers;
    std::vector<const Tensor*> m_readConstants;
    std::set<size_t> m_tables; ///< their steps
    std::shared_ptr<const std::string> m_origin;
    std::string m_layerName;
    Budget m_constantEntries{m_scale * limits::MODEL_ENTRIES,
                             "the computed constants have more entries"};
    Budget m_weightEntries{m_scale * limits::MODEL_ENTRIES, "the layers have more weights"};
    Budget m_userSteps{m_scale * limits::MODEL_USER_STEPS, "the user's work has more steps"};
    Budget m_multiplyAdds{m_scale * limits::MODEL_MULTIPLY_ADDS,
                          "the layers take more multiply-adds"};
    double m_userMultiplyAdds = 0;
};

} // namespace ns3::codededge::graph
