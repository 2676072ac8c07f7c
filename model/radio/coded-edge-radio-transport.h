// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-tdma-channel.h"
#include "ns3/coded-edge-transport.h"
#include "ns3/coded-edge-zero-forcing-channel.h"

#include <cstdint>
#include <memory>
#include <string>

namespace ns3::codededge
{

class RadioRound;

/**
 * The paper's network: a TDMA upload, and after it a zero-forcing download of one result at a time.
 * Shares and results arrive half of Scenario::rtt after they leave the channel.
 * Signalling is instant and free, so all nodes act on one state of each round. It is the default
 * of CodedEdgeHelper::Install; create one yourself to change the download:
 *
 * @code
 * edge.Install(users, edgeNodes, CreateObject<RadioTransport>(CreateObject<FadingChannel>()));
 * @endcode
 */
class RadioTransport : public Transport
{
  public:
    static TypeId GetTypeId();

    /// @param download the download channel; the ideal one if null
    explicit RadioTransport(const Ptr<ZeroForcingChannel>& download = nullptr);
    ~RadioTransport() override;

    /// @cond INTERNAL
    void Check(const Scenario& scenario, const NodeContainer& nodes) const override;
    void AssignStream(int64_t stream) override;

    void OpenRound(const RoundPlan& round) override;
    void EndRequest(const RoundPlan& round, uint32_t user) override;
    void CloseRound(const RoundPlan& round) override;
    TerminationStatus ExplainFailure(const RoundPlan& round,
                                     uint32_t user,
                                     const std::string& limit) const override;

    void SendShares(const RoundPlan& round, uint32_t user, Packets shares) override;
    void OnResultUsed(const RoundPlan& round,
                      uint32_t user,
                      uint32_t result,
                      uint32_t origin) override;
    void OnResultRejected(const RoundPlan& round,
                          uint32_t user,
                          uint32_t result,
                          uint32_t origin) override;
    void OnUserIdle(const RoundPlan& round, uint32_t user) override;
    void OnNodeUp(uint32_t node, bool up) override;
    void OnShare(const RoundPlan& round,
                 uint32_t node,
                 uint32_t user,
                 uint32_t shareIndex,
                 bool fromAll) override;
    NextTask BeginTask(const RoundPlan& round, uint32_t node, uint32_t& users) override;
    void FinishTask(const RoundPlan& round, uint32_t node) override;
    void OnNodeIdle(const RoundPlan& round, uint32_t node) override;
    /// @endcond

  protected:
    void DoDispose() override;

    /// @cond INTERNAL
    RadioTransport(const Ptr<TdmaChannel>& upload, const Ptr<ZeroForcingChannel>& download);
    void DoInstall() override;
    /// @endcond

  private:
    struct Impl;

    /// The open round of this number, with its clock set to the present.
    RadioRound& GetRound(uint32_t round) const;
    void InstallUpload();
    void InstallDownload();
    /// Calls the function half a round-trip time from now, unless the round has ended by then.
    template <typename Function, typename... Arguments>
    void Propagate(uint32_t round, Function onArrival, const Arguments&... arguments);
    void NotifyChange(uint32_t round);
    void ProcessChanges();
    void Halt(RadioRound& radio);
    void FillDownload();
    void Send(RadioRound& radio, uint32_t result);
    void UpdatePhase(RadioRound& radio);

    Ptr<TdmaChannel> m_upload;
    Ptr<ZeroForcingChannel> m_download;
    std::unique_ptr<Impl> m_impl;
};

} // namespace ns3::codededge
