// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <stdexcept>

namespace ns3::codededge
{

/**
 * Thrown for input that cannot be used, and for wrong use of a class.
 *
 * The message names the cause and is fit to show a user.
 *
 * @code
 * try
 * {
 *     Design::Load("best.json").Check(Scenario());
 * }
 * catch (const Error& error)
 * {
 *     std::cerr << error.what() << "\n";
 * }
 * @endcode
 */
class Error : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

} // namespace ns3::codededge
