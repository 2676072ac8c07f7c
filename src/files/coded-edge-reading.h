// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"

#include <array>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// A part of a file that can be interpreted in two ways.
struct Ambiguity
{
    std::string message;     ///< names the cause and the option that resolves it
    bool hasDefault = false; ///< whether the first interpretation wins if both are valid
};

/**
 * One interpretation of the input files: a choice for each ambiguity in them.
 *
 * A reader is written as if there were only one interpretation. It calls Choose at each ambiguity,
 * and throws Error if the result is invalid or has the wrong shape. Resolve calls the reader once
 * for each combination of choices.
 */
class Reading
{
  public:
    using Result = std::array<RealMatrix, 2>; ///< W and x, or one matrix and an empty one

    /**
     * Returns the result of the only valid reading, and prints its diagnostics to standard error.
     * @throws Error with an ambiguity's message if valid readings give different results, or with
     *         the first reading's error if none is valid
     */
    static Result Resolve(const std::function<Result(Reading&)>& read);

    /// Returns whether this reading uses the second interpretation.
    bool Choose(const Ambiguity& ambiguity);

    /// Makes this reading too uncertain to return: if it is the only one, Resolve throws `message`.
    void RequireConfirmation(const std::string& message);

    /// Adds a line that says what was skipped or converted.
    void AddDiagnostic(const std::string& line);

  private:
    /// Changes to the next combination of choices. Returns false after the last.
    bool Advance();

    /// @throws Error if the two readings differ in a choice that has no default
    void RequireSameChoices(const Reading& other) const;

    std::vector<std::pair<Ambiguity, bool>> m_choices;
    size_t m_nextChoice = 0;
    std::string m_confirmationMessage;
    std::string m_diagnostics;
};

} // namespace ns3::codededge
