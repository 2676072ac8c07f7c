// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"

#include <bit>
#include <cmath>
#include <cstdint>
#include <gtest/gtest.h>
#include <limits>
#include <optional>
#include <string_view>

namespace ns3::codededge
{

namespace
{

TEST(Text, ReadsEveryDoubleBackExactly)
{
    Random random(1);
    for (int trial = 0; trial < 20000; ++trial)
    {
        const uint64_t bits =
            random.DrawUint64() >> (trial % 10 == 0 ? 12 : 0); // some are subnormal
        const auto value = std::bit_cast<double>(bits);
        ASSERT_EQ(ParseReal(FormatExact(value)),
                  std::isfinite(value) ? std::optional(value) : std::nullopt);
    }
}

TEST(Text, ReadsOnlyDecimalNumbersThatFillTheText)
{
    EXPECT_EQ(ParseReal("+1.5E+2"), 150);
    EXPECT_EQ(ParseReal("-.5"), -0.5);
    EXPECT_EQ(ParseReal("5."), 5);
    EXPECT_EQ(ParseReal("0e-999"), 0);
    EXPECT_EQ(ParseReal("5e-324"), std::numeric_limits<double>::denorm_min());
    EXPECT_EQ(ParseReal(std::string_view("125", 2)), 12);
    for (const char* text : {"",
                             "+",
                             "-",
                             ".",
                             "e5",
                             "1e",
                             "1e+",
                             " 1",
                             "1 ",
                             "1,5",
                             "1.2.3",
                             "++1",
                             "+-1",
                             "-+1",
                             "0x10",
                             "inf",
                             "nan",
                             "1e999",
                             "1e-999"})
    {
        EXPECT_EQ(ParseReal(text), std::nullopt) << text;
    }
}

} // namespace

} // namespace ns3::codededge
