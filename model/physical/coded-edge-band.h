// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/channel.h"
#include "ns3/nstime.h"

#include <cstddef>
#include <cstdint>
#include <memory>

namespace ns3::codededge
{

/// The frequencies of the upload or of the download on a SpectrumChannel. This header names nothing
/// of the spectrum module, which is optional.
class Band
{
  public:
    /// The power of other networks' signals in the band.
    struct Interference
    {
        double watts;
        Time until; ///< when a signal next begins or ends, as far as is known
    };

    /// @throws Error unless it is a SpectrumChannel that can carry a band
    static void Check(const Ptr<Channel>& spectrum);

    /**
     * @param way has the senders' devices, and then the receivers'
     * @param low the lower edge in Hz
     */
    static std::unique_ptr<Band> Join(const Ptr<Channel>& spectrum,
                                      const Channel& way,
                                      size_t senders,
                                      double low,
                                      double high);

    virtual ~Band() = default;

    /// Differs between the bands of one simulation.
    virtual uint64_t GetId() const = 0;

    /// Puts a signal on the channel from now on. ns-3 cannot take it back.
    virtual void Emit(uint32_t sender, double watts, const Time& duration) = 0;

    /// @param time now, or within the last signal that was emitted
    virtual Interference GetInterference(uint32_t receiver, const Time& time) const = 0;
};

} // namespace ns3::codededge
