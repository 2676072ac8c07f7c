// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-search.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-linear-family.h"
#include "ns3/coded-edge-local-moves.h"
#include "ns3/coded-edge-local-search.h"
#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-objective-search.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::optional<ScoredDesign>
GetFirst(std::vector<ScoredDesign> ranking)
{
    return ranking.empty() ? std::nullopt : std::optional(std::move(ranking.front()));
}

/// The best `count` designs with distinct code parameters. Local moves explore the different lists.
std::vector<Design>
SelectStartingDesigns(std::vector<ScoredDesign> ranking,
                      const std::vector<ScoredDesign>& fallbacks,
                      size_t count)
{
    ranking.insert(ranking.end(), fallbacks.begin(), fallbacks.end());
    std::set<std::tuple<uint32_t, uint32_t, bool>> shapes;
    std::vector<Design> starts;
    for (const ScoredDesign& scored : ranking)
    {
        const Design& design = scored.design;
        if (starts.size() < count &&
            shapes.emplace(design.dataBlocks, design.shares, design.codedBlocks > design.dataBlocks)
                .second)
        {
            starts.push_back(design);
        }
    }
    return starts;
}

/// Improves the best of a tournament by local moves.
std::optional<ScoredDesign>
Refine(Tournament& tournament,
       const NeighborFunction& makeNeighbor,
       const SearchSettings& settings,
       double effort,
       const ProgressCallback& progress)
{
    const std::vector<ScoredDesign> ranking = tournament.Finish();
    RaceRules rules = tournament.GetRules();
    // Each starting design gets a sixth of the effort, and the best result then gets the full
    // effort.
    constexpr size_t STARTS = 3;
    std::vector<Design> designs = SelectStartingDesigns(ranking, tournament.GetFinalists(), STARTS);
    if (designs.empty())
    {
        return std::nullopt;
    }
    double done = 0.35;
    for (Design& design : designs)
    {
        design = ImproveLocally(design,
                                makeNeighbor,
                                rules,
                                effort / (2 * STARTS),
                                SliceProgress(progress, done, done + 0.1));
        done += 0.1;
    }
    rules.seed = GetSeed(settings, SampleStream::FINAL);
    rules.samples = (rules.samples + 1) / 2;
    const Design leader = RunRace(designs, rules).front().design;
    return GetFirst(RunRace(
        {leader,
         ImproveLocally(leader, makeNeighbor, rules, effort, SliceProgress(progress, 0.65, 1))},
        rules));
}

SearchSpace
GetSpace(const SearchSettings& settings)
{
    SearchSpace space = settings.space;
    space.keepsIdleNodes = settings.stragglers.IsUnequal();
    return space;
}

std::optional<ScoredDesign>
RunFreeSearch(const SearchSettings& settings,
              const std::optional<Winner>& paper,
              const RaceRules& rules,
              double effort,
              const ProgressCallback& progress)
{
    const SearchSpace space = GetSpace(settings);
    Tournament tournament(rules);
    if (paper)
    {
        for (const DecoderKind decoder : {DecoderKind::PEELING, DecoderKind::RANK})
        {
            tournament.Enter([&, decoder] {
                Design design = paper->design;
                design.decoder = decoder;
                return Canonicalize(design, space, rules.scenario);
            });
        }
    }
    EnterStructuredFamily(tournament, space, settings.scenario, SliceProgress(progress, 0, 0.3));
    const NeighborFunction makeNeighbor = [&](const Design& design, Random& random) {
        return MakeNeighbor(design, space, rules.scenario, random);
    };
    return Refine(tournament, makeNeighbor, settings, effort, progress);
}

std::optional<ScoredDesign>
RunLinearSearch(const SearchSettings& settings,
                RaceRules rules,
                double effort,
                const ProgressCallback& progress)
{
    const LinearFamily family(GetSpace(settings), settings.scenario);
    rules.scenario.privacy = 0; // the family is private by design; only the winner is checked
    // A sample of a linear design costs several times as much, and most candidates are nearly tied.
    constexpr uint64_t SAMPLE_DIVISOR = 4;
    rules.samples = (rules.samples + SAMPLE_DIVISOR - 1) / SAMPLE_DIVISOR;
    rules.budget /= SAMPLE_DIVISOR;
    Tournament tournament(rules);
    family.Enter(tournament, SliceProgress(progress, 0, 0.3));
    const NeighborFunction makeNeighbor = [&](const Design& design, Random& random) {
        return family.MakeNeighbor(design, random);
    };
    std::optional<ScoredDesign> best = Refine(tournament, makeNeighbor, settings, effort, progress);
    if (best)
    {
        best->design = DropUnusedRows(best->design);
    }
    return best;
}

bool
HoldsInDefaultFields(const Design& design, const Scenario& scenario)
{
    return FindFaultInField(design, scenario, Field(Field::PRIME_31)).empty() &&
           FindFaultInField(design, scenario, Field(Field::PRIME_61)).empty();
}

} // namespace

std::optional<Winner>
SelectBetter(std::optional<Winner> found, const std::optional<Winner>& known, Objective objective)
{
    // A mean covers only the completed rounds, so it is compared after the rate of failures.
    const auto getRank = [objective](const LatencySummary& summary) {
        const double failureRate =
            1 - static_cast<double>(summary.completed) / static_cast<double>(summary.rounds);
        const double figure = GetFigure(summary, objective);
        return objective == Objective::MEAN
                   ? std::pair(failureRate, figure)
                   : std::pair(std::isnan(figure) ? INFINITE_TIME : figure, failureRate);
    };
    if (!found || (known && getRank(known->summary) < getRank(found->summary)))
    {
        return known;
    }
    return found;
}

std::optional<Winner>
SearchPaperFamily(const SearchSettings& settings)
{
    return SearchForObjective(
        settings,
        std::nullopt,
        [&](const RaceRules& rules, double, const ProgressCallback& progress) {
            Tournament tournament(rules);
            EnterPaperFamily(tournament,
                             settings.space,
                             settings.scenario,
                             SliceProgress(progress, 0, 0.7));
            return GetFirst(tournament.Finish());
        });
}

std::optional<Winner>
SearchFreely(const SearchSettings& settings, const std::optional<Winner>& paper)
{
    auto found = SearchForObjective(
        settings,
        paper,
        [&](const RaceRules& rules, double effort, const ProgressCallback& progress) {
            return RunFreeSearch(settings, paper, rules, effort, progress);
        });
    return SelectBetter(std::move(found), paper, settings.objective);
}

std::optional<Winner>
SearchLinearly(const SearchSettings& settings, const std::optional<Winner>& free)
{
    Require(!free || settings.scenario.GetDecodingCost() == DecodingCost::ERASURE,
            "linear designs are charged erasure decoding, so --decodingCost must be erasure to "
            "compare them with other designs");
    auto found = SearchForObjective(
        settings,
        free,
        [&](const RaceRules& rules, double effort, const ProgressCallback& progress) {
            return RunLinearSearch(settings, rules, effort, progress);
        });
    if (!found || !HoldsInDefaultFields(found->design, settings.scenario))
    {
        return free;
    }
    // A tie, as where neither ever misses the deadline, goes to the lower mean.
    const bool tied = free && GetFigure(free->summary, settings.objective) ==
                                  GetFigure(found->summary, settings.objective);
    return SelectBetter(std::move(found), free, tied ? Objective::MEAN : settings.objective);
}

double
GetFigure(const LatencySummary& summary, Objective objective)
{
    if (objective == Objective::DEADLINE)
    {
        return summary.missProbability;
    }
    return objective == Objective::P99 ? summary.p99 : summary.mean;
}

ProgressCallback
SliceProgress(const ProgressCallback& progress, double from, double to)
{
    return [=](double done) { progress(from + done * (to - from)); };
}

} // namespace ns3::codededge
