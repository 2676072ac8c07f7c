// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-value-list.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <format>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A Quantity whose unit is split into a factor and a base unit: 5kbps has 1000 and "bps".
struct ScaledQuantity : Quantity
{
    explicit ScaledQuantity(const std::string& text)
        : Quantity(text),
          baseUnit(unit)
    {
        if (std::ranges::contains(SplitString("ps ns us ms s min h", ' '), unit))
        {
            factor = ToSeconds("1" + unit);
            baseUnit = "s";
        }
        else if (IsFraction())
        {
            const double denominator = ParseReal(unit.substr(1)).value_or(0);
            number = denominator > 0 ? number : std::nullopt;
            factor = denominator > 0 ? 1 / denominator : 1;
            baseUnit = "";
        }
        else if (unit.find_first_of("kKMGT") == 0)
        {
            const size_t power = unit[0] == 'k' ? 1 : std::string(" KMGT").find(unit[0]);
            const bool isBinary = unit.find('i') == 1;
            factor = std::pow(isBinary ? 1024 : 1000, power);
            baseUnit = unit.substr(isBinary ? 2 : 1);
        }
    }

    bool IsFraction() const
    {
        return unit.starts_with('/');
    }

    /// Empty unless this is a number with the same base unit as `other`, or a bare 0.
    std::optional<double> ConvertTo(const ScaledQuantity& other) const
    {
        if (!number || (baseUnit != other.baseUnit && (*number != 0 || !unit.empty())))
        {
            return std::nullopt;
        }
        return *number * (factor / other.factor);
    }

    double factor = 1;
    std::string baseUnit;
};

} // namespace

ValueList
ValueList::ParseRange(const std::string& text)
{
    const std::vector<std::string> parts = SplitString(text, ':');
    Require(parts.size() == 3 &&
                std::ranges::all_of(parts,
                                    [](const std::string& part) {
                                        return ScaledQuantity(part).number.has_value();
                                    }),
            "expected one value, or a range start:stop:step such as 0:4:2");
    const ScaledQuantity step(parts[2]);
    const std::optional<double> start = ScaledQuantity(parts[0]).ConvertTo(step);
    const std::optional<double> stop = ScaledQuantity(parts[1]).ConvertTo(step);
    Require(start && stop,
            "give the parts of a range in one kind of unit, as in 500kbps:2Mbps:500kbps");
    const double stepSize = *step.number;
    Require(*stop >= *start && stepSize > 0,
            "a range start:stop:step needs a stop of at least its start, and a step above 0");
    const double stepCount = std::floor((*stop - *start) / stepSize + 1e-9);
    Require(stepCount < limits::SWEEP_POINTS,
            "a sweep has at most {} points",
            limits::SWEEP_POINTS);

    ValueList list{.unit = step.IsFraction() ? "" : step.unit, .isRange = true};
    for (int i = 0; i <= stepCount; ++i)
    {
        // 14 digits give 0.3 for 0.30000000000000004, and the threshold gives 0 for 5e-17.
        const double exact = *start + i * stepSize;
        const std::string digits =
            std::format("{:.14g}", i > 0 && std::abs(exact) < 1e-9 * stepSize ? 0 : exact);
        const double number =
            ParseReal(digits).value_or(NAN) * (step.IsFraction() ? step.factor : 1);
        Require(std::isfinite(number) && (i == 0 || number > list.numbers.back()),
                "the values of a range must differ in their first 14 digits");
        list.numbers.push_back(number);
        list.texts.push_back(digits + step.unit);
    }
    if (*start + stepCount * stepSize < *stop - 1e-9 * stepSize)
    {
        list.warning =
            std::format("the steps of {} miss its end, and stop at {}", text, list.texts.back());
    }
    return list;
}

ValueList
ValueList::ParseList(const std::string& text)
{
    ValueList list{.texts = SplitString(text, ',')};
    const ScaledQuantity last(list.texts.back());
    const ScaledQuantity reference = last.IsFraction() ? ScaledQuantity("1") : last;
    for (const std::string& part : list.texts)
    {
        if (const auto number = ScaledQuantity(part).ConvertTo(reference);
            number && std::isfinite(*number))
        {
            list.numbers.push_back(*number);
        }
    }
    if (list.numbers.size() == list.texts.size())
    {
        list.unit = reference.unit;
    }
    else
    {
        list.numbers.clear();
    }
    Require(std::set(list.texts.begin(), list.texts.end()).size() == list.texts.size() &&
                std::set(list.numbers.begin(), list.numbers.end()).size() == list.numbers.size(),
            "the list repeats a value");
    return list;
}

} // namespace ns3::codededge
