// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ns3::codededge
{

/// Reads a file or pipe. @throws Error if it cannot be read or has more than `limit` bytes
std::string ReadFile(const std::string& path, uint64_t limit);

/**
 * Converts to UTF-8 from the encoding that the byte-order mark names, by default UTF-8. Invalid
 * bytes, such as the letters of a Windows code page, become U+FFFD.
 * @throws Error, starting with `name`, if the bytes are not text
 */
std::string DecodeText(std::string_view bytes, const std::string& name);

/// Applies Unicode's NFKC_Casefold, so that texts compare equal regardless of case and width.
std::string NormalizeText(std::string_view text);

} // namespace ns3::codededge
