// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-error.h"

#include <cstdint>
#include <format>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Locale-independent parsing and formatting.

// In C++23, libstdc++ 16 instantiates std::format's implementation in every translation unit that
// calls it, which takes 3 s each. coded-edge-text.cc instantiates it once instead.
#if _GLIBCXX_RELEASE == 16
#define CODED_EDGE_FORMAT_INSTANTIATION                                                            \
    template std::format_context::iterator std::__format::__do_vformat_to<char, 1>(                \
        std::format_context::iterator,                                                             \
        std::string_view,                                                                          \
        std::format_context&)
extern CODED_EDGE_FORMAT_INSTANTIATION;
#endif

namespace ns3::codededge
{

/// The shortest text that parses to exactly `value`. An integer has no exponent.
std::string FormatExact(double value);
/// "1 node", "2 nodes".
std::string FormatCount(uint64_t count, std::string_view noun);
/// Lists zero-based indices from 1: ("share", {3, 0}) gives "shares 4 and 1".
std::string FormatIndices(std::string_view noun, const std::vector<uint32_t>& indices);
/// A user's text for a one-line message: quoted, truncated, and without control characters.
std::string QuoteString(std::string_view text);

/// Parses all of `text` as a finite number.
std::optional<double> ParseReal(std::string_view text);
/// Parses all of `text` as a non-negative integer. "9.0" and "1e3" are accepted.
std::optional<uint64_t> ParseCount(std::string_view text);

/// An empty `text` gives one empty part.
std::vector<std::string> SplitString(std::string_view text, char separator);
std::string JoinStrings(const std::vector<std::string>& parts, std::string_view separator);

/// Throws an Error with the formatted message.
[[noreturn]] void ThrowError(std::string_view format, std::format_args arguments);

/// Throws an Error that names `name` unless 1 <= count <= max.
void RequireCountUpTo(std::string_view name, uint64_t count, uint64_t max);

/// Unless `condition` holds, throws an Error whose message is formatted as by std::format.
template <typename... Arguments>
void
Require(bool condition,
        std::format_string<const Arguments&...> format,
        const Arguments&... arguments)
{
    if (!condition) [[unlikely]]
    {
        ThrowError(format.get(), std::make_format_args(arguments...));
    }
}

/// Returns the result of `function`, and rethrows its Error with `context` and a colon in front.
template <typename Function>
auto
CallWithErrorContext(const std::string& context, const Function& function)
{
    try
    {
        return function();
    }
    catch (const Error& error)
    {
        throw Error(context + ": " + error.what());
    }
}

} // namespace ns3::codededge
