// SPDX-License-Identifier: GPL-2.0-only

// Users' text, such as layer names, labels and file names, in each output format. Control
// characters become '?', and invalid UTF-8 becomes U+FFFD. No other character has an effect.

#pragma once

#include <string>

namespace ns3::codededge
{

/// For one line of a terminal.
std::string SanitizeText(const std::string& text);

/// A CSV cell that a spreadsheet never evaluates as a formula.
std::string FormatCsvText(const std::string& text);

/// For the content of an XML element.
std::string EscapeXml(const std::string& text);

/// A gnuplot string literal, for a command that has the option "noenhanced".
std::string QuoteGnuplotText(const std::string& text);

/// The same for a tick label, which gnuplot treats as a format. A long one is truncated.
std::string QuoteGnuplotTick(const std::string& text);

/// Escapes what gnuplot's SVG terminal copies from labels although XML forbids it.
std::string EscapeGnuplotSvg(std::string svg);

} // namespace ns3::codededge
