// SPDX-License-Identifier: GPL-2.0-only

#include "data-file-support.h"

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A row of seconds and user index for each arrival, with -1 for all users.
ReadResult<RealMatrix>
ReadArrivalText(const std::string& text, const std::string& unit = "")
{
    return CaptureRead([&](const TemporaryDirectory& directory) {
        const std::vector<Arrival> arrivals =
            ReadArrivalTimes({directory.Write("a.csv", text), "arrivalTimes"}, 2, unit);
        RealMatrix rows(arrivals.size(), 2);
        for (size_t row = 0; row < arrivals.size(); ++row)
        {
            rows[row][0] = arrivals[row].seconds;
            rows[row][1] = arrivals[row].user ? static_cast<double>(*arrivals[row].user) : -1;
        }
        return rows;
    });
}

TEST(ArrivalTimes, AreFoundByNameAndConvertedToSeconds)
{
    for (const char* text : {"0.0\n0.5\n2\n",
                             "[0, 0.5, 2]",
                             "arrival_ms\n0\n500\n2000\n",
                             "0s\n500ms\n2s\n",
                             "id,bytes,time\n1,90,0\n2,80,0.5\n3,70,2\n",
                             "timestamp\n1700000000\n1700000000.5\n1700000002\n"})
    {
        const auto actual = ReadArrivalText(text);
        EXPECT_EQ(actual.value, RealMatrix({{0, -1}, {0.5, -1}, {2, -1}})) << text << actual.error;
    }
    EXPECT_EQ(ReadArrivalText("0\n500\n", "ms").value, RealMatrix({{0, -1}, {0.5, -1}}));
}

TEST(ArrivalTimes, NeedAnOrderOnlyWithinEachUser)
{
    EXPECT_EQ(ReadArrivalText("User,t\n1,0\n1,3\n2,1.5\n").value,
              RealMatrix({{0, 0}, {3, 0}, {1.5, 1}}));
}

TEST(ArrivalTimes, RejectNonsenseAndAmbiguity)
{
    for (const auto& [text, cause] :
         {std::pair("0\n2\n1\n", "arrival 3 is out of order: 1 s follows 2 s"),
          std::pair("-1\n2\n", "negative"),
          std::pair("0\ninf\n", "finite"),
          std::pair("time,user\n0,0\n1,1\n", "user 0, but the users are numbered from 1 to 2"),
          std::pair("time,user\n0,1\n1,3\n", "user 3"),
          std::pair("time,user\n0,1\n1,1.5\n", "user 1.5"),
          std::pair("time,user\n0,ann\n1,bob\n", "must hold their numbers"),
          std::pair("0.5,1\n1.5,2\n", "name the columns arrival and user"),
          std::pair("when,bytes\n2024-01-31,5\n2024-02-01,6\n", "as numbers"),
          std::pair("inter_arrival\n0.1\n0.1\n", "gaps"),
          std::pair("0\n500\n2000\n", "--arrivalTimesUnit"),
          std::pair("1700000000000\n1700000000020\n", "--arrivalTimesUnit")})
    {
        EXPECT_TRUE(Contains(ReadArrivalText(text).error, cause)) << text;
    }
}

} // namespace

} // namespace ns3::codededge
