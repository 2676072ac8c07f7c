// SPDX-License-Identifier: GPL-2.0-only

#include "data-file-support.h"

#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

ReadResult<RealMatrix>
ReadPositionText(const std::string& text)
{
    return CaptureRead([&](const TemporaryDirectory& directory) {
        return ReadPositions({directory.Write("p.csv", text)}, 1, 1).coordinates;
    });
}

TEST(Positions, AreFoundByNameAndConvertedToMetres)
{
    for (const char* text : {"0,0\n500,-250\n",
                             "x,y\n0,0\n500,-250\n",
                             "Y (m),X (m)\n0,0\n-250,500\n",
                             "node,x,y\n3,0,0\n70,500,-250\n",
                             "x,y,range\n0,0,0\n500,-250,450\n",
                             "x_km,y_km\n0,0\n0.5,-0.25\n",
                             "# positions in km\n0,0\n0.5,-0.25\n"})
    {
        const auto actual = ReadPositionText(text);
        EXPECT_EQ(actual.value, RealMatrix({{0, 0}, {500, -250}})) << text << actual.error;
    }
}

TEST(Positions, KeepAHeight)
{
    EXPECT_EQ(ReadPositionText("height,x,y\n2,0,0\n30,5,6\n").value,
              RealMatrix({{0, 0, 2}, {5, 6, 30}}));
}

TEST(Positions, RejectOtherUnitsAndUnknownNames)
{
    for (const auto& [text, cause] :
         {std::pair("x (deg),y (deg)\n12.3,45.6\n12.31,45.61\n", "degrees"),
          std::pair("12.3,45.6\n12.31,45.61\n", "latitude and longitude"),
          std::pair("x,y\n12.3,45.6\n12.31,45.61\n", "latitude and longitude"),
          std::pair("lat,lon\n12.3,45.6\n90.5,45\n", "position 2 has the latitude 90.5"),
          std::pair("lat,lon\n12.3,-181\n12,45\n", "longitude -181"),
          std::pair("lat_rad,lon_rad\n1,1\n1,1.1\n", "must be in degrees"),
          std::pair("lat,lon,alt_ft\n1,1,0\n1,1.1,9\n", "unsupported unit"),
          std::pair("x (ft),y (ft)\n0,0\n5,6\n", "unsupported unit"),
          std::pair("x_km,y_km,z\n0,0,0\n5,6,7\n", "has no unit"),
          std::pair("x,y,unit\n0,0,km\n5,6,km\n", "column of units"),
          std::pair("a,b,range\n0,0,0\n5,6,7\n", "no columns x and y")})
    {
        EXPECT_TRUE(Contains(ReadPositionText(text).error, cause)) << text;
    }
}

TEST(Positions, InDegreesAreFoundByName)
{
    EXPECT_EQ(ReadPositionText("id,Lng,Latitude,alt_km\n7,45.6,12.3,0\n9,45.7,-12,0.5\n").value,
              RealMatrix({{12.3, 45.6, 0}, {-12, 45.7, 500}}));
}

const char* const PLACED_NODES =
    "$node_(0) set X_ 1\n$node_(0) set Y_ 2\n$node_(1) set X_ 3\n$node_(1) set Y_ 4\n";

TEST(MovementFile, GivesTheInitialPositionsInAnyEncoding)
{
    const std::string text = std::string("# cars\r\n$god_ set-dist 0 1 1\r\n\r\n") + PLACED_NODES +
                             "$node_(1) set Z_ 5;";
    for (const std::string& bytes :
         {text, "\xEF\xBB\xBF" + text, "\xFF\xFE" + ToUtf16(text, false)})
    {
        EXPECT_EQ(ReadPositionText(bytes).value, RealMatrix({{1, 2, 0}, {3, 4, 5}}));
    }
}

TEST(MovementFile, RejectsWhatNs3WouldSkipOrMisread)
{
    const std::string move = "$ns_ at 2 \"$node_(0) setdest 5 5 1\"\n";
    for (const auto& [lines, cause] : std::vector<std::pair<std::string, std::string>>{
             {"$node_(2) set X_ 0", "line 5: has node 2"},
             {"$node_(0) set X_ 1,5", "not a set or setdest command"},
             {"$ns_ at 1 \"$node_(0) setdest 5 5\"", "not a set or setdest command"},
             {"$ns_ at -1 \"$node_(0) setdest 5 5 1\"", "negative or out of order"},
             {move + "$ns_ at 1 \"$node_(0) setdest 0 0 1\"", "line 6: the time 1"},
             {"$ns_ at 1 \"$node_(0) setdest 5 5 -1\"", "speed -1 is negative"},
             {"$ns_ at 1 \"$node_(0) setdest 5 5 1e-12\"", "clock"},
             {move + "$ns_ at 9 \"$node_(0) set X_ 0\"", "after a setdest"}})
    {
        EXPECT_TRUE(Contains(ReadPositionText(PLACED_NODES + lines).error, cause)) << lines;
    }
    EXPECT_TRUE(Contains(ReadPositionText("$node_(0) set X_ 1\n$node_(0) set Y_ 2\n").error,
                         "no position for server 1; add the lines \"$node_(1) set X_"));
}

} // namespace

} // namespace ns3::codededge
