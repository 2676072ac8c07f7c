// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#ifdef CODED_EDGE_FORMAT_INSTANTIATION
CODED_EDGE_FORMAT_INSTANTIATION;
#endif

namespace ns3::codededge
{

namespace
{

template <typename Number>
std::optional<Number>
ParseNumber(std::string_view text)
{
    if (text.starts_with('+') && !text.starts_with("+-")) // from_chars accepts no plus sign
    {
        text.remove_prefix(1);
    }
    Number value{};
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc{} || end != text.end())
    {
        return std::nullopt;
    }
    return value;
}

} // namespace

std::string
FormatExact(double value)
{
    const bool isInteger = value == std::trunc(value) && std::abs(value) < 1e18;
    return isInteger ? std::format("{:.0f}", value) : std::format("{}", value);
}

std::string
FormatCount(uint64_t count, std::string_view noun)
{
    return std::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string
FormatIndices(std::string_view noun, const std::vector<uint32_t>& indices)
{
    std::string text = std::format("{}{} ", noun, indices.size() == 1 ? "" : "s");
    for (size_t i = 0; i < indices.size(); ++i)
    {
        if (i > 0)
        {
            text += i + 1 == indices.size() ? " and " : ", ";
        }
        text += std::to_string(indices[i] + 1);
    }
    return text;
}

std::string
QuoteString(std::string_view text)
{
    constexpr size_t MAX_LENGTH = 60;
    std::string shown(text.substr(0, MAX_LENGTH));
    if (text.size() > MAX_LENGTH)
    {
        while (!shown.empty() && (text[shown.size()] & 0xC0) == 0x80) // inside a UTF-8 character
        {
            shown.pop_back();
        }
        shown += "...";
    }
    std::ranges::replace_if(shown, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
    return "'" + shown + "'";
}

std::optional<double>
ParseReal(std::string_view text)
{
    const auto value = ParseNumber<double>(text);
    if (!value || !std::isfinite(*value))
    {
        return std::nullopt;
    }
    return *value + 0.0; // turns -0 into 0
}

std::optional<uint64_t>
ParseCount(std::string_view text)
{
    if (const auto count = ParseNumber<uint64_t>(text))
    {
        return count;
    }
    const auto real = ParseReal(text);
    if (!real || *real < 0 || *real >= 0x1p53 || *real != std::trunc(*real))
    {
        return std::nullopt;
    }
    return static_cast<uint64_t>(*real);
}

std::vector<std::string>
SplitString(std::string_view text, char separator)
{
    if (text.empty())
    {
        return {""};
    }
    return text | std::views::split(separator) | std::ranges::to<std::vector<std::string>>();
}

std::string
JoinStrings(const std::vector<std::string>& parts, std::string_view separator)
{
    return parts | std::views::join_with(separator) | std::ranges::to<std::string>();
}

void
RequireCountUpTo(std::string_view name, uint64_t count, uint64_t max)
{
    Require(count >= 1 && count <= max, "{} must be from 1 to {}, not {}", name, max, count);
}

void
ThrowError(std::string_view format, std::format_args arguments)
{
    throw Error(std::vformat(format, arguments));
}

} // namespace ns3::codededge
