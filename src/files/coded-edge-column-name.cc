// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-column-name.h"

#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <locale>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The words before any unit, concatenated: "Time stamp (ms)" gives timestamp.
std::string
GetStem(std::string_view name)
{
    std::string stem;
    for (const std::string& word : SplitWords(name))
    {
        if (!stem.empty() &&
            (IsOneOf(word, {"(", "in", "utc"}) || ParseTimeUnit(word) != TimeUnit::NONE))
        {
            break;
        }
        stem += word;
    }
    return stem;
}

/// Words that a unit of time may follow, also with no separator, as in setupms.
constexpr std::array<std::string_view, 10> DURATION_WORDS{"setuptime",
                                                          "setup",
                                                          "time",
                                                          "delay",
                                                          "duration",
                                                          "latency",
                                                          "init",
                                                          "boot",
                                                          "start",
                                                          "rtt"};

/// Interprets the word at `index`. The first and the last of `words` are empty.
TimeUnitMatch
MatchUnitWord(const std::vector<std::string>& words, size_t index, bool isName)
{
    const std::string& previous = words[index - 1];
    const std::string& word = words[index];
    const std::string& next = words[index + 1];
    const TimeUnit unit = ParseTimeUnit(word);
    const bool isExplicit =
        (previous == "(" && next == ")") || IsOneOf(previous, {"unit", "units"});
    TimeUnitMatch unclear{.unclearWord = isName ? word : ""};
    bool followsDuration = false;
    for (const std::string_view prefix : DURATION_WORDS)
    {
        followsDuration = followsDuration || previous.starts_with(prefix);
        if (word.size() > prefix.size() + 1 && word.starts_with(prefix) &&
            ParseTimeUnit(word.substr(prefix.size())) != TimeUnit::NONE)
        {
            return {.unit = ParseTimeUnit(word.substr(prefix.size()))};
        }
    }
    if (unit == TimeUnit::NONE)
    {
        const bool isUnknownUnit =
            (isExplicit && (isName || previous != "(") && !IsInteger(word) && word != "(") ||
            (isName && previous == "in" && next.empty()) ||
            (IsOneOf(word, {"ticks", "cycles", "jiffies", "days"}) && (isName || previous == "in"));
        return {.unclearWord = isUnknownUnit ? word : ""};
    }
    if (IsOneOf(next, {"east", "west", "central"})) // a region
    {
        return {};
    }
    if (isExplicit || previous == "in" || (followsDuration && word != "min"))
    {
        return {.unit = unit};
    }
    if (IsInteger(previous) && (index == 2 || !isName || IsOneOf(words[index - 2], {"(", "every"})))
    {
        return unclear; // an amount, such as "every 100 ms"
    }
    if (word.size() <= 3 && word != "ms" && word != "sec" && previous.empty() && !next.empty())
    {
        return {}; // such as min_setup or ns-3
    }
    if (word == "us" || word == "second" || unit > TimeUnit::SECOND)
    {
        return unclear; // also a region, an ordinal, a minimum or a time of day
    }
    const bool isUnit = isName || unit == TimeUnit::MILLISECOND || words.size() == 3;
    return {.unit = isUnit ? unit : TimeUnit::NONE};
}

} // namespace

std::vector<std::string>
SplitWords(std::string_view name)
{
    const auto isLower = [name](size_t i) {
        return i < name.size() && name[i] >= 'a' && name[i] <= 'z';
    };
    std::string spaced;
    for (size_t i = 0; i < name.size(); ++i)
    {
        const bool startsWord = i > 0 && name[i] >= 'A' && name[i] <= 'Z' && isLower(i - 1) &&
                                (isLower(i + 1) || (i > 1 && isLower(i - 2))); // but not in mS
        spaced += startsWord ? std::string{' ', name[i]} : std::string{name[i]};
    }
    std::vector<std::string> words(1);
    for (const char c : NormalizeText(spaced))
    {
        if (std::isalnum(c, std::locale::classic()) || (c & 0x80) != 0)
        {
            words.back() += c;
        }
        else if (std::string_view("([)]").contains(c))
        {
            words.insert(words.end(), {c == '(' || c == '[' ? "(" : ")", ""});
        }
        else if (!IsOneOf(words.back(), {"milli", "micro", "nano", "set"}))
        {
            words.emplace_back();
        }
    }
    std::erase(words, "");
    return words;
}

bool
ContainsWord(std::string_view name, std::initializer_list<std::string_view> words)
{
    return std::ranges::any_of(SplitWords(name),
                               [words](const std::string& word) { return IsOneOf(word, words); });
}

bool
IsIdName(std::string_view name)
{
    const std::vector<std::string> words = SplitWords(name);
    return IsOneOf(name, {"index"}) ||
           (!words.empty() && IsOneOf(words.back(), {"id", "idx", "label", "labels"}));
}

bool
IsLabelName(std::string_view name)
{
    const std::string stem = GetStem(name);
    return IsIdName(name) || ContainsWord(name, {"timestamp", "date", "datetime", "epoch"}) ||
           IsOneOf(stem, {"class", "target", "category", "digit", "species", "outcome", "ytrue"}) ||
           IsOneOf(stem, {"row", "user", "name", "sample", "ts", "timestamp", "unixtime"});
}

bool
IsTimeName(std::string_view name)
{
    return IsOneOf(
        GetStem(name),
        {"time", "t", "when", "clock", "elapsed", "start", "starttime", "walltime", "simtime"});
}

bool
IsDurationName(std::string_view name)
{
    return NormalizeText(name).contains("setup") ||
           ContainsWord(name, {"duration", "durations", "delay", "delays", "latency", "latencies"});
}

bool
AreNumbered(std::span<const std::string> names)
{
    const std::string& first = names.front();
    const std::string prefix = first.substr(0, first.find_last_not_of("0123456789") + 1);
    const uint64_t start = ParseCount(first.substr(prefix.size())).value_or(0);
    for (size_t i = 0; i < names.size(); ++i)
    {
        if (!names[i].starts_with(prefix) ||
            ParseCount(names[i].substr(prefix.size())) != start + i)
        {
            return false;
        }
    }
    return true;
}

TimeUnitMatch
FindTimeUnit(std::string_view text, bool isName)
{
    std::vector<std::string> words = SplitWords(text);
    words.insert(words.begin(), "");
    words.emplace_back();
    TimeUnitMatch found;
    for (size_t index = 1; index + 1 < words.size(); ++index)
    {
        const TimeUnitMatch match = MatchUnitWord(words, index, isName);
        if (found.unit == TimeUnit::NONE &&
            (match.unit != TimeUnit::NONE || !match.unclearWord.empty()))
        {
            found = match;
        }
        else if (match.unit != TimeUnit::NONE && match.unit != found.unit)
        {
            return {.unclearWord = words[index]};
        }
    }
    return found;
}

} // namespace ns3::codededge
