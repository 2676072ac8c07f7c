// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-design-picture.h"
#include "ns3/coded-edge-paper-design.h"

#include <string>

namespace ns3::codededge
{

namespace
{

TEST(DesignPicture, HasAMarkForEachTask)
{
    const std::string svg = DrawDesignSvg(MakeTwoStepDesign(4, 1));
    EXPECT_EQ(SplitString(svg, ':').size() - 1,
              2 * 12 + 2U); // a mark and its title; the caption and the URL
    EXPECT_TRUE(Contains(svg, "node 2, task 2: block 2 times share 6"));
    EXPECT_TRUE(Contains(svg, "node 4, task 3: block 5 times share 4"));
    EXPECT_TRUE(
        Contains(DrawDesignSvg(MakePaperDesign()), "node 1, task 2: block 9 times share 1"));

    PaperParameters large;
    large.nodes = 200;
    EXPECT_TRUE(Contains(GetErrorMessage([&] { DrawDesignSvg(MakePaperDesign(large)); }),
                         "at most 20000 tasks"));
}

} // namespace

} // namespace ns3::codededge
