// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-product.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

// FLINT's macros would break the headers above.
// clang-format off
#include "flint-matrix.h"
#include <flint/ulong_extras.h>

// clang-format on

namespace ns3::codededge
{

namespace
{

constexpr uint64_t LARGEST_PRIME = (uint64_t{1} << 62) - 57;
/// Both sides of each size at which the kernels change, and primes that 2^32 or 2^64 leaves a large
/// remainder by, which keeps the kernels' sums large.
constexpr std::array<uint64_t, 17> PRIMES{2,
                                          3,
                                          11,
                                          65537,
                                          1431655777,
                                          2147483629,
                                          Field::PRIME_31,
                                          2147483659,
                                          4294967291,
                                          4294967311,
                                          2049638230412172427,
                                          Field::PRIME_61 - 30,
                                          Field::PRIME_61,
                                          Field::PRIME_61 + 16,
                                          3689348814741910379,
                                          LARGEST_PRIME - 30,
                                          LARGEST_PRIME};

TEST(Field, AgreesWithFlint)
{
    Random random(1);
    for (const uint64_t q : PRIMES)
    {
        const Field field(q);
        for (int trial = 0; trial < 2000; ++trial)
        {
            const Symbol a = trial < 2 ? q - 1 : random.DrawUniformInteger(q);
            const Symbol b = trial < 1 ? q - 1 : random.DrawUniformInteger(q);
            ASSERT_EQ(field.Add(a, b), n_addmod(a, b, q));
            ASSERT_EQ(field.Subtract(a, b), n_submod(a, b, q));
            ASSERT_EQ(field.Multiply(a, b), n_mulmod2_preinv(a, b, q, n_preinvert_limb(q)));
            ASSERT_EQ(field.FromSigned(field.ToSigned(a)), a);
            ASSERT_TRUE(a == 0 || field.Invert(a) == n_invmod(a, q));
        }
    }
}

TEST(Field, TakesExactlyThePrimesBelowTheLimit)
{
    const auto accepts = [](uint64_t q) {
        return GetErrorMessage([&] { Field{q}.GetPrime(); }) == "(accepted)";
    };
    for (const uint64_t start : {uint64_t{0}, Field::PRIME_31 - 100, LARGEST_PRIME - 300})
    {
        for (uint64_t q = start; q < start + 330; ++q)
        {
            ASSERT_EQ(accepts(q), n_is_prime(q) != 0) << q;
        }
    }
    EXPECT_FALSE(
        accepts(3825123056546413051)); // a strong pseudoprime to the first nine prime bases
    EXPECT_FALSE(accepts(n_nextprime(uint64_t{1} << 62, 1)));
}

void
ExpectFlintProduct(const Field& field, const SymbolMatrix& model, const SymbolMatrix& vectors)
{
    const uint64_t q = field.GetPrime();
    FlintMatrix expected(SymbolMatrix(model.GetRows(), vectors.GetRows()), q);
    expected.SetToProduct(FlintMatrix(model, q), FlintMatrix(vectors, q, true));
    SymbolMatrix transposed(vectors.GetCols(), vectors.GetRows());
    for (size_t i = 0; i < vectors.GetEntries().size(); ++i)
    {
        transposed[i % vectors.GetCols()][i / vectors.GetCols()] = vectors[0][i];
    }
    for (const std::string& kernel : ListKernels())
    {
        SCOPED_TRACE(std::format("{}, q = {}, {}x{}x{}",
                                 kernel,
                                 q,
                                 model.GetRows(),
                                 model.GetCols(),
                                 vectors.GetRows()));
        SelectKernel(kernel);
        SymbolMatrix product;
        PackedMatrix(field, model[0], model.GetRows(), model.GetCols())
            .Apply(field, vectors, product);
        ASSERT_TRUE(FlintMatrix(product, q, true) == expected);
        product.Resize(model.GetRows(), vectors.GetRows());
        Multiply(field, model, transposed, product[0]);
        ASSERT_TRUE(FlintMatrix(product, q) == expected);
    }
}

void
ExpectWordsInOrder(const std::vector<Symbol>& symbols, size_t width)
{
    const WordKernel words = GetWordKernel(width);
    std::vector<uint8_t> bytes(1 + symbols.size() * width); // one ahead, so that none is aligned
    words.store(symbols.data(), symbols.size(), &bytes[1]);
    for (size_t i = 0; i + 1 < bytes.size(); ++i)
    {
        ASSERT_EQ(bytes[i + 1], (symbols[i / width] >> 8 * (i % width)) & 0xFF);
    }
    const Symbol largest = *std::ranges::max_element(symbols);
    std::vector<Symbol> read(symbols.size());
    EXPECT_EQ(words.load(&bytes[1], read.size(), nullptr), largest);
    EXPECT_EQ(words.load(&bytes[1], read.size(), read.data()), largest);
    EXPECT_EQ(read, symbols);
}

TEST(Words, EveryKernelPutsTheLowestByteFirstAndFindsTheLargestWord)
{
    Random random(7);
    for (const std::string& kernel : ListKernels())
    {
        SelectKernel(kernel);
        for (const size_t width : {4, 8})
        {
            for (size_t count = 1; count <= 70; ++count)
            {
                SCOPED_TRACE(std::format("{}, {} words of {}", kernel, count, width));
                std::vector<Symbol> symbols(count);
                std::generate(symbols.begin(), symbols.end(), [&] {
                    return random.DrawUint64() >> (64 - 8 * width);
                });
                ExpectWordsInOrder(symbols, width);
            }
        }
    }
}

TEST(Product, EveryKernelAgreesWithFlintOnOddShapes)
{
    Random random(2);
    for (const uint64_t q : PRIMES)
    {
        for (size_t rows = 1; rows <= 100; ++rows)
        {
            const size_t cols = 1 + random.DrawUniformInteger(70);
            const SymbolMatrix model = DrawSymbols(random, rows, cols, q);
            ExpectFlintProduct(Field(q),
                               model,
                               DrawSymbols(random, 1 + random.DrawUniformInteger(27), cols, q));
        }
    }
}

TEST(Product, EveryKernelAgreesWithFlintOnExtremeValues)
{
    Random random(3);
    for (const uint64_t q : PRIMES)
    {
        const std::array<uint64_t, 7>
            extremes{q - 1, q - 2, 0, 1, (1ULL << 31) - 1, (1ULL << 52) - 1, 1ULL << 52};
        for (const size_t cols : {1, 3, 4, 5, 9, 15, 16, 17, 33, 65, 2047, 2048, 2049, 9001})
        {
            for (const size_t kinds : {size_t{1}, size_t{2}, extremes.size()})
            {
                const auto draw = [&](size_t rows) {
                    SymbolMatrix matrix(rows, cols);
                    std::generate_n(matrix[0], rows * cols, [&] {
                        return extremes[random.DrawUniformInteger(kinds)] % q;
                    });
                    return matrix;
                };
                const SymbolMatrix model = draw(11);
                ExpectFlintProduct(Field(q), model, draw(4));
            }
        }
    }
}

TEST(Product, EveryKernelAgreesWithFlintOnDeepProductsWithTheLargestLimbs)
{
    Random random(11);
    for (int bits = 32; bits <= 62; ++bits)
    {
        const uint64_t top = uint64_t{1} << bits;
        for (const uint64_t q :
             {n_nextprime(top / 2, 1), bits == 61 ? top - 1 : n_nextprime(top - 2000, 1)})
        {
            // Near q / 2 the high limb is largest, and a step from there the low one too.
            const uint64_t base = uint64_t{1} << (bits + 1) / 2;
            const uint64_t edge = (q / 2 - base / 2) / base * base + base / 2;
            const std::array<uint64_t, 5> values{edge - 1, q - edge, q / 2, q / 2 + 1, edge};
            const size_t cols = 200 + random.DrawUniformInteger(bits % 10 == 1 ? 2000 : 100);
            for (const size_t kinds : {1, 2, 5})
            {
                SymbolMatrix model(50 + random.DrawUniformInteger(9), cols);
                SymbolMatrix vectors(26 + random.DrawUniformInteger(5), cols);
                for (SymbolMatrix* matrix : {&model, &vectors})
                {
                    for (size_t row = 0; row < matrix->GetRows(); ++row)
                    {
                        std::generate_n((*matrix)[row], cols, [&] {
                            return values.at(kinds == 1 ? row % 5
                                                        : random.DrawUniformInteger(kinds));
                        });
                    }
                }
                ExpectFlintProduct(Field(q), model, vectors);
            }
        }
    }
}

TEST(Product, EveryKernelAgreesWithFlintOnPrimesOfEverySize)
{
    Random random(5);
    for (int trial = 0; trial < 600; ++trial)
    {
        const uint64_t min = uint64_t{2} << trial % 61;
        const uint64_t q =
            std::min<uint64_t>(n_nextprime(min + random.DrawUniformInteger(min), 1), LARGEST_PRIME);
        const size_t cols = 1 + random.DrawUniformInteger(150);
        SymbolMatrix model = DrawSymbols(random, 9, cols, q);
        SymbolMatrix vectors = DrawSymbols(random, 3, cols, q);
        std::fill_n(model[0], cols, q - 1);
        std::fill_n(vectors[0], cols, q - 1);
        ExpectFlintProduct(Field(q), model, vectors);
    }
}

/// A matrix whose rows alternate: all `max`, all `min`, and random values between them.
SymbolMatrix
DrawSignedWeights(Random& random,
                  const Field& field,
                  size_t rows,
                  size_t cols,
                  int64_t min,
                  int64_t max)
{
    SymbolMatrix model(rows, cols);
    for (size_t row = 0; row < rows; ++row)
    {
        std::generate_n(model[row], cols, [&] {
            const int64_t drawn =
                min + static_cast<int64_t>(random.DrawUniformInteger(max - min + 1));
            return field.FromSigned(std::array{max, min, drawn}[row % 3]);
        });
    }
    return model;
}

TEST(Product, EveryKernelAgreesWithFlintOnNarrowSignedWeights)
{
    Random random(6);
    for (const uint64_t q : {uint64_t{65537},
                             uint64_t{1431655777},
                             Field::PRIME_31,
                             uint64_t{4294967311},
                             Field::PRIME_61,
                             LARGEST_PRIME})
    {
        // Ranges of 2^bits - 1 and 2^bits lie on both sides of each limit of the entry types.
        for (int bits = 1; bits <= 33 && uint64_t{1} << bits < q; ++bits)
        {
            const int64_t half = int64_t{1} << (bits - 1);
            for (const int64_t max : {half - 1, half})
            {
                // From 21 bits on, this depth needs a partial reduction in both default fields.
                const size_t cols = 32 + random.DrawUniformInteger(40) +
                                    (bits > 20 && bits < 27 ? 4100 >> (bits - 21) : 0);
                const size_t rows = 32 + random.DrawUniformInteger(24);
                SymbolMatrix vectors = DrawSymbols(random, 1 + bits % 6, cols, q);
                std::fill_n(vectors[0], cols, q - 1);
                ExpectFlintProduct(Field(q),
                                   DrawSignedWeights(random, Field(q), rows, cols, -half, max),
                                   vectors);
            }
        }
    }
}

TEST(Product, PacksEntriesBySignedRange)
{
    Random random(8);
    const auto getEntryBytes = [&](uint64_t q, int64_t min, int64_t max) {
        const Field field(q);
        return PackedMatrix(field, DrawSignedWeights(random, field, 32, 32, min, max)[0], 32, 32)
            .GetEntryBytes();
    };
    EXPECT_EQ(getEntryBytes(Field::PRIME_31, -32768, 32767), 2);
    EXPECT_EQ(getEntryBytes(Field::PRIME_31, -32768, 32768), 4);
    EXPECT_EQ(getEntryBytes(Field::PRIME_61, -128, 127), 2);
    EXPECT_EQ(getEntryBytes(Field::PRIME_61, -(1 << 30), (1 << 30) - 1), 4);
    EXPECT_EQ(getEntryBytes(Field::PRIME_61, -(1 << 30), 1 << 30), 8);
}

#ifdef __aarch64__
TEST(Product, UsesNeonOnAarch64)
{
    EXPECT_EQ(ListKernels().back(), "neon");
}
#endif

/// W x by way of the field.
RealMatrix
MultiplyInFixedPoint(const RealMatrix& model, const RealMatrix& input, uint64_t q)
{
    const Field field(q);
    const FixedPoint fixedPoint(field, model);
    const SymbolMatrix encoded = fixedPoint.EncodeModel(model);
    std::vector<Symbol> x(model.GetCols());
    const int fractionBits = fixedPoint.EncodeInput(input[0], x.data());
    RealMatrix product(1, model.GetRows());
    for (size_t row = 0; row < model.GetRows(); ++row)
    {
        product[0][row] =
            fixedPoint.Decode(field.Dot(encoded[row], x.data(), x.size()), row, fractionBits);
    }
    return product;
}

TEST(FixedPoint, IsPreciseAtAnyScaleAndNeverWraps)
{
    Random random(4);
    for (int trial = 0; trial < 300; ++trial)
    {
        RealMatrix model(3, 1 + random.DrawUniformInteger(200));
        RealMatrix input(1, model.GetCols());
        RealMatrix expected(1, 3);
        const double overall = std::pow(10, 200 * random.DrawUniformReal() - 100);
        for (size_t col = 0; col < model.GetCols(); ++col)
        {
            const double unit = std::pow(10, 24 * random.DrawUniformReal() - 12);
            input[0][col] = overall * unit * random.DrawUniformReal();
            for (size_t row = 0; row < 3; ++row) // the first two rows reach the bound
            {
                model[row][col] = std::array{1.0, -1.0, random.DrawUniformReal() - 0.5}[row] / unit;
                expected[0][row] += model[row][col] * input[0][col];
            }
        }
        ASSERT_LT(GetRelativeError(MultiplyInFixedPoint(model, input, Field::PRIME_61), expected),
                  1e-7);
        ASSERT_LT(GetRelativeError(MultiplyInFixedPoint(model, input, Field::PRIME_31), expected),
                  1e-2);
    }
}

TEST(FixedPoint, IsPreciseInEachRowWhateverItsUnit)
{
    for (const double unit : {1e-4, 1e-13, 1e-200, 1e200})
    {
        const RealMatrix product =
            MultiplyInFixedPoint({{unit, 2.1 * unit}, {2000.5, -3300}, {0, 0}},
                                 {{0.3, 1.1}},
                                 Field::PRIME_61);
        EXPECT_NEAR(product[0][0] / unit, 2.61, 1e-7);
        EXPECT_NEAR(product[0][1], -3029.85, 1e-4);
        EXPECT_EQ(product[0][2], 0);
    }
}

TEST(FixedPoint, IsExactForIntegersUpToHalfTheField)
{
    EXPECT_EQ(MultiplyInFixedPoint({{7, 1}, {-7, -1}}, {{7, 1}}, 101), RealMatrix({{50, -50}}));
    EXPECT_EQ(MultiplyInFixedPoint({{1e15 + 1, 3}}, {{-3, 5}}, Field::PRIME_61),
              RealMatrix({{-3e15 + 12}}));
    EXPECT_EQ(MultiplyInFixedPoint({{0, 0.5}}, {{1e300, 0}}, Field::PRIME_61), RealMatrix({{0}}));
    EXPECT_NEAR(MultiplyInFixedPoint({{7, 1}}, {{8, 1}}, 101)[0][0], 57, 2); // rounded, not wrapped
}

} // namespace

} // namespace ns3::codededge
