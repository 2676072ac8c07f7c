// SPDX-License-Identifier: GPL-2.0-only

// The only file that uses the ONNX library.

#include "ns3/coded-edge-external-data.h"
#include "ns3/coded-edge-functions.h"
#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-model-limits.h"
#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <cstdint>
#include <format>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#ifdef CODED_EDGE_WITH_ONNX
#include <algorithm>
#include <bit>
#include <boost/endian/conversion.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cmath>
#include <deque>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/unknown_field_set.h>
#include <numeric>
#include <onnx/onnx_pb.h>
#include <set>
#endif

namespace ns3::codededge::graph
{

#ifdef CODED_EDGE_WITH_ONNX

namespace
{

namespace protobuf = google::protobuf;
using onnx::TensorProto;

constexpr const char* DAMAGED = "is not in the ONNX format, or is damaged";

/// Adds the memory that parsing a message would allocate to `bytes`. Two bytes of a file can expand
/// to hundreds.
void
EstimateMemory(protobuf::io::CodedInputStream& stream,
               const protobuf::Descriptor& type,
               uint64_t& bytes)
{
    enum WireType : uint32_t
    {
        VARINT = 0,
        FIXED64 = 1,
        LENGTH_DELIMITED = 2,
        FIXED32 = 5
    };

    using Field = protobuf::FieldDescriptor;
    while (stream.BytesUntilLimit() > 0)
    {
        const uint32_t tag = stream.ReadTag();
        const Field* field = type.FindFieldByNumber(static_cast<int>(tag >> 3));
        const uint32_t wireType = tag & 7;
        uint64_t number = 0;
        int length = 0;
        if ((wireType == VARINT && tag != 0 && stream.ReadVarint64(&number)) ||
            (wireType == FIXED64 && stream.Skip(8)) || (wireType == FIXED32 && stream.Skip(4)))
        {
            bytes += 32;
        }
        else if (wireType != LENGTH_DELIMITED || !stream.ReadVarintSizeAsInt(&length) ||
                 length > stream.BytesUntilLimit())
        {
            throw Error(DAMAGED);
        }
        else if (field != nullptr && field->type() == Field::TYPE_MESSAGE)
        {
            const auto [outer, depthLeft] = stream.IncrementRecursionDepthAndPushLimit(length);
            Require(depthLeft >= 0, "{}", DAMAGED);
            EstimateMemory(stream, *field->message_type(), bytes);
            stream.PopLimit(outer);
            stream.DecrementRecursionDepth();
            bytes += 512;
        }
        else
        {
            stream.Skip(length);
            const bool isIntegers = field != nullptr && field->is_packable() &&
                                    field->type() != Field::TYPE_FLOAT &&
                                    field->type() != Field::TYPE_DOUBLE;
            bytes += 128 + uint64_t{isIntegers ? 8U : 1U} * length;
        }
        Require(bytes <= limits::DATA_FILE_BYTES,
                "would unpack to more than the limit of {} MiB",
                limits::DATA_FILE_BYTES >> 20);
    }
}

template <typename Message>
Message
ParseMessage(std::string_view bytes)
{
    const auto size = static_cast<int>(bytes.size());
    protobuf::io::CodedInputStream stream(reinterpret_cast<const uint8_t*>(bytes.data()), size);
    uint64_t memory = 0;
    EstimateMemory(stream, *Message::descriptor(), memory);
    Message message;
    Require(message.ParseFromArray(bytes.data(), size), "{}", DAMAGED);
    return message;
}

/// The bytes of a tensor, which may be in another file. Empty if its values are in a list.
std::string
GetBytes(const TensorProto& proto, const std::string& path, size_t size)
{
    if (proto.data_location() != TensorProto::EXTERNAL && proto.external_data().empty())
    {
        return proto.raw_data();
    }
    std::map<std::string, std::string> where;
    for (const auto& entry : proto.external_data())
    {
        where[entry.key()] = entry.value();
    }
    return ReadExternalData(path, where, size);
}

/// A tensor's values, from its raw bytes or else from `list`. `Raw` is their type in the bytes.
template <typename Raw, typename List>
std::vector<double>
Decode(const TensorProto& proto, const std::string& path, const List& list, size_t count)
{
    const std::string raw = GetBytes(proto, path, count * sizeof(Raw));
    Require(raw.empty() ? static_cast<size_t>(list.size()) == count
                        : raw.size() == count * sizeof(Raw),
            "its data do not match its shape, of {} elements",
            count);
    if (raw.empty())
    {
        return {list.begin(), list.end()};
    }
    std::vector<double> values(count);
    const auto* bytes = reinterpret_cast<const unsigned char*>(raw.data());
    for (size_t i = 0; i < count; ++i)
    {
        values[i] = static_cast<double>(
            boost::endian::endian_load<Raw, sizeof(Raw), boost::endian::order::little>(
                bytes + i * sizeof(Raw)));
    }
    return values;
}

/// The values of a type of 4 to 32 bits that ONNX lists in int32_data.
std::vector<double>
DecodeNarrow(const TensorProto& proto, const std::string& path, size_t count, Type type)
{
    const auto& list = proto.int32_data();
    const std::vector<double> words =
        type.bits == 32   ? Decode<int32_t>(proto, path, list, count)
        : type.bits == 16 ? Decode<uint16_t>(proto, path, list, count)
                          : Decode<uint8_t>(proto, path, list, (count * type.bits + 7) / 8);
    std::vector<double> values(count);
    for (size_t i = 0; i < count; ++i)
    {
        // Two integers of 4 bits share a byte, the first in its low half.
        const int32_t word = type.bits == 4 ? static_cast<int32_t>(words[i / 2]) >> (i % 2 * 4)
                                            : static_cast<int32_t>(words[i]);
        const auto half = static_cast<uint16_t>(word);
        values[i] = type.kind == Type::FLOAT    ? double{std::bit_cast<_Float16>(half)}
                    : type.kind == Type::BFLOAT ? double{std::bit_cast<__bf16>(half)}
                                                : type.Cast(word);
    }
    return values;
}

Tensor
ToTensor(const TensorProto& proto, const std::string& path)
{
    const Shape shape(proto.dims().begin(), proto.dims().end());
    CheckShape(shape);
    const size_t count = CountEntries(shape);
    const Type type = Type::FromOnnx(proto.data_type());
    switch (proto.data_type())
    {
    case TensorProto::FLOAT:
        return {shape, Decode<float>(proto, path, proto.float_data(), count), type};
    case TensorProto::DOUBLE:
        return {shape, Decode<double>(proto, path, proto.double_data(), count), type};
    case TensorProto::INT64:
        return {shape, Decode<int64_t>(proto, path, proto.int64_data(), count), type};
    case TensorProto::UINT64:
        return {shape, Decode<uint64_t>(proto, path, proto.uint64_data(), count), type};
    case TensorProto::UINT32:
        return {shape, Decode<uint32_t>(proto, path, proto.uint64_data(), count), type};
    default:
        return {shape, DecodeNarrow(proto, path, count, type), type};
    }
}

/// Rejects tensors past the limit before any is read.
void
CountStoredEntries(const onnx::GraphProto& proto, const std::vector<RawOperation>& operations)
{
    double entries = 0;
    const auto count = [&](const TensorProto& tensor) {
        entries += BoundEntries({tensor.dims().begin(), tensor.dims().end()});
        Require(entries <= limits::MODEL_ENTRIES,
                "its stored tensors have more entries than the limit of {}",
                limits::MODEL_ENTRIES);
    };
    std::for_each(proto.initializer().begin(), proto.initializer().end(), count);
    for (const RawOperation& operation : operations)
    {
        for (const auto& [name, attribute] : operation.attributes)
        {
            entries +=
                static_cast<double>(attribute->ByteSizeLong() - attribute->t().ByteSizeLong());
            count(attribute->t());
        }
    }
}

Tensor
ToTensor(const onnx::AttributeProto& proto, const std::string& path)
{
    if (proto.has_t())
    {
        return ToTensor(proto.t(), path);
    }
    if (!proto.floats().empty())
    {
        return {{proto.floats_size()}, {proto.floats().begin(), proto.floats().end()}, FLOAT32};
    }
    // Some exporters omit a field whose value is zero.
    if (proto.has_f() || proto.type() == onnx::AttributeProto::FLOAT)
    {
        return {{}, {proto.f()}, FLOAT32};
    }
    if (proto.has_i() || proto.type() == onnx::AttributeProto::INT)
    {
        return {{}, {static_cast<double>(proto.i())}, INT64};
    }
    return {{proto.ints_size()}, {proto.ints().begin(), proto.ints().end()}, INT64};
}

/// Decodes a constant or an attribute. An Error starts with `owner`.
template <typename Proto>
std::shared_ptr<const Tensor>
Load(const Proto& proto, const std::string& owner, const std::string& path)
{
    try
    {
        auto tensor = std::make_shared<const Tensor>(ToTensor(proto, path));
        // Infinities are valid: a mask adds minus infinity before a softmax.
        Require(
            std::ranges::none_of(tensor->values, [](double value) { return std::isnan(value); }),
            "contains NaN");
        return tensor;
    }
    catch (const Error& error)
    {
        throw Error(QuoteString(owner) + ": " + error.what());
    }
}

bool
IsStandard(const std::string& domain)
{
    return domain.empty() || domain == "ai.onnx";
}

std::string
QualifyType(const std::string& domain, const std::string& type)
{
    return IsStandard(domain) ? type : domain + "." + type;
}

RawOperation
ToOperation(const onnx::NodeProto& node)
{
    // The name goes into reports, so it must be one line of UTF-8.
    std::string name = boost::locale::conv::utf_to_utf<char>(node.name());
    std::replace_if(
        name.begin(),
        name.end(),
        [](unsigned char letter) { return letter < ' ' || letter == 0x7F; },
        ' ');
    Require(!node.output().empty(), "an operation has no output");
    RawOperation raw{{QualifyType(node.domain(), node.op_type()),
                      name,
                      {node.input().begin(), node.input().end()},
                      {node.output().begin(), node.output().end()},
                      {}}};
    for (const onnx::AttributeProto& attribute : node.attribute())
    {
        if (attribute.ref_attr_name().empty())
        {
            raw.attributes[attribute.name()] = &attribute;
        }
        else
        {
            raw.references[attribute.name()] = attribute.ref_attr_name();
        }
    }
    return raw;
}

std::vector<RawOperation>
ToOperations(const protobuf::RepeatedPtrField<onnx::NodeProto>& nodes)
{
    Require(std::cmp_less_equal(nodes.size(), limits::MODEL_OPERATIONS),
            "has more operations than the limit of {}",
            limits::MODEL_OPERATIONS);
    std::vector<RawOperation> operations;
    for (const onnx::NodeProto& node : nodes)
    {
        operations.push_back(ToOperation(node));
    }
    return operations;
}

/// @param[out] defaults owns the default values of the functions' attributes
FunctionDefinitions
ToFunctions(const onnx::ModelProto& model, std::deque<onnx::AttributeProto>& defaults)
{
    FunctionDefinitions functions;
    for (const onnx::FunctionProto& proto : model.functions())
    {
        const std::string type = QualifyType(proto.domain(), proto.name());
        Require(!functions.contains(type),
                "the function {} has overloads, which are not supported",
                QuoteString(type));
        FunctionDefinition& function = functions[type];
        function = {{proto.input().begin(), proto.input().end()},
                    {proto.output().begin(), proto.output().end()},
                    ToOperations(proto.node())};
        constexpr int ATTRIBUTE_PROTO = 11; // a field that ONNX 1.12 has no accessor for
        protobuf::UnknownFieldSet fields;
        Require(fields.ParseFromString(proto.SerializeAsString()), "{}", DAMAGED);
        for (int index = 0; index < fields.field_count(); ++index)
        {
            const protobuf::UnknownField& field = fields.field(index);
            if (field.number() == ATTRIBUTE_PROTO && field.type() == field.TYPE_LENGTH_DELIMITED)
            {
                defaults.push_back(ParseMessage<onnx::AttributeProto>(field.length_delimited()));
                function.defaults[defaults.back().name()] = &defaults.back();
            }
        }
    }
    return functions;
}

/// A classifier's labels, if they are strings, are replaced by their indices.
std::shared_ptr<const Tensor>
LoadConstant(const TensorProto& proto, const Graph& graph, const std::string& path)
{
    const auto selectsLabel = [&](const Operation& operation) {
        return operation.type == "ai.onnx.ml.ArrayFeatureExtractor" &&
               std::ranges::contains(operation.inputs, proto.name());
    };
    if (proto.data_type() != TensorProto::STRING ||
        std::ranges::none_of(graph.operations, selectsLabel))
    {
        return Load(proto, proto.name(), path);
    }
    std::vector<double> indices(proto.string_data_size());
    std::ranges::iota(indices, 0);
    return std::make_shared<const Tensor>(Shape{proto.string_data_size()}, indices, INT64);
}

Graph::Input
ToInput(const onnx::ValueInfoProto& proto)
{
    const auto& type = proto.type().tensor_type();
    Require(type.has_shape(),
            "does not declare the shape of its input {}",
            QuoteString(proto.name()));
    Graph::Input input{proto.name(), {}, {}, Type::FromOnnx(type.elem_type())};
    for (const auto& axis : type.shape().dim())
    {
        const std::string name = axis.dim_param().empty()
                                     ? std::format("{}_{}", input.name, input.shape.size())
                                     : axis.dim_param();
        input.freeSizes.push_back(axis.dim_value() > 0 ? "" : name);
        input.shape.push_back(std::max<int64_t>(axis.dim_value(), 1));
        CheckShape(input.shape, limits::DIMENSION);
    }
    return input;
}

Graph
ToGraph(onnx::ModelProto& model, const std::string& path)
{
    onnx::GraphProto& proto = *model.mutable_graph();
    std::deque<onnx::AttributeProto> defaults;
    const std::vector<RawOperation> inlined =
        InlineFunctions(ToOperations(proto.node()), ToFunctions(model, defaults));
    std::vector<Operation> operations;
    std::map<std::vector<std::string>, const RawAttributes*> attributes; // by operations' outputs
    for (const RawOperation& raw : inlined)
    {
        operations.push_back(raw.operation);
        attributes[raw.operation.outputs] = &raw.attributes;
    }
    Graph graph;
    for (const onnx::ValueInfoProto& output : proto.output())
    {
        graph.outputs.push_back(output.name());
    }
    graph.operations = SortTopologically(operations, graph.outputs);

    CountStoredEntries(proto, inlined);
    std::set<std::string> needed(graph.outputs.begin(), graph.outputs.end());
    for (Operation& operation : graph.operations)
    {
        needed.insert(operation.inputs.begin(), operation.inputs.end());
        for (const auto& [name, attribute] : *attributes.at(operation.outputs))
        {
            const auto& strings = attribute->strings();
            operation.attributes[name] = {Load(*attribute, operation.outputs[0], path),
                                          attribute->s() +
                                              JoinStrings({strings.begin(), strings.end()}, " ")};
        }
    }
    needed.erase("");
    for (TensorProto& constant : *proto.mutable_initializer())
    {
        if (needed.erase(constant.name()) > 0)
        {
            graph.constants[constant.name()] = LoadConstant(constant, graph, path);
        }
        std::string().swap(*constant.mutable_raw_data()); // lowers the peak of memory
    }
    for (const onnx::ValueInfoProto& input : proto.input())
    {
        if (needed.erase(input.name()) > 0)
        {
            graph.inputs.push_back(ToInput(input));
        }
    }
    Require(!graph.inputs.empty(), "its outputs depend on no input");
    return graph;
}

} // namespace

Graph
ParseOnnx(std::string bytes, const std::string& path)
{
    auto model = ParseMessage<onnx::ModelProto>(std::exchange(bytes, {}));
    Require(model.has_graph() && !model.opset_import().empty(), "{}", DAMAGED);
    Graph graph = ToGraph(model, path);
    for (const auto& import : model.opset_import())
    {
        graph.opset = IsStandard(import.domain()) ? import.version() : graph.opset;
    }
    const auto isScikit = [](const Operation& one) { return one.type.starts_with("ai.onnx.ml."); };
    Require(graph.opset > 0 || std::ranges::all_of(graph.operations, isScikit),
            "has no opset version for the standard domain");
    return graph;
}

std::pair<std::string, Tensor>
ParseTensor(std::string_view bytes)
{
    const auto proto = ParseMessage<TensorProto>(bytes);
    Require(proto.data_type() != TensorProto::UNDEFINED && !proto.has_segment(), "{}", DAMAGED);
    return {proto.name(), ToTensor(proto, "")};
}

#else

constexpr const char* MISSING_LIBRARY =
    "cannot be read, because coded-edge was built without the ONNX library; install it "
    "(Debian: libonnx-dev libprotobuf-dev), then configure and build again";

Graph
ParseOnnx(std::string /* bytes */, const std::string& /* path */)
{
    throw Error(MISSING_LIBRARY);
}

std::pair<std::string, Tensor>
ParseTensor(std::string_view /* bytes */)
{
    throw Error(MISSING_LIBRARY);
}

#endif

} // namespace ns3::codededge::graph
