// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-physical-radio.h"

#include "ns3/coded-edge-physical-channels.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-text.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/string.h"

#include <cmath>
#include <cstddef>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(PhysicalRadio);

TypeId
PhysicalRadio::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::PhysicalRadio")
            .SetParent<RadioTransport>()
            .SetGroupName("CodedEdge")
            .AddConstructor<PhysicalRadio>()
            .AddAttribute("Bandwidth",
                          "In Hz, for each way.",
                          DoubleValue(20e6),
                          MakeDoubleAccessor(&PhysicalRadio::m_bandwidth),
                          MakeDoubleChecker<double>(1e3, 1e11))
            .AddAttribute("UserPower",
                          "The transmit power of a user, in dBm.",
                          DoubleValue(23),
                          MakeDoubleAccessor(&PhysicalRadio::m_userPowerDbm),
                          MakeDoubleChecker<double>(-100, 100))
            .AddAttribute("NodePower",
                          "The maximum transmit power of an edge node, in dBm.",
                          DoubleValue(30),
                          MakeDoubleAccessor(&PhysicalRadio::m_nodePowerDbm),
                          MakeDoubleChecker<double>(-100, 100))
            .AddAttribute("NoiseFigure",
                          "Of every receiver, in dB over -174 dBm/Hz.",
                          DoubleValue(7),
                          MakeDoubleAccessor(&PhysicalRadio::m_noiseFigureDb),
                          MakeDoubleChecker<double>(0, 100))
            .AddAttribute("MinSinr",
                          "In dB. Below it nothing gets through.",
                          DoubleValue(-5),
                          MakeDoubleAccessor(&PhysicalRadio::m_minSinrDb),
                          MakeDoubleChecker<double>(-30, 100))
            .AddAttribute("PropagationLossModel",
                          "The path loss between users and edge nodes.",
                          StringValue("ns3::LogDistancePropagationLossModel"),
                          MakePointerAccessor(&PhysicalRadio::m_lossModel),
                          MakePointerChecker<PropagationLossModel>())
            .AddAttribute("CoherenceTime",
                          "How long a path loss and a draw of the fading hold at most.",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(&PhysicalRadio::m_coherenceTime),
                          MakeTimeChecker(MicroSeconds(1)))
            .AddAttribute("MaxOutage",
                          "How long a message waits for a fade or a foreign signal to pass.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&PhysicalRadio::m_maxOutage),
                          MakeTimeChecker(Seconds(0), Seconds(100)))
            .AddAttribute("SpectrumChannel",
                          "A MultiModelSpectrumChannel that is shared with other networks.",
                          PointerValue(),
                          MakePointerAccessor(&PhysicalRadio::m_spectrumChannel),
                          MakePointerChecker<Channel>())
            .AddAttribute("Frequency",
                          "The centre in Hz of the upload's band on the SpectrumChannel. The "
                          "download's lies directly above it.",
                          DoubleValue(5.18e9),
                          MakeDoubleAccessor(&PhysicalRadio::m_frequency),
                          MakeDoubleChecker<double>(1e3, 1e13))
            .AddTraceSource("UplinkRate",
                            "A share has had this SINR and rate.",
                            MakeTraceSourceAccessor(&PhysicalRadio::m_uplinkRate),
                            "ns3::codededge::LinkRate::TracedCallback")
            .AddTraceSource("DownlinkRate",
                            "One user's stream of a result has had this SINR and rate.",
                            MakeTraceSourceAccessor(&PhysicalRadio::m_downlinkRate),
                            "ns3::codededge::LinkRate::TracedCallback")
            .AddTraceSource("ChannelDrawn",
                            "The download goes on with this channel matrix.",
                            MakeTraceSourceAccessor(&PhysicalRadio::m_channelDrawn),
                            "ns3::codededge::PhysicalRadio::MatrixCallback")
            .AddTraceSource("OutOfReach",
                            "An edge node is out for the rest of this round.",
                            MakeTraceSourceAccessor(&PhysicalRadio::m_outOfReach),
                            "ns3::codededge::RoundStep::TracedCallback");
    return tid;
}

PhysicalRadio::PhysicalRadio()
    : PhysicalRadio(CreateObject<PhysicalUpload>(), CreateObject<PhysicalDownload>())
{
}

PhysicalRadio::PhysicalRadio(const Ptr<PhysicalUpload>& upload,
                             const Ptr<PhysicalDownload>& download)
    : RadioTransport(upload, download),
      m_physicalUpload(upload),
      m_physicalDownload(download)
{
    m_properties.correlatesRounds = true; // by the positions, the loss model and other networks
}

PhysicalRadio::~PhysicalRadio() = default;

void
PhysicalRadio::Check(const Scenario& scenario, const NodeContainer& nodes) const
{
    RadioTransport::Check(scenario, nodes);
    Require(scenario.gamma == Scenario{}.gamma && !scenario.downloadGamma,
            "gamma and the link rates would have no effect on the physical radio: its link budget "
            "sets the rates");
    if (m_spectrumChannel)
    {
        Require(m_frequency > m_bandwidth / 2,
                "the PhysicalRadio's Frequency must be over half its Bandwidth; both are in Hz");
        Band::Check(m_spectrumChannel);
    }
}

void
PhysicalRadio::DoInstall()
{
    RadioTransport::DoInstall();
    m_installedTuning = GetTuning();
    const LinkMeter meter(*m_physicalUpload, m_users.size(), [this] { return GetBudget(); });
    const auto join = [this](const RadioChannel& way, size_t senders, double above) {
        const double low = m_frequency + (above - 0.5) * m_bandwidth;
        const double high = m_frequency + (above + 0.5) * m_bandwidth;
        return m_spectrumChannel ? Band::Join(m_spectrumChannel, way, senders, low, high) : nullptr;
    };
    m_physicalUpload->Connect({meter, join(*m_physicalUpload, m_users.size(), 0), m_uplinkRate},
                              m_outOfReach);
    m_physicalDownload->Connect(
        {meter, join(*m_physicalDownload, m_edges.size(), 1), m_downlinkRate},
        m_outOfReach,
        m_channelDrawn);
}

void
PhysicalRadio::DoDispose()
{
    m_lossModel = nullptr;
    m_spectrumChannel = nullptr;
    RadioTransport::DoDispose();
}

PhysicalRadio::Tuning
PhysicalRadio::GetTuning() const
{
    return m_spectrumChannel ? Tuning(PeekPointer(m_spectrumChannel), m_frequency, m_bandwidth)
                             : Tuning();
}

LinkBudget
PhysicalRadio::GetBudget() const
{
    constexpr double THERMAL_NOISE = -174; // dBm in 1 Hz
    Require(m_lossModel != nullptr, "a PhysicalRadio needs a PropagationLossModel");
    Require(GetTuning() == m_installedTuning,
            "set a PhysicalRadio's SpectrumChannel, and with it the Frequency and Bandwidth, "
            "before Install");
    return {m_bandwidth,
            m_userPowerDbm,
            m_nodePowerDbm,
            THERMAL_NOISE + 10 * std::log10(m_bandwidth) + m_noiseFigureDb,
            FromDecibels(m_minSinrDb),
            m_coherenceTime.GetSeconds(),
            m_maxOutage.GetSeconds(),
            m_lossModel,
            GetLinkCap(m_planner->GetScenario())};
}

} // namespace ns3::codededge
