// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-coded-model.h"
#include "ns3/coded-edge-decoder.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

// FLINT's macros would break the headers above.
// clang-format off
#include "flint-matrix.h"

// clang-format on

namespace ns3::codededge
{

namespace
{

std::vector<uint32_t>
Shuffle(uint32_t count, Random& random)
{
    std::vector<uint32_t> order(count);
    std::ranges::iota(order, 0);
    for (uint32_t i = count; i > 1; --i)
    {
        std::swap(order[i - 1], order[random.DrawUniformInteger(i)]);
    }
    return order;
}

TEST(Shamir, AnyThresholdOfSharesGivesTheSecret)
{
    Random random(1);
    for (int trial = 0; trial < 300; ++trial)
    {
        const uint64_t q = std::array<uint64_t, 3>{13, Field::PRIME_31, Field::PRIME_61}[trial % 3];
        const auto count = static_cast<uint32_t>(1 + random.DrawUniformInteger(12));
        const auto threshold = static_cast<uint32_t>(1 + random.DrawUniformInteger(count));
        const Shamir shamir(Field(q), count, threshold);
        const SymbolMatrix secret = DrawSymbols(random, threshold, 5, q);
        SymbolMatrix shares;
        shamir.Share(secret, shares);
        std::vector<uint32_t> chosen = Shuffle(count, random);
        chosen.resize(threshold);
        SymbolMatrix held(threshold, 5);
        for (size_t i = 0; i < threshold; ++i)
        {
            std::copy_n(shares[chosen[i]], 5, held[i]);
        }
        ASSERT_EQ(shamir.Reconstruct(chosen, held), std::vector<Symbol>(secret[0], secret[0] + 5));
    }
}

TEST(Shamir, TakesNumbersModuloThePrime)
{
    Random random(2);
    for (const uint64_t q : {uint64_t{13}, uint64_t{65537}, Field::PRIME_31, Field::PRIME_61})
    {
        const auto addMultiples = [&](SymbolMatrix numbers) {
            std::for_each_n(numbers[0], numbers.GetEntries().size(), [&](Symbol& number) {
                number += q * random.DrawUniformInteger(UINT64_MAX / q);
            });
            return numbers;
        };
        const Shamir shamir(Field(q), 3, 3);
        const SymbolMatrix secret = DrawSymbols(random, 3, 40, q);
        SymbolMatrix shares;
        shamir.Share(secret, shares);
        SymbolMatrix sharesOfLarge;
        shamir.Share(addMultiples(secret), sharesOfLarge);
        EXPECT_EQ(sharesOfLarge, shares) << q;
        EXPECT_EQ(shamir.Reconstruct({0, 1, 2}, addMultiples(shares)),
                  std::vector<Symbol>(secret[0], secret[0] + 40))
            << q;
    }
}

TEST(Shamir, RejectsAFieldWithoutEnoughPoints)
{
    EXPECT_TRUE(
        Contains(GetErrorMessage([] { Shamir(Field(7), 7, 2).GetCode(); }), "must be larger"));
}

/// The grid of all results for a random W and x.
class Grid
{
  public:
    Grid(const ProductCode& code, Random& random)
        : m_code(code),
          m_weights(DrawSymbols(random, ROWS, 3, code.GetField().GetPrime())),
          m_model(code.GetField(), code.GetBlockCode().GetSystematicGenerator(), 1, m_weights),
          m_secret(DrawSymbols(random,
                               code.GetShareCode().GetDimension(),
                               3,
                               code.GetField().GetPrime()))
    {
        const ReedSolomon& sharing = code.GetShareCode();
        Shamir(code.GetField(), sharing.GetLength(), sharing.GetDimension())
            .Share(m_secret, m_shares);
    }

    /// Adds results until they decode, checks the answer, and returns their number; 0 if they do
    /// not.
    size_t CountNeeded(Decoder& decoder, const std::vector<ResultId>& results) const
    {
        SymbolMatrix payloads(results.size(), m_model.GetBlockRows());
        SymbolMatrix product;
        for (size_t i = 0; i < results.size(); ++i)
        {
            if (decoder.IsSettled(results[i]))
            {
                continue;
            }
            m_model.GetBlock(m_code.GetBlock(results[i]))
                .Apply(m_code.GetField(), m_shares, product);
            std::copy_n(product[m_code.GetShare(results[i])],
                        payloads.GetCols(),
                        payloads[decoder.CountAdded()]);
            decoder.Add(results[i]);
            if (decoder.IsComplete())
            {
                SymbolMatrix decoded;
                decoder.Decode(payloads, decoded);
                PackedMatrix(m_code.GetField(), m_weights[0], ROWS, 3)
                    .Apply(m_code.GetField(), m_secret, product);
                EXPECT_TRUE(std::equal(product[0], product[0] + ROWS, decoded[0]));
                return i + 1;
            }
        }
        return 0;
    }

  private:
    static constexpr size_t ROWS = 13;
    const ProductCode& m_code;
    SymbolMatrix m_weights;
    CodedModel m_model;
    SymbolMatrix m_secret;
    SymbolMatrix m_shares;
};

size_t
GetRank(const ProductCode& code, const std::vector<ResultId>& results, size_t count)
{
    const SymbolMatrix blocks = code.GetBlockCode().GetSystematicGenerator();
    const SymbolMatrix shares = code.GetShareCode().GetPowers();
    SymbolMatrix equations(count, blocks.GetCols() * shares.GetCols());
    for (size_t i = 0; i < count; ++i)
    {
        for (size_t j = 0; j < equations.GetCols(); ++j)
        {
            equations[i][j] =
                code.GetField().Multiply(blocks[code.GetBlock(results[i])][j / shares.GetCols()],
                                         shares[code.GetShare(results[i])][j % shares.GetCols()]);
        }
    }
    return FlintMatrix(equations, code.GetField().GetPrime()).GetRank();
}

TEST(Decoders, DecodeRandomSetsAndRankDecodesAllThatPeelingDoes)
{
    Random random(2);
    const auto drawCount = [&](uint32_t max) {
        return static_cast<uint32_t>(1 + random.DrawUniformInteger(max));
    };
    int rankWasEarlier = 0;
    for (int trial = 0; trial < 1500; ++trial)
    {
        const Field field(std::array<uint64_t, 3>{11, Field::PRIME_31, Field::PRIME_61}[trial % 3]);
        const uint32_t shares = drawCount(8);
        const uint32_t blocks = drawCount(8);
        const uint32_t threshold = drawCount(shares);
        const uint32_t dataBlocks = drawCount(blocks);
        const ProductCode code(field, shares, threshold, blocks, dataBlocks);
        const Grid grid(code, random);
        const std::vector<ResultId> order = Shuffle(code.CountResults(), random);
        const size_t byPeeling = grid.CountNeeded(*MakePeelingDecoder(code), order);
        const size_t byRank = grid.CountNeeded(*MakeRankDecoder(code), order);
        ASSERT_GT(byRank, 0U);
        ASSERT_LE(byRank, byPeeling);
        ASSERT_TRUE(blocks > dataBlocks || byRank == byPeeling);
        ASSERT_EQ(GetRank(code, order, byRank), threshold * dataBlocks);
        ASSERT_LT(GetRank(code, order, byRank - 1), threshold * dataBlocks);
        rankWasEarlier += byRank < byPeeling ? 1 : 0;
    }
    EXPECT_GT(rankWasEarlier, 10);
}

TEST(Decoders, PeelingSolvesExample2OfThePaper)
{
    Random random(3);
    const ProductCode code(Field(Field::PRIME_31), 4, 3, 3, 2);
    const std::vector<ResultId> results{code.GetResult(0, 0),
                                        code.GetResult(0, 1),
                                        code.GetResult(1, 1),
                                        code.GetResult(1, 2),
                                        code.GetResult(2, 0),
                                        code.GetResult(2, 3)};
    EXPECT_EQ(Grid(code, random).CountNeeded(*MakePeelingDecoder(code), results), 6U);
}

TEST(Decoders, OnlyRankSolvesTheDiagonal)
{
    Random random(4);
    const ProductCode code(Field(Field::PRIME_31), 9, 2, 9, 3);
    std::vector<ResultId> diagonal(9);
    for (uint32_t i = 0; i < 9; ++i)
    {
        diagonal[i] = code.GetResult(i, i);
    }
    const Grid grid(code, random);
    EXPECT_EQ(grid.CountNeeded(*MakePeelingDecoder(code), diagonal), 0U);
    EXPECT_EQ(grid.CountNeeded(*MakeRankDecoder(code), diagonal), 6U);
}

} // namespace

} // namespace ns3::codededge
