// SPDX-License-Identifier: GPL-2.0-only

// MATLAB's binary files, from version 5 to 7.3. The only file that uses matio and zlib.

#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-text.h"

#include <format>
#include <string>
#include <string_view>

bool
ns3::codededge::IsMatFile(std::string_view bytes)
{
    const std::string_view start = bytes.substr(0, 9);
    return (start == "MATLAB 5." || start == "MATLAB 7.") &&
           bytes.contains('\0'); // otherwise it is a table's title
}

#ifdef CODED_EDGE_WITH_MAT

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-processes.h"
#include "ns3/coded-edge-selection.h"

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <matio.h>
#include <memory>
#include <vector>
#include <zlib.h>

namespace ns3::codededge
{

namespace
{

constexpr const char* CORRUPT_MAT_MESSAGE = ": is a MATLAB file that is corrupt or truncated";

/// Adds a variable's decompressed size to `total`, and returns its first decompressed bytes.
std::string
MeasureVariable(std::string_view compressed, uint64_t& total, const std::string& file)
{
    std::string start;
    z_stream stream{};
    Require(inflateInit(&stream) == Z_OK, "{}: cannot be decompressed", file);
    const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(compressed.data()));
    stream.avail_in = static_cast<uInt>(compressed.size());
    std::vector<Bytef> chunk(1 << 16);
    for (int status = Z_OK; status != Z_STREAM_END;)
    {
        stream.next_out = chunk.data();
        stream.avail_out = static_cast<uInt>(chunk.size());
        status = inflate(&stream, Z_NO_FLUSH);
        Require(status == Z_OK || status == Z_STREAM_END, "{}{}", file, CORRUPT_MAT_MESSAGE);
        if (start.empty())
        {
            start.assign(chunk.begin(), chunk.end() - stream.avail_out);
        }
        total += chunk.size() - stream.avail_out;
        Require(total <= limits::DATA_FILE_BYTES,
                "{}: would decompress to more than the limit of {} MiB; save the variable in a "
                "separate file",
                file,
                limits::DATA_FILE_BYTES >> 20);
    }
    return start;
}

/**
 * Returns the parts of a version 5 file without its cell arrays, which matio would decompress even
 * to list them. Verifies lengths and checksums, because matio pads a corrupt array silently.
 * @param[out] total the decompressed size of the variables
 */
std::vector<std::string_view>
FilterVariables(std::string_view bytes, uint64_t& total, const std::string& file)
{
    constexpr size_t HEADER = 128;
    Require(bytes.size() >= HEADER, "{}{}", file, CORRUPT_MAT_MESSAGE);
    const bool isLittle = bytes[HEADER - 1] == 'M';
    const auto load = isLittle ? boost::endian::load_little_u32 : boost::endian::load_big_u32;
    const size_t classByte = isLittle ? 16 : 19;
    std::vector<std::string_view> parts{bytes.substr(0, HEADER)};
    total = bytes.size();
    for (bytes.remove_prefix(HEADER); !bytes.empty();)
    {
        const auto* tag = reinterpret_cast<const unsigned char*>(bytes.data());
        Require(bytes.size() >= 8 && load(tag) >= MAT_T_MATRIX && load(tag + 4) <= bytes.size() - 8,
                "{}{}",
                file,
                CORRUPT_MAT_MESSAGE);
        const std::string_view variable = bytes.substr(0, size_t{8} + load(tag + 4));
        const std::string start = load(tag) == MAT_T_COMPRESSED
                                      ? MeasureVariable(variable.substr(8), total, file)
                                      : std::string(variable.substr(0, classByte + 1));
        if (start.size() > classByte && start[classByte] != MAT_C_CELL)
        {
            parts.push_back(variable);
        }
        bytes.remove_prefix(variable.size());
    }
    return parts;
}

/// Empty if `variable` is not a dense numeric array.
std::string
GetNumPyType(const matvar_t& variable)
{
    const std::map<int, const char*> types{{MAT_C_DOUBLE, "f8"},
                                           {MAT_C_SINGLE, "f4"},
                                           {MAT_C_INT8, "i1"},
                                           {MAT_C_UINT8, "u1"},
                                           {MAT_C_INT16, "i2"},
                                           {MAT_C_UINT16, "u2"},
                                           {MAT_C_INT32, "i4"},
                                           {MAT_C_UINT32, "u4"},
                                           {MAT_C_INT64, "i8"},
                                           {MAT_C_UINT64, "u8"}};
    const auto type = types.find(variable.class_type);
    const bool isBig = boost::endian::order::native == boost::endian::order::big;
    return type == types.end() ? "" : std::format("{}{}", isBig ? ">" : "<", type->second);
}

struct MatVariables
{
    std::vector<std::string> names;
    std::vector<matvar_t*> variables;

    /// Adds an array, or the fields of a structure as outer.inner.
    void Add(matvar_t* variable, const std::string& outer)
    {
        if (variable == nullptr || variable->name == nullptr || *variable->name == 0 ||
            variable->dims == nullptr)
        {
            return;
        }
        const std::string name = outer + variable->name;
        if (variable->class_type == MAT_C_SPARSE || !GetNumPyType(*variable).empty())
        {
            names.push_back(name);
            variables.push_back(variable);
        }
        else if (variable->class_type == MAT_C_STRUCT &&
                 Axes(variable->dims, variable->dims + variable->rank) == Axes{1, 1})
        {
            for (size_t field = 0; field < Mat_VarGetNumberOfFields(variable); ++field)
            {
                Add(Mat_VarGetStructFieldByIndex(variable, field, 0), name + ".");
            }
        }
    }
};

/// Returns a line of JSON with the name, type and shape, followed by the data. It runs in a child
/// process that exits afterwards, so it frees nothing.
std::string
SerializeVariable(const std::string& path,
                  const std::string& file,
                  std::string selection,
                  uint64_t maxEntries)
{
    // matio only logs errors and failed allocations, and returns incomplete data.
    Mat_LogInitFunc("coded-edge", [](int level, char* /* message */) {
        if (level <= 2) // an error, or critical
        {
            std::_Exit(1);
        }
    });
    mat_t* mat = Mat_Open(path.c_str(), MAT_ACC_RDONLY);
    std::remove(path.c_str());
    Require(mat != nullptr, "{}{}", file, CORRUPT_MAT_MESSAGE);
    MatVariables found;
    while (matvar_t* variable = Mat_VarReadNextInfo(mat))
    {
        found.Add(variable, "");
    }
    Require(!found.names.empty(),
            "{}: holds no numeric array; cell arrays and tables are not read",
            file);
    const size_t selected = SelectArray(found.names, selection, file);
    matvar_t* variable = found.variables[selected];
    const std::string source = file + ":" + found.names[selected];
    Require(variable->class_type != MAT_C_SPARSE, "{}: is sparse; save it with full()", source);
    Require(variable->isComplex == 0, "{}: is complex; save real numbers", source);
    const ArrayStorage storage{.type = GetNumPyType(*variable),
                               .shape = {variable->dims, variable->dims + variable->rank}};
    Require(RequireArraySize(storage.shape, source) <= maxEntries &&
                Mat_VarReadDataAll(mat, variable) == 0 && variable->data != nullptr &&
                variable->nbytes == storage.CountBytes(source),
            "{}{}",
            file,
            CORRUPT_MAT_MESSAGE);
    const Json header{{"name", found.names[selected]},
                      {"type", storage.type},
                      {"shape", storage.shape}};
    std::string output = header.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
    output.append(static_cast<const char*>(variable->data), variable->nbytes);
    return output;
}

/// Calls SerializeVariable in a child process, because matio trusts the sizes in the file.
std::string
ReadVariableConfined(std::string_view bytes, const std::string& file, const std::string& selection)
{
    constexpr uint64_t MAX_COMPRESSION_RATIO = 1032; // of deflate
    uint64_t decompressedSize =
        std::min(MAX_COMPRESSION_RATIO * bytes.size(), limits::DATA_FILE_BYTES);
    const std::string path = WriteTemporaryFile(
        bytes[7] == '5' ? FilterVariables(bytes, decompressedSize, file) : std::vector{bytes},
        file);
    try
    {
        return RunConfined(
            [&] { return SerializeVariable(path, file, selection, decompressedSize); },
            {.memoryBytes = decompressedSize + std::min((uint64_t{1} << 25) + 64 * decompressedSize,
                                                        limits::DATA_FILE_BYTES),
             .cpuSeconds = 5 + (decompressedSize >> 24)},
            std::format("{}{}, or would decompress to more than the limit of {} MiB",
                        file,
                        CORRUPT_MAT_MESSAGE,
                        limits::DATA_FILE_BYTES >> 20));
    }
    catch (const Error&)
    {
        std::remove(path.c_str());
        throw;
    }
}

} // namespace

Array
ParseMatFile(std::string_view bytes, const std::string& file, std::string& selection)
{
    const std::string output = ReadVariableConfined(bytes, file, selection);
    const size_t end = output.find('\n');
    const Json header = Json::parse(output.substr(0, end));
    const std::string name = header["name"];
    SelectArray({name}, selection, file);
    const ArrayStorage storage{.type = header["type"],
                               .shape = header["shape"].get<Axes>(),
                               .isColumnMajor = true};
    Array array = storage.Decode(std::string_view(output).substr(end + 1), file + ":" + name);
    array.caption = name;
    return array;
}

} // namespace ns3::codededge

#else

ns3::codededge::Array
ns3::codededge::ParseMatFile(std::string_view /* bytes */,
                             const std::string& file,
                             std::string& /* selection */)
{
    throw Error(file + ": is a binary MATLAB file; save it with writematrix, or install matio "
                       "(Debian: libmatio-dev zlib1g-dev), then configure and build again");
}

#endif
