// SPDX-License-Identifier: GPL-2.0-only

// Rewrites a tensor contraction as the grouped matrix product that a layer computes.

#include "ns3/coded-edge-algebra.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// A tensor with a letter for each axis. Axes of size 1 are left out.
class LabeledTensor
{
  public:
    LabeledTensor(const Value& value, const std::string& letters)
        : m_value(value)
    {
        Require(letters.size() == value.shape.size(), "its equation does not fit its inputs");
        Shape shape;
        for (size_t axis = 0; axis < letters.size(); ++axis)
        {
            Require(value.shape[axis] > 0, "a factor is empty");
            Require(letters.find(letters[axis]) == axis, "a factor repeats an index");
            if (value.shape[axis] > 1)
            {
                m_letters += letters[axis];
                shape.push_back(value.shape[axis]);
            }
        }
        m_value = Reshape(value, shape);
    }

    const std::string& GetLetters() const
    {
        return m_letters;
    }

    int64_t GetSize(char letter) const
    {
        const size_t axis = m_letters.find(letter);
        return axis == std::string::npos ? 1 : m_value.shape[axis];
    }

    /// Transposes and reshapes the tensor so that axis i merges the axes named in words[i].
    Value Arrange(const std::vector<std::string>& words) const
    {
        Shape order;
        Shape shape;
        for (const std::string& word : words)
        {
            shape.push_back(1);
            for (const char letter : word)
            {
                if (GetSize(letter) > 1)
                {
                    order.push_back(static_cast<int64_t>(m_letters.find(letter)));
                    shape.back() *= GetSize(letter);
                }
            }
        }
        return Reshape(Transpose(m_value, order), shape);
    }

  private:
    Value m_value;
    std::string m_letters;
};

} // namespace

Value
Contract(const Value& a,
         const std::string& ofA,
         const Value& b,
         const std::string& ofB,
         const std::string& ofResult)
{
    if (!a.isPrivate && b.isPrivate)
    {
        return Contract(b, ofB, a, ofA, ofResult);
    }
    const LabeledTensor x(a, ofA);
    const LabeledTensor w(b, ofB);
    std::string groups;
    std::string rows;
    std::string positions;
    std::vector<std::string> resultWords;
    for (const char letter : ofResult)
    {
        if (w.GetSize(letter) == 1)
        {
            positions += letter;
        }
        else if (x.GetSize(letter) == 1)
        {
            rows += letter;
        }
        else
        {
            groups += letter;
        }
        resultWords.emplace_back(1, letter);
    }
    std::string summed;
    for (const char letter : x.GetLetters() + w.GetLetters())
    {
        const bool isSummed = !ofResult.contains(letter);
        if (x.GetSize(letter) != w.GetSize(letter) && (isSummed || groups.contains(letter)))
        {
            throw Error(std::format("cannot multiply {} by {}",
                                    FormatShape(a.shape),
                                    FormatShape(b.shape)));
        }
        if (isSummed && !summed.contains(letter))
        {
            summed += letter;
        }
    }
    const Value input = x.Arrange({groups, summed, positions});
    const Value product = a.program->AddProduct(w.Arrange({groups, rows, summed}),
                                                input,
                                                {{input.shape[2], input.shape[2]}});
    const std::string letters = groups + rows + positions;
    Shape shape;
    for (const char letter : letters)
    {
        shape.push_back(std::max(x.GetSize(letter), w.GetSize(letter)));
    }
    return LabeledTensor(Reshape(product, shape), letters).Arrange(resultWords);
}

Value
MatMul(const Value& a, const Value& b)
{
    Require(!a.shape.empty() && !b.shape.empty(), "cannot take a scalar");
    // A vector counts as a row on the left and as a column on the right, and leaves no axis.
    const std::string row = a.shape.size() > 1 ? "i" : "";
    const std::string col = b.shape.size() > 1 ? "j" : "";
    const auto stack = [](const Value& factor) {
        const std::string letters = "ABCDEFGHIJKLMNOP";
        return letters.substr(letters.size() + 2 - std::max<size_t>(factor.shape.size(), 2));
    };
    return Contract(a,
                    stack(a) + row + "k",
                    b,
                    stack(b) + "k" + col,
                    stack(a.shape.size() > b.shape.size() ? a : b) + row + col);
}

} // namespace ns3::codededge::graph
