// SPDX-License-Identifier: GPL-2.0-only

#include "coded-edge-real-link.h"

#include "ns3/coded-edge-calibration.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <format>
#include <fstream>
#include <functional>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sched.h>
#include <span>
#include <string>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// @throws Error if `result` is a system call's failure
int
CheckCall(int result, const char* name)
{
    Require(result >= 0, "{} failed: {}", name, std::strerror(errno));
    return result;
}

template <typename Word>
void
SendWords(int descriptor, std::span<const Symbol> symbols)
{
    const std::vector<Word> words(symbols.begin(), symbols.end());
    const auto bytes = std::as_bytes(std::span(words));
    Require(send(descriptor, bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes),
            "the peer closed the connection");
}

template <typename Word>
void
ReceiveWords(int descriptor, std::span<Symbol> symbols)
{
    std::vector<Word> words(symbols.size());
    const auto bytes = std::as_writable_bytes(std::span(words));
    Require(recv(descriptor, bytes.data(), bytes.size(), MSG_WAITALL) == std::ssize(bytes),
            "the peer closed the connection");
    std::ranges::copy(words, symbols.begin());
}

double
MeasureEchoSeconds(size_t byteCount)
{
    const Field field(Field::PRIME_31);
    std::vector<Symbol> message(byteCount / sizeof(uint32_t));
    const ServerProcess server(0, [&](const Connection& user) {
        while (true)
        {
            user.Receive(field, message);
            user.Send(field, message);
        }
    });
    return MeasureMedianSeconds([&] {
        server.GetConnection().Send(field, message);
        server.GetConnection().Receive(field, message);
    });
}

} // namespace

Connection::Connection(int descriptor)
    : m_descriptor(descriptor)
{
    const int enabled = 1;
    CheckCall(setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &enabled, sizeof enabled),
              "setsockopt");
}

Connection::~Connection()
{
    close(m_descriptor);
}

void
Connection::Send(const Field& field, std::span<const Symbol> symbols) const
{
    const auto sendWords =
        field.GetPrime() <= Field::PRIME_31 ? SendWords<uint32_t> : SendWords<uint64_t>;
    sendWords(m_descriptor, symbols);
}

void
Connection::Receive(const Field& field, std::span<Symbol> symbols) const
{
    const auto receiveWords =
        field.GetPrime() <= Field::PRIME_31 ? ReceiveWords<uint32_t> : ReceiveWords<uint64_t>;
    receiveWords(m_descriptor, symbols);
}

ServerProcess::ServerProcess(uint32_t index, const std::function<void(const Connection&)>& serve)
{
    const int listener = CheckCall(socket(AF_INET, SOCK_STREAM, 0), "socket");
    sockaddr_in address{.sin_family = AF_INET,
                        .sin_port = 0,
                        .sin_addr = {htonl(INADDR_LOOPBACK)},
                        .sin_zero = {}};
    auto* name = reinterpret_cast<sockaddr*>(&address);
    socklen_t length = sizeof address;
    CheckCall(bind(listener, name, length), "bind");
    CheckCall(listen(listener, 1), "listen");
    CheckCall(getsockname(listener, name, &length), "getsockname");
    m_processId = CheckCall(fork(), "fork");
    if (m_processId == 0)
    {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        PinToCore(index);
        // A real server cannot preempt the user, as it would here on waking on the user's core.
        const sched_param priority{};
        sched_setscheduler(0, SCHED_IDLE, &priority);
        try
        {
            serve(Connection(accept(listener, nullptr, nullptr)));
        }
        catch (const std::exception&)
        {
            std::_Exit(1); // the user sees the connection close
        }
    }
    const int descriptor = CheckCall(socket(AF_INET, SOCK_STREAM, 0), "socket");
    CheckCall(connect(descriptor, name, length), "connect");
    m_connection.emplace(descriptor);
    close(listener);
}

ServerProcess::~ServerProcess()
{
    kill(m_processId, SIGKILL);
    waitpid(m_processId, nullptr, 0);
}

void
EnterNetworkNamespace(double bitsPerSecond)
{
    const uid_t userId = geteuid();
    CheckCall(unshare(CLONE_NEWUSER | CLONE_NEWNET), "creating a user and network namespace");
    std::ofstream("/proc/self/uid_map") << "0 " << userId << " 1";
    std::string command = "PATH=$PATH:/usr/sbin; ip link set lo up";
    if (bitsPerSecond > 0)
    {
        // A token bucket passes its burst at once, so the burst is one small packet.
        command += std::format(
            " mtu 576 && tc qdisc add dev lo root tbf rate {:.0f}bit burst 640 limit 4mb",
            bitsPerSecond);
    }
    // NOLINTNEXTLINE(bugprone-command-processor): the command holds only our text and a number
    Require(std::system(command.c_str()) == 0, "this command failed: {}", command);
}

LinkEstimate
ProbeLink()
{
    constexpr size_t SHORT_BYTES = 2048;
    constexpr size_t LONG_BYTES = 32768;
    const double shortSeconds = MeasureEchoSeconds(SHORT_BYTES);
    const double secondsPerByte =
        (MeasureEchoSeconds(LONG_BYTES) - shortSeconds) / (2 * (LONG_BYTES - SHORT_BYTES));
    Require(secondsPerByte > 0, "a long echo was faster than a short one; is the machine busy?");
    return {.bitsPerSecond = 8 / secondsPerByte,
            .rttSeconds = std::max(0.0, shortSeconds - 2 * SHORT_BYTES * secondsPerByte)};
}

double
MeasureMedianSeconds(const std::function<void()>& step)
{
    const auto measureFor = [&](double minSeconds, size_t minCount) {
        std::vector<double> samples;
        double total = 0;
        while (total < minSeconds || samples.size() < minCount)
        {
            const auto start = std::chrono::steady_clock::now();
            step();
            const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
            samples.push_back(elapsed.count());
            total += elapsed.count();
        }
        return samples;
    };
    measureFor(0.1, 4); // a large cache takes dozens of passes to fill
    return GetMedian(measureFor(0.2, 15));
}

} // namespace ns3::codededge
