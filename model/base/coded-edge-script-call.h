// SPDX-License-Identifier: GPL-2.0-only

#pragma once

namespace ns3::codededge
{

/**
 * Marks a call into a script's code from the middle of a step, such as Processor::GetTaskTime. If
 * that code makes a node fail, the failure is deferred until the step has ended.
 */
class ScriptCall
{
  public:
    ScriptCall()
    {
        ++m_depth;
    }

    ScriptCall(const ScriptCall&) = delete;
    ScriptCall& operator=(const ScriptCall&) = delete;

    ~ScriptCall()
    {
        --m_depth;
    }

    static bool IsUnderWay()
    {
        return m_depth > 0;
    }

  private:
    static inline int m_depth = 0;
};

} // namespace ns3::codededge
