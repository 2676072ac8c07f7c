// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-report-text.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// One round as bars on lanes, in normalized time.
struct Timeline
{
    enum Activity
    {
        UPLOAD,
        SETUP,
        COMPUTATION,
        IDLE,
        DOWNLOAD,
        DECODING
    };

    struct Bar
    {
        Activity activity;
        double start;
        double end;
        std::string tooltip;
    };

    struct Lane
    {
        std::string name;
        std::vector<Bar> bars;
    };

    std::string title;
    double length = 0;
    TimeFormatter times;
    std::vector<Lane> lanes;
};

/// Draws the timeline in the style of the paper's schedule figure.
std::string DrawSvg(const Timeline& timeline);

} // namespace ns3::codededge
