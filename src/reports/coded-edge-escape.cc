// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-escape.h"

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <format>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace ns3::codededge
{

namespace
{

/// Applies each (pattern, replacement) pair in turn.
std::string
ReplaceAll(std::string text,
           std::initializer_list<std::pair<std::string_view, std::string_view>> replacements)
{
    for (const auto& [pattern, replacement] : replacements)
    {
        for (size_t index = text.find(pattern); index != std::string::npos;
             index = text.find(pattern, index + replacement.size()))
        {
            text.replace(index, pattern.size(), replacement);
        }
    }
    return text;
}

} // namespace

std::string
SanitizeText(const std::string& text)
{
    std::string valid =
        Json::parse(Json(text).dump(-1, ' ', false, Json::error_handler_t::replace));
    std::ranges::replace_if(valid, [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
    return ReplaceAll(valid, {{"\uFFFE", "\uFFFD"}, {"\uFFFF", "\uFFFD"}}); // XML forbids these
}

std::string
FormatCsvText(const std::string& text)
{
    const std::string cell = (text.find_first_of("=+-@") == 0 ? "'" : "") + SanitizeText(text);
    const bool needsQuotes = cell.contains(',') || cell.contains('"');
    return needsQuotes ? '"' + ReplaceAll(cell, {{"\"", "\"\""}}) + '"' : cell;
}

std::string
EscapeXml(const std::string& text)
{
    return ReplaceAll(SanitizeText(text), {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}});
}

std::string
QuoteGnuplotText(const std::string& text)
{
    // gnuplot reads four octal digits after "\0", and runs a command between backquotes.
    return '"' +
           ReplaceAll(SanitizeText(text),
                      {{"\\", R"(\0134)"}, {"\"", R"(\0042)"}, {"`", R"(\0140)"}}) +
           '"';
}

std::string
QuoteGnuplotTick(const std::string& text)
{
    constexpr size_t MAX_BYTES = 49; // gnuplot would truncate even within a UTF-8 sequence
    const std::string sanitized = SanitizeText(text);
    std::string label = sanitized;
    for (size_t width = MAX_BYTES; label.size() > MAX_BYTES; --width)
    {
        label = std::format("{:.{}}...", sanitized, width);
    }
    return QuoteGnuplotText(ReplaceAll(label, {{"%", "%%"}}));
}

std::string
EscapeGnuplotSvg(std::string svg)
{
    return ReplaceAll(std::move(svg), {{"]]>", "]]&gt;"}});
}

} // namespace ns3::codededge
