// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/header.h"

namespace ns3::codededge
{

/// Gives a header or a tag the TypeId `Derived::NAME`, by which ns-3 prints it in traces.
template <typename Derived, typename Base = Header>
class WithTypeId : public Base
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId(Derived::NAME)
                                      .template SetParent<Base>()
                                      .SetGroupName("CodedEdge")
                                      .template AddConstructor<Derived>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

  private:
    WithTypeId() = default;
    friend Derived;
};

} // namespace ns3::codededge
