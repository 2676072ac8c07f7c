// SPDX-License-Identifier: GPL-2.0-only

#include "coded-edge-validation-report.h"

#include "ns3/coded-edge-calibration.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::string
FormatErrors(const std::vector<ValidationCase>& cases, Timing ValidationCase::* timing)
{
    std::vector<double> errors;
    errors.reserve(cases.size());
    for (const ValidationCase& entry : cases)
    {
        const auto [predicted, measured] = entry.*timing;
        errors.push_back(100 * std::abs(predicted / measured - 1));
    }
    return std::format("median error {:.1f}%, maximum {:.1f}%",
                       GetMedian(errors),
                       std::ranges::max(errors));
}

} // namespace

std::string
FormatCsv(const std::vector<ValidationCase>& cases, bool hasMeasurements)
{
    std::string text = std::format(
        "design,rows,cols,linkCap,userSlowdown,predictedOffloadSeconds,predictedLocalSeconds{}\n",
        hasMeasurements ? ",measuredOffloadSeconds,measuredLocalSeconds" : "");
    for (const auto& [designName, workload, linkCap, offload, local] : cases)
    {
        text += std::format("{},{},{},{:.0f},{},{:.4g},{:.4g}",
                            designName,
                            workload.rows,
                            workload.cols,
                            linkCap,
                            workload.userSlowdown,
                            offload.predictedSeconds,
                            local.predictedSeconds);
        text +=
            hasMeasurements
                ? std::format(",{:.4g},{:.4g}\n", offload.measuredSeconds, local.measuredSeconds)
                : "\n";
    }
    return text;
}

std::string
FormatSummary(const std::vector<ValidationCase>& cases)
{
    constexpr double CLEAR_RATIO = 1.25;
    uint32_t clearCount = 0;
    uint32_t offloadWinCount = 0;
    uint32_t correctCount = 0;
    for (const ValidationCase& entry : cases)
    {
        const double gain = entry.local.measuredSeconds / entry.offload.measuredSeconds;
        const double predictedGain = entry.local.predictedSeconds / entry.offload.predictedSeconds;
        if (std::max(gain, 1 / gain) > CLEAR_RATIO)
        {
            ++clearCount;
            offloadWinCount += gain > 1 ? 1 : 0;
            correctCount += (gain > 1) == (predictedGain > 1) ? 1 : 0;
        }
    }
    return std::format("Cases            {}\n"
                       "Offloading       {}\n"
                       "Local computing  {}\n"
                       "Winner           predicted in {} of the {} cases with a difference over "
                       "25%; offloading won {}\n",
                       cases.size(),
                       FormatErrors(cases, &ValidationCase::offload),
                       FormatErrors(cases, &ValidationCase::local),
                       correctCount,
                       clearCount,
                       offloadWinCount);
}

void
DrawPredictions(const std::vector<ValidationCase>& cases, PlotFile& file)
{
    std::string script = "$times << END\n";
    for (const ValidationCase& entry : cases)
    {
        script += std::format("{} {} {} {}\n",
                              entry.offload.measuredSeconds,
                              entry.offload.predictedSeconds,
                              entry.local.measuredSeconds,
                              entry.local.predictedSeconds);
    }
    script += R"gnuplot(END
set title "Predictions against real processes"
set xlabel "measured time (ms)"
set ylabel "predicted time (ms)"
set logscale xy
set grid
set key top left reverse Left
plot $times using (1e3 * $1):(1e3 * $2) title "offloading" pointtype 7 linecolor "#0072b2", \
     $times using (1e3 * $3):(1e3 * $4) title "local computing" pointtype 8 linecolor "#d55e00", \
     x title "exact" linecolor "black", \
     1.1 * x title "10% off" dashtype 2 linecolor "gray40", \
     0.9 * x notitle dashtype 2 linecolor "gray40"
)gnuplot";
    file.SaveScript(script, 1);
}

} // namespace ns3::codededge
