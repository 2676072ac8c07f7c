// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-array-file.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The formats of data files. Error messages start with the file's name. A format with
// named arrays removes the array's name from `selection`, as SelectArray does.

namespace ns3::codededge
{

/// The binary layout of an array.
struct ArrayStorage
{
    std::string type; ///< as NumPy names it, such as "<f8"
    Axes shape;
    bool isColumnMajor = false; ///< whether the first axis varies fastest

    /// @throws Error for a type that is not read, or a shape past the limits
    uint64_t CountBytes(const std::string& source) const;

    /// @throws Error as CountBytes does, or if `data` has another size
    Array Decode(std::string_view data, const std::string& source) const;
};

bool IsNpy(std::string_view bytes);
/// Parses the header, and removes it from `bytes`.
ArrayStorage ConsumeNpyHeader(std::string_view& bytes, const std::string& source);
Array ParseNpy(std::string_view bytes, const std::string& source);
/// A file of int64 or float64.
std::string FormatNpy(const Axes& shape, const std::vector<double>& values, bool isInteger);

bool IsZip(std::string_view bytes);
Array ParseNpz(const ArrayFile& file, std::string& selection);

bool IsMatFile(std::string_view bytes);
Array ParseMatFile(std::string_view bytes, const std::string& file, std::string& selection);

/// A serialized TensorProto of ONNX.
bool IsOnnxTensor(std::string_view bytes, const std::string& file);
Array ParseOnnxTensor(std::string_view bytes, const std::string& file);

bool IsJsonArray(std::string_view text);
Array ParseJsonArray(std::string_view text,
                     const std::string& file,
                     std::string& selection,
                     Reading& reading);

bool IsOctaveText(std::string_view text);
Array ParseOctaveText(std::string_view text, const std::string& file, std::string& selection);

/// Delimited text. Also applies the selection of `file`.
Array ParseTextMatrix(std::string_view text, const ArrayFile& file, Reading& reading);

bool IsMovementFile(const ArrayFile& file);
/// Checks an ns-2 movement file for ns-3's reader, which skips a faulty line without an error.
/// @throws Error unless the file places exactly the users and servers, and ns-3 reads it correctly
Positions CheckMovementFile(const ArrayFile& file, size_t userCount, size_t serverCount);

} // namespace ns3::codededge
