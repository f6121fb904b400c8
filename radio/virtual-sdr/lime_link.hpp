// How LimeSuite packs samples for USB, from the arguments of a stream.
#pragma once

#include "settings.hpp"

struct LimeLink {
    static constexpr Time LARGEST_PACKET = 1360;
    static constexpr int TRANSFERS_IN_FLIGHT = 16;

    LimeLink() = default;
    LimeLink(const SoapySDR::Kwargs &args, size_t channels, double rate)
        : packet((text(args, "linkFormat") == "CS12" ? LARGEST_PACKET : 1020) / channels) {
        const double limit = (rate / 1e6 + 5) * number(args, "latency", 0.5) * channels;
        while (2 * packetsPerTransfer < limit) packetsPerTransfer *= 2;
    }

    // For how many samples the driver's thread can be kept waiting before any is lost.
    Time buffered() const { return TRANSFERS_IN_FLIGHT * packetsPerTransfer * packet; }

    // The samples of one channel in a packet.
    Time packet = 1020;
    Time packetsPerTransfer = 1;
};
