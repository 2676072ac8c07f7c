// SPDX-License-Identifier: GPL-2.0-only

#pragma once

namespace ns3::codededge
{

/**
 * Makes every Wi-Fi device send a Block Ack request when it has established an agreement for
 * best-effort traffic. It does nothing from ns-3.38 on, or without the wifi module.
 *
 * In ns-3.37, a recipient activates an agreement only when its response is acknowledged. If the
 * originator has timed out and sent frames by then, the recipient's reordering buffer waits for
 * those frames for ever. The request moves its window past them.
 */
void SynchronizeBlockAckWindows();

} // namespace ns3::codededge
