// SPDX-License-Identifier: GPL-2.0-only

// NumPy's .npz, a zip archive of .npy files. The only file that uses libzip.

#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-text.h"

#include <string>
#include <string_view>
#include <vector>

bool
ns3::codededge::IsZip(std::string_view bytes)
{
    return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06");
}

#ifdef CODED_EDGE_WITH_NPZ

#include "ns3/coded-edge-selection.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <tuple>
#include <zip.h>

namespace ns3::codededge
{

namespace
{

using ZipArchive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

ZipArchive
OpenZip(std::string_view bytes, const std::string& file)
{
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    ZipArchive archive(zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
    if (!archive)
    {
        zip_source_free(source);
        throw Error(file + ": is a corrupt or truncated archive or workbook");
    }
    return archive;
}

/// Appends to `bytes` until its size is `total`, or the member ends and its CRC is verified.
void
DecompressMember(zip_file_t* member, uint64_t total, std::string& bytes, const std::string& source)
{
    std::string chunk(1 << 16, '\0');
    while (bytes.size() < total)
    {
        const zip_int64_t count =
            zip_fread(member, chunk.data(), std::min<uint64_t>(chunk.size(), total - bytes.size()));
        Require(count >= 0, "{}: is corrupt: {}", source, zip_file_strerror(member));
        if (count == 0)
        {
            return;
        }
        bytes.append(chunk, 0, count);
    }
}

/// The sizes that an archive declares may be false, so the .npy header bounds the size.
Array
ReadZipMember(zip_t* archive, uint64_t index, const std::string& source)
{
    constexpr size_t MAX_HEADER_BYTES = 1 << 16;
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member(
        zip_fopen_index(archive, index, 0),
        zip_fclose);
    Require(member != nullptr, "{}: cannot be decompressed: {}", source, zip_strerror(archive));
    std::string bytes;
    DecompressMember(member.get(), MAX_HEADER_BYTES, bytes, source);
    Require(IsNpy(bytes), "{}: is not a .npy file", source);
    std::string_view data = bytes;
    const ArrayStorage storage = ConsumeNpyHeader(data, source);
    const uint64_t total = bytes.size() - data.size() + storage.CountBytes(source);
    zip_stat_t declared;
    Require(zip_stat_index(archive, index, 0, &declared) == 0 && declared.size == total,
            "{}: is corrupt: its size is not that of an array of {}",
            source,
            DescribeAxes(storage.shape));
    bytes.reserve(total + 1);
    DecompressMember(member.get(), total + 1, bytes, source);
    return ParseNpy(bytes, source);
}

} // namespace

bool
CanReadNpz()
{
    return true;
}

Array
ParseNpz(const ArrayFile& arrayFile, std::string& selection)
{
    const std::string& file = arrayFile.path;
    const ZipArchive archive = OpenZip(arrayFile.bytes, file);
    std::vector<std::string> names;
    std::vector<uint64_t> indices;
    for (zip_int64_t index = 0; index < zip_get_num_entries(archive.get(), 0); ++index)
    {
        const char* found = zip_get_name(archive.get(), index, 0);
        const std::string name = found == nullptr ? "" : found;
        if (name.ends_with(".npy") && !name.starts_with("__MACOSX/"))
        {
            names.push_back(name.substr(0, name.size() - 4));
            indices.push_back(index);
        }
    }
    Require(!names.empty(),
            "{}: is a workbook, or an archive with no NumPy array; save it as CSV or .npy",
            file);
    const auto has = [&](const char* name) { return std::ranges::contains(names, name); };
    Require(!has("format") || !has("shape") || !has("data") ||
                !(has("indptr") || has("row") || has("coords") || has("offsets")),
            "{}: is a sparse matrix of SciPy; save it dense, as toarray() gives it",
            file);
    if (selection.empty() && names.size() > 1 && !arrayFile.inputName.empty())
    {
        selection = arrayFile.inputName;
        Require(std::ranges::contains(names, selection),
                "{0}: has no array for the model's input {1}, only {2}; rename one, or, for a "
                "model with one input, select one as {0}:NAME",
                file,
                QuoteString(selection),
                FormatNames(names));
    }
    const size_t selected = SelectArray(names, selection, file);
    Array array = ReadZipMember(archive.get(), indices[selected], file + ":" + names[selected]);
    array.caption = names[selected];
    return array;
}

std::string
FormatNpz(const RealMatrix& rows, const std::vector<NamedTensor>& tensors)
{
    const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> buffer(
        zip_source_buffer_create(nullptr, 0, 0, nullptr),
        zip_source_free);
    std::vector<std::string> members(tensors.size()); // libzip reads them when it closes
    ZipArchive archive(zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr), zip_discard);
    zip_source_keep(buffer.get());
    size_t firstColumn = 0;
    for (size_t index = 0; index < tensors.size(); ++index)
    {
        const NamedTensor& tensor = tensors[index];
        Require(firstColumn + tensor.CountEntries() <= rows.GetCols(),
                "FormatNpz: the tensors have more entries than the {} columns",
                rows.GetCols());
        std::vector<double> values;
        for (size_t row = 0; row < rows.GetRows(); ++row)
        {
            values.append_range(std::span(rows[row] + firstColumn, tensor.CountEntries()));
        }
        firstColumn += tensor.CountEntries();
        const bool hasBatchAxis = !tensor.shape.empty() && tensor.shape[0] == 1;
        Axes shape{rows.GetRows()};
        shape.append_range(std::span(tensor.shape).subspan(hasBatchAxis ? 1 : 0));
        members[index] = FormatNpy(shape, values, tensor.isInteger);
        const zip_int64_t member = zip_file_add(
            archive.get(),
            (tensor.name + ".npy").c_str(),
            zip_source_buffer(archive.get(), members[index].data(), members[index].size(), 0),
            ZIP_FL_OVERWRITE);
        zip_set_file_compression(archive.get(), member, ZIP_CM_STORE, 0);
        zip_file_set_mtime(archive.get(), member, 1'000'000'000, 0); // equal runs give equal files
    }
    Require(zip_close(archive.get()) == 0, "cannot create an .npz archive");
    std::ignore = archive.release();
    zip_stat_t status{};
    zip_source_stat(buffer.get(), &status);
    std::string bytes(status.size, '\0');
    zip_source_open(buffer.get());
    zip_source_read(buffer.get(), bytes.data(), bytes.size());
    zip_source_close(buffer.get());
    return bytes;
}

} // namespace ns3::codededge

#else

bool
ns3::codededge::CanReadNpz()
{
    return false;
}

ns3::codededge::Array
ns3::codededge::ParseNpz(const ArrayFile& file, std::string& /* selection */)
{
    throw Error(file.path +
                ": is a workbook or an archive; save it as CSV or .npy. For .npz files, "
                "install libzip (Debian: libzip-dev), then configure and build again");
}

std::string
ns3::codededge::FormatNpz(const RealMatrix& /* rows */,
                          const std::vector<NamedTensor>& /* tensors */)
{
    throw Error("to write .npz files, install libzip (Debian: libzip-dev), then configure and "
                "build again");
}

#endif
