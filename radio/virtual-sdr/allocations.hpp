// The allocations of the thread that streams, where count_allocations.cpp is preloaded.
#pragma once

#include <dlfcn.h>

#include <thread>
#include <utility>

#include "air.hpp"

class Allocations {
  public:
    bool isCounting() const { return calls; }

    // To be called on each read.
    void observe(Time nowNs) {
        if (!calls) return;
        // Each thread has a count of its own.
        if (std::exchange(reader, std::this_thread::get_id()) != std::this_thread::get_id()) restart();
        if (!steadyNs) steadyNs = nowNs + START_NS;
        last = calls();
        if (nowNs < steadyNs) first = last;
    }

    // Each use of the device has a thread, and a start, of its own.
    void restart() {
        earlier = inSteadyState();
        steadyNs = first = last = 0;
    }

    long inSteadyState() const { return earlier + last - first; }

  private:
    // UHD's timed start takes 0.2 s of this.
    static constexpr Time START_NS = 400'000'000;
    long (*const calls)() = reinterpret_cast<long (*)()>(dlsym(RTLD_DEFAULT, "nrss_allocator_calls"));
    std::thread::id reader;
    Time steadyNs = 0;
    long earlier = 0, first = 0, last = 0;
};
