// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-input-file.h"

#include "ns3/coded-edge-text.h"

#include <cerrno>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <format>
#include <fstream>
#include <ios>
#include <string>
#include <string_view>
#include <system_error>
#include <unicode/normalizer2.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>

namespace ns3::codededge
{

std::string
ReadFile(const std::string& path, uint64_t limit)
{
    std::error_code error;
    Require(!std::filesystem::is_directory(path, error), "{}: is a directory, not a file", path);
    std::ifstream file(path, std::ios::binary);
    Require(file.is_open(), "{}: cannot be read: {}", path, std::strerror(errno));
    const std::string sizeMessage =
        std::format("{}: is larger than the limit of {} MiB", path, limit >> 20);
    std::string bytes;
    if (const uint64_t size = std::filesystem::file_size(path, error); !error)
    {
        Require(size <= limit, "{}", sizeMessage);
        bytes.reserve(size);
    }
    std::string chunk(1 << 16, '\0');
    while (file.read(chunk.data(), static_cast<std::streamsize>(chunk.size())).gcount() > 0)
    {
        Require(bytes.size() + file.gcount() <= limit, "{}", sizeMessage);
        bytes.append(chunk, 0, file.gcount());
        Require(!bytes.starts_with(std::string(4, '\0')),
                "{}: is not text: it starts with zero bytes",
                path);
    }
    Require(!file.bad(), "{}: cannot be read: {}", path, std::strerror(errno));
    return bytes;
}

std::string
DecodeText(std::string_view bytes, const std::string& name)
{
    Require(!bytes.starts_with("PK\x03\x04") && !bytes.starts_with("\xD0\xCF\x11\xE0"),
            "{}: is a workbook or an archive; save it as CSV or .npy",
            name);
    Require(!bytes.starts_with("\x1F\x8B"), "{}: is compressed; decompress it first", name);
    Require(!bytes.starts_with("version https://git-lfs."),
            "{}: is a Git LFS pointer, not the file itself; run git lfs pull",
            name);
    const auto size = static_cast<int32_t>(bytes.size());
    int32_t bomSize = 0;
    UErrorCode status = U_ZERO_ERROR;
    // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): `size` is the length of `bytes`
    const char* encoding = ucnv_detectUnicodeSignature(bytes.data(), size, &bomSize, &status);
    std::string text;
    icu::UnicodeString(bytes.data() + bomSize, size - bomSize, encoding ? encoding : "UTF-8")
        .toUTF8String(text);
    Require(!text.contains('\0'),
            "{}: is not text: it contains a NUL character; save it as UTF-8, or as UTF-16 with a "
            "byte-order mark",
            name);
    return text;
}

std::string
NormalizeText(std::string_view text)
{
    UErrorCode status = U_ZERO_ERROR;
    const icu::Normalizer2* normalizer = icu::Normalizer2::getNFKCCasefoldInstance(status);
    std::string normalized;
    normalizer->normalize(icu::UnicodeString::fromUTF8(text), status).toUTF8String(normalized);
    return normalized;
}

} // namespace ns3::codededge
