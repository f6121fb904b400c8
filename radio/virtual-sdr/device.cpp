// A SoapySDR driver for tests, "nrss_virtual". docs/virtual-radio.md lists its arguments.

#include <SoapySDR/Formats.h>
#include <sched.h>

#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>
#include <cstring>
#include <fstream>
#include <thread>
#include <utility>

#include "allocations.hpp"
#include "lime_link.hpp"
#include "receiver.hpp"
#include "settings.hpp"

namespace {

// Goes off once in each period of air time.
class Every {
  public:
    explicit Every(double milliseconds) : periodNs(milliseconds * 1e6) {}

    bool due(Time nowNs) {
        if (periodNs <= 0 || nowNs < nextNs) return false;
        return std::exchange(nextNs, nowNs + periodNs) != 0;
    }

  private:
    const Time periodNs;
    Time nextNs = 0;
};

struct Stream {
    std::vector<size_t> channels;
    bool active = false, needsCalibration = false;
};

class VirtualDevice : public Settings {
  public:
    explicit VirtualDevice(const SoapySDR::Kwargs &args)
        : Settings(args), air(text(args, "air"), number(args, "speed", 1)),
          ue(text(args, "end") == "ue"), own(air.end(ue)),
          elastic(text(args, "pacing") == "elastic"), cable(args.count("cable")), ppm(number(args, "ppm")),
          pathGain(std::pow(10, -number(args, "loss_db", 6) / 20)), noise(number(args, "noise_dbfs", -55)),
          overflows(number(args, "overflow_every_ms")), lateBursts(number(args, "late_every_ms")),
          stallMs(number(args, "stall_ms")), stalls(stallMs ? STALL_PERIOD_MS : 0),
          unplugAfterNs(number(args, "unplug_after_ms") * 1e6), hangs(args.count("hang")), originNs(air.nowNs()),
          log(text(args, "air") + (ue ? ".ue.log" : ".network.log"), std::ios::app),
          driverLog(text(args, "air") + (ue ? ".ue.driver.log" : ".network.driver.log"), std::ios::app) {
        for (size_t channel = 0; channel < MAX_CHANNELS; channel++) {
            cableGains[channel] = std::pow(10, -number(args, "loss" + std::to_string(channel) + "_db") / 20);
            if (number(args, "cut", -1) == channel) cableGains[channel] = 0;
        }
        note("opened");
        // UHD starts the thread that completes every USB transfer here, with the caller's priority.
        if (model.family == Family::Uhd) {
            driverLog << "usb-thread " << (sched_getscheduler(0) == SCHED_FIFO ? "real-time" : "ordinary") << std::endl;
        }
    }

    ~VirtualDevice() override {
        own.aliveNs = 0;
        if (allocations.isCounting()) log << "allocations " << allocations.inSteadyState() << std::endl;
        note("closed");
    }

    void setGain(int direction, size_t channel, double value) override {
        Settings::setGain(direction, channel, value);
        if (direction == SOAPY_SDR_RX) return;
        const auto anyIsUp = [&] { return std::count(gainIsUp, gainIsUp + MAX_CHANNELS, true) > 0; };
        const bool wasUp = anyIsUp();
        gainIsUp[channel] = getGain(direction, channel) > model.gains[direction].lowest;
        if (gainIsUp[channel]) driverLog << "tx-gain " << channel << ' ' << getGain(direction, channel) << std::endl;
        if (wasUp && !anyIsUp()) note("tx-gain-down");
    }

    bool hasHardwareTime(const std::string &) const override { return true; }

    long long getHardwareTime(const std::string &) const override {
        if (!lime) return air.nowNs() - originNs;
        return rx.active ? stamp(position) + limeTimeShiftNs : 0;
    }

    // On Lime this moves only what getHardwareTime says, not the streams.
    void setHardwareTime(long long timeNs, const std::string &) override {
        (lime ? limeTimeShiftNs : originNs) += (timeNs - getHardwareTime("")) * (lime ? 1 : -1);
    }

    SoapySDR::Stream *setupStream(int direction, const std::string &format, const std::vector<size_t> &channels,
                                  const SoapySDR::Kwargs &args) override {
        if (format != SOAPY_SDR_CF32) throw std::runtime_error("only CF32 is imitated");
        Stream &stream = direction == SOAPY_SDR_TX ? tx : rx, &other = direction == SOAPY_SDR_TX ? rx : tx;
        if (!stream.channels.empty()) throw std::runtime_error("the stream is in use");
        for (size_t channel : channels) at(direction, channel);
        if (model.name == "b210" && channels.size() == 2 && getMasterClockRate() > 30.72e6) {
            throw std::runtime_error("the master clock rate exceeds 30.72 MHz, the most for two channels");
        }
        if (model.name == "b210" && channels.size() + other.channels.size() == 3) {
            throw std::runtime_error("2 RX with 1 TX, and 1 RX with 2 TX, are not possible");
        }
        stream.channels = channels.empty() ? std::vector<size_t>{0} : channels;
        other.active = other.active && !lime;
        stream.needsCalibration = lime && text(args, "skipCal") != "true";
        link = LimeLink(args, stream.channels.size(), rate);
        if (direction == SOAPY_SDR_TX) note("tx-stream");
        return reinterpret_cast<SoapySDR::Stream *>(&stream);
    }

    void closeStream(SoapySDR::Stream *handle) override {
        open(handle) = Stream();
        started = wasLate = inBurst = false;
        written = packetFill = discardingUntil = unreportedLate = 0;
        std::fill_n(hasSent, MAX_CHANNELS, false);
        allocations.restart();
    }

    size_t getStreamMTU(SoapySDR::Stream *) const override { return model.packet; }

    int activateStream(SoapySDR::Stream *handle, int flags, long long timeNs, size_t) override {
        Stream &stream = open(handle);
        const bool timed = flags & SOAPY_SDR_HAS_TIME;
        if (lime && !rx.active && !tx.active) originNs = air.nowNs();
        if (&stream == &rx) {
            if (std::exchange(rx.needsCalibration, false)) driverLog << "calibrated" << std::endl;
            // Lime's FPGA has run since TX began, so a gap follows the packets that it could hold.
            readsBeforeGap = lime && tx.active ? 2 : 0;
            if (!lime && !timed && rx.channels.size() > 1) throw std::runtime_error("several channels need a timed start");
            position = timed ? sample(timeNs) : now();
            startError = timed && position < now() ? (lime ? SOAPY_SDR_TIME_ERROR : SOAPY_SDR_STREAM_ERROR) : 0;
            started = !startError;
            unplugNs = unplugAfterNs ? air.nowNs() + unplugAfterNs : 0;
            hold();
        }
        stream.active = true;
        return 0;
    }

    int deactivateStream(SoapySDR::Stream *handle, int, long long) override {
        open(handle).active = false;
        if (&open(handle) == &rx) own.aliveNs = 0;
        return 0;
    }

    int readStream(SoapySDR::Stream *, void *const *buffers, size_t wanted, int &flags, long long &timeNs,
                   long timeoutUs) override {
        const Time deadline = wallNs() + (lime ? timeoutUs / 1000 * 1000 : timeoutUs) * 1000;
        if (startError) return std::exchange(startError, 0);
        allocations.observe(air.nowNs());
        while (hangs && unplugged()) std::this_thread::sleep_for(std::chrono::seconds(1));
        const Time count = partOf(wanted);
        if (!rx.active || !started || unplugged() || !waitUntil(position + count, deadline)) return timeOut(deadline);

        const Time behind = now() - position, lost = behind > samples(FIFO_MS) ? behind - count : 0;
        Time gap = overflows.due(air.nowNs()) ? std::max(lost, samples(FAULT_MS)) : lost;
        if (lime && stalls.due(air.nowNs())) gap = std::max(gap, samples(stallMs) - link.buffered());
        if (gap) note("overflow");
        if (gap && model.family == Family::Rfnoc) gap += samples(RFNOC_RESTART_MS);
        if (readsBeforeGap && --readsBeforeGap == 0) gap += samples(FAULT_MS);
        if (gap && !lime) {
            position += gap;
            hold();
            return SOAPY_SDR_OVERFLOW;
        }
        // Lime reports nothing, and a read can span the gap, which only the next stamp shows.
        const Time before = gap ? count / 2 : count;
        flags = SOAPY_SDR_HAS_TIME;
        timeNs = stamp(position);
        receive(buffers, 0, before);
        position += gap;
        receive(buffers, before, count - before);
        hold();
        return count;
    }

    int writeStream(SoapySDR::Stream *, const void *const *buffers, size_t offered, int &flags, long long timeNs,
                    long timeoutUs) override {
        const Time deadline = wallNs() + timeoutUs * 1000;
        const bool timed = flags & SOAPY_SDR_HAS_TIME;
        if (lime && timed && timeNs <= 0) return SOAPY_SDR_TIME_ERROR;
        // RFNoC's up-converter takes the time from the start of a burst, and counts on.
        const bool countsOn = inBurst && model.family == Family::Rfnoc;
        const Time start = countsOn ? written : timed ? sample(timeNs) : std::max(now(), written), count = partOf(offered);
        if (unplugged() || !waitUntil(start - samples(FIFO_MS), deadline)) return timeOut(deadline);

        const bool endBurst = (flags & SOAPY_SDR_END_BURST) && size_t(count) == offered;
        if (lateBursts.due(air.nowNs())) dropUntil = start + samples(FAULT_MS);
        lime ? fillPackets(buffers, start, count, endBurst) : transmit(buffers, start, count);
        written = start + count;
        inBurst = !endBurst;
        hold();
        if (endBurst) note("end-of-burst");
        // UHD cannot tell an empty write from one that timed out.
        return count || lime ? count : SOAPY_SDR_TIMEOUT;
    }

    int readStreamStatus(SoapySDR::Stream *handle, size_t &, int &, long long &, long timeoutUs) override {
        if (&open(handle) == &rx && !lime) return SOAPY_SDR_NOT_SUPPORTED;
        if (unreportedLate == 0) return timeOut(wallNs() + timeoutUs * 1000);
        unreportedLate = lime ? 0 : unreportedLate - 1;
        return SOAPY_SDR_TIME_ERROR;
    }

  private:
    // How much the driver buffers in each direction.
    static constexpr double FIFO_MS = 30;
    // How much an injected fault loses.
    static constexpr double FAULT_MS = 3;
    // After an overflow RFNoC stops the stream, and starts it again this much later.
    static constexpr double RFNOC_RESTART_MS = 50;
    static constexpr double STALL_PERIOD_MS = 100;

    static Stream &open(SoapySDR::Stream *handle) { return *reinterpret_cast<Stream *>(handle); }

    static int timeOut(Time deadline) {
        if (deadline > wallNs()) std::this_thread::sleep_for(std::chrono::nanoseconds(deadline - wallNs()));
        return SOAPY_SDR_TIMEOUT;
    }

    Time samples(double milliseconds) const { return milliseconds * rate / 1000; }
    Time ticks(Time ns) const { return SoapySDR::timeNsToTicks(ns, rate); }
    Time now() const { return ticks(air.nowNs()); }
    // Between the device's timestamps and the air's samples.
    Time sample(Time timeNs) const { return ticks(originNs) + ticks(timeNs); }
    Time stamp(Time sample) const { return SoapySDR::ticksToTimeNs(sample - ticks(originNs), rate); }
    double trueHz(int direction, size_t channel) const {
        return (at(direction, channel).lo + at(direction, channel).shift) * (1 + ppm * 1e-6);
    }
    void note(const char *event) { log << event << std::endl; }

    // A device that has gone holds the clock no more.
    bool unplugged() {
        const bool gone = unplugNs && air.nowNs() > unplugNs;
        if (gone) own.aliveNs = 0;
        return gone;
    }

    // Reads and writes are often partial.
    Time partOf(size_t count) { return std::min<Time>(count, model.packet * (2 + calls++ % 3)); }

    // With elastic pacing the clock waits for this end's next write or, if it sends nothing, its next read.
    void hold() {
        if (!elastic || !(rx.active || started)) return;
        const Time limit = written ? std::max(written - packetFill, position) : position + samples(FIFO_MS / 10);
        own.holdNs = SoapySDR::ticksToTimeNs(limit, rate);
        own.aliveNs = wallNs();
    }

    bool waitUntil(Time sample, Time deadline) {
        for (Time missing; (missing = sample - now()) > 0;) {
            if (wallNs() >= deadline) return false;
            if (elastic) {
                // A reader that waits for more than it has written is not stalled.
                raiseTo(own.holdNs, SoapySDR::ticksToTimeNs(sample, rate));
                own.aliveNs = wallNs();
            }
            const Time pause = std::clamp<Time>(missing * 1e9 / rate / air.speed(), 50'000, 5'000'000);
            std::this_thread::sleep_for(std::chrono::nanoseconds(pause));
        }
        return true;
    }

    void receive(void *const *buffers, Time offset, Time count) {
        for (size_t index = 0; index < rx.channels.size(); index++) {
            const size_t channel = rx.channels[index];
            Sample *out = static_cast<Sample *>(buffers[index]) + offset;
            noise.fill(out, count);
            // While it transmits, a USRP listens on RX2, where such a bench has no cable.
            if (tx.active && at(SOAPY_SDR_RX, channel).antenna == "TX/RX") continue;
            const float gain = pathGain * amplitude(SOAPY_SDR_RX, channel) * (cable ? 1 : cableGains[channel]);
            for (size_t sender = 0; sender < MAX_CHANNELS; sender++) {
                // A cable joins each transmitter to its own receiver only.
                if (cable && sender != channel) continue;
                const Track &track = (cable ? own : air.end(!ue)).tracks[sender];
                paths[index][sender].add(track, position, count, trueHz(SOAPY_SDR_RX, channel), rate, gain, out);
            }
            clipToFullScale(out, count);
        }
        position += count;
    }

    // Lime sends whole packets. One that is part filled waits, and the next write stamps it anew.
    void fillPackets(const void *const *buffers, Time start, Time count, bool endBurst) {
        const Time size = link.packet;
        const void *whole[MAX_CHANNELS];
        for (Time done = 0; done < count || (endBurst && packetFill);) {
            const Time taken = std::min(size - packetFill, count - done);
            for (size_t index = 0; index < tx.channels.size(); index++) {
                const float *from = static_cast<const float *>(buffers[index]) + 2 * done;
                // Scaled to 16 bits without clipping, so that too large a value wraps round.
                for (Time n = 0; n < 2 * taken; n++) packets[index][2 * packetFill + n] = short(int(from[n] * 32767)) / 32767.f;
                whole[index] = packets[index];
            }
            done += taken;
            packetFill += taken;
            if (packetFill == size || (endBurst && done == count)) {
                transmit(whole, start + done - packetFill, packetFill);
                packetFill = 0;
            }
        }
    }

    void transmit(const void *const *buffers, Time start, Time count) {
        const bool missed = start < std::max(now(), discardingUntil), late = missed || start < dropUntil;
        // RFNoC discards late samples no faster than it would have sent them.
        if (missed && model.family == Family::Rfnoc) discardingUntil = std::max(now(), discardingUntil) + count;
        if (late && !wasLate) note("late");
        unreportedLate += wasLate = late;
        for (size_t index = 0; index < tx.channels.size() && !late; index++) {
            radiate(tx.channels[index], static_cast<const Sample *>(buffers[index]), start + delay(), count);
        }
    }

    void radiate(size_t channel, const Sample *samples, Time start, Time count) {
        static const Sample silence[BLOCK] = {};
        for (Time done = 0, length; done < count; done += length) {
            const Time at = start + done;
            length = std::min(BLOCK - at % BLOCK, count - done);
            if (std::memcmp(samples + done, silence, length * sizeof(Sample)) == 0) continue;
            if (!std::exchange(hasSent[channel], true)) log << "signal " << channel << std::endl;
            Sample *out = own.tracks[channel].claim(at / BLOCK, trueHz(SOAPY_SDR_TX, channel), rate).samples + at % BLOCK;
            const float gain = amplitude(SOAPY_SDR_TX, channel) * cableGains[channel];
            for (Time n = 0; n < length; n++) out[n] = samples[done + n] * gain;
        }
    }

    Air air;
    const bool ue;
    End &own;
    const bool elastic, cable;
    const double ppm;
    const float pathGain;
    Noise noise;
    Every overflows, lateBursts;
    const double stallMs;
    Every stalls;
    const Time unplugAfterNs;
    const bool hangs;
    Time originNs, unplugNs = 0, limeTimeShiftNs = 0;
    std::ofstream log, driverLog;
    float cableGains[MAX_CHANNELS];

    Allocations allocations;
    Stream rx, tx;
    LimeLink link;
    int startError = 0, unreportedLate = 0, readsBeforeGap = 0;
    bool started = false, wasLate = false, inBurst = false, hasSent[MAX_CHANNELS] = {}, gainIsUp[MAX_CHANNELS] = {};
    // In the air's samples: the next to be read, and the end of the last write.
    Time position = 0, written = 0;
    Time dropUntil = 0, discardingUntil = 0, packetFill = 0;
    unsigned calls = 0;
    float packets[MAX_CHANNELS][2 * LimeLink::LARGEST_PACKET];
    Path paths[MAX_CHANNELS][MAX_CHANNELS];
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs &args) {
    // It is found only by name, so that it never shows in a list of real devices.
    return args.count("air") && !args.count("absent") ? SoapySDR::KwargsList{args} : SoapySDR::KwargsList();
}

SoapySDR::Device *make(const SoapySDR::Kwargs &args) {
    if (find(args).empty()) throw std::runtime_error("no device found");
    return new VirtualDevice(args);
}

const SoapySDR::Registry registration("nrss_virtual", &find, &make, SOAPY_SDR_ABI_VERSION);

}  // namespace
