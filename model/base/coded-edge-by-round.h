// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <map>
#include <utility>

namespace ns3::codededge
{

/**
 * A map from the numbers of open rounds to entries with stable addresses. Usually one round is
 * open, so it caches the newest entry, and reuses the memory of the last one removed.
 */
template <typename Entry>
class ByRound
{
  public:
    using Map = std::map<uint32_t, Entry>;

    /**
     * The round must be new. Its entry is constructed from the arguments, or reused from an earlier
     * round, so the caller must reset it.
     */
    template <typename... Arguments>
    Entry& Add(uint32_t round, Arguments&&... arguments)
    {
        if (m_spare.empty())
        {
            m_newest = &*m_entries.try_emplace(round, std::forward<Arguments>(arguments)...).first;
        }
        else
        {
            m_spare.key() = round;
            m_newest = &*m_entries.insert(m_entries.end(), std::move(m_spare));
        }
        return m_newest->second;
    }

    /// Null if the round has no entry.
    Entry* Find(uint32_t round)
    {
        if (m_newest != nullptr && m_newest->first == round)
        {
            return &m_newest->second;
        }
        const auto found = m_entries.find(round);
        return found == m_entries.end() ? nullptr : &found->second;
    }

    const Entry* Find(uint32_t round) const
    {
        return const_cast<ByRound*>(this)->Find(round);
    }

    /// The entry of a round that has one.
    Entry& At(uint32_t round)
    {
        return m_newest != nullptr && m_newest->first == round ? m_newest->second
                                                               : m_entries.at(round);
    }

    void Remove(uint32_t round)
    {
        if (const auto found = m_entries.find(round); found != m_entries.end())
        {
            m_newest = m_newest == &*found ? nullptr : m_newest;
            m_spare = m_entries.extract(found);
        }
    }

    /// The oldest round first.
    const Map& GetAll() const
    {
        return m_entries;
    }

  private:
    Map m_entries;
    typename Map::node_type m_spare;
    typename Map::value_type* m_newest = nullptr;
};

} // namespace ns3::codededge
