// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <gtest/gtest.h>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// One line of test/data/*.jsonl: a round whose latency was calculated independently.
struct ReferenceRound
{
    std::string name;
    Scenario scenario;
    Design design;
    std::vector<double> setupTimes;
    double decoding;
    double latency;
};

std::vector<ReferenceRound> LoadReferenceRounds();

/// Loads the reference rounds of linear designs, which have no decoding time.
std::vector<ReferenceRound> LoadLinearRounds();

/// A small design with arbitrary rows of coefficients from -2 to 2. Most fail Design::Check.
LinearDesign DrawLinearDesign(Random& random);

/// A valid design with random assignments, and a scenario for it. Most parameters are integers, so
/// that ties between event times are common.
std::pair<Design, Scenario> DrawSystem(Random& random);

/// The same with a linear design, and either kind of upload.
std::pair<Design, Scenario> DrawLinearSystem(Random& random);

SymbolMatrix DrawSymbols(Random& random, size_t rows, size_t cols, uint64_t prime);

/// The path of a file of the digits model.
std::string Digits(const std::string& name);

/// Returns max |actual - expected| / max |expected|, or infinity if the shapes differ.
double GetRelativeError(const RealMatrix& actual, const RealMatrix& expected);

testing::AssertionResult Contains(const std::string& text, const std::string& part);

/// The message of the Error that the action throws.
std::string GetErrorMessage(const std::function<void()>& action);
/// The same from within Simulator::Run. ns-3 then never frees that event, so leaks are ignored.
std::string GetErrorMessageInEvent(const std::function<void()>& action);

/// A new directory that the destructor removes with its contents.
class TemporaryDirectory
{
  public:
    TemporaryDirectory();
    TemporaryDirectory(const TemporaryDirectory&) = delete;
    TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
    ~TemporaryDirectory();

    std::string GetPath(const std::string& name = "") const;
    /// Returns the path.
    std::string Write(const std::string& name, const std::string& bytes) const;
    std::string Read(const std::string& name) const;
    std::vector<std::string> List() const;

  private:
    std::string m_path;
};

struct Outcome
{
    int status; ///< the exit status, or 128 plus the number of the terminating signal
    std::string out;
    std::string err;
};

/// Runs a shell command in the directory, with the programs on its path and memory capped at 2 GiB.
Outcome Execute(const std::string& command,
                const TemporaryDirectory& directory = TemporaryDirectory());

/// The report of a command that must succeed; --format=json is added.
Json ExecuteForJson(const std::string& command,
                    const TemporaryDirectory& directory = TemporaryDirectory());

/// The same for a command that prints several reports.
std::vector<Json> ExecuteForJsonLines(const std::string& command,
                                      const TemporaryDirectory& directory = TemporaryDirectory());

/// ASCII text as UTF-16, without a byte-order mark.
std::string ToUtf16(const std::string& text, bool bigEndian);

} // namespace ns3::codededge
