// The settings of the virtual device, with the ways in which real drivers change or ignore them.
#pragma once

#include <SoapySDR/Device.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "air.hpp"
#include "models.hpp"

inline std::string text(const SoapySDR::Kwargs &args, const std::string &key, const std::string &otherwise = "") {
    return args.count(key) ? args.at(key) : otherwise;
}

inline double number(const SoapySDR::Kwargs &args, const std::string &key, double otherwise = 0) {
    return args.count(key) ? std::stod(args.at(key)) : otherwise;
}

class Settings : public SoapySDR::Device {
  public:
    explicit Settings(const SoapySDR::Kwargs &args)
        : model(findModel(text(args, "model"))), lime(model.family == Family::Lime), locked(!args.count("unlocked")),
          masterClock(number(args, "master_clock_rate", model.masterClocks.empty() ? 0 : model.masterClocks[0])),
          apartDelay(number(args, "apart_samples")) {
        const auto &clocks = model.masterClocks;
        if (clocks.empty() ? masterClock > 61.44e6 : !std::count(clocks.begin(), clocks.end(), masterClock)) {
            throw std::runtime_error("invalid master clock rate");
        }
    }

    std::string getDriverKey() const override { return "virtual"; }
    std::string getHardwareKey() const override { return model.name; }
    size_t getNumChannels(int) const override { return model.channels; }

    std::vector<std::string> listAntennas(int direction, size_t) const override { return model.antennas.at(direction); }
    std::string getAntenna(int direction, size_t channel) const override { return at(direction, channel).antenna; }
    void setAntenna(int direction, size_t channel, const std::string &name) override {
        const auto &known = model.antennas.at(direction);
        if (!std::count(known.begin(), known.end(), name)) throw std::runtime_error("unknown antenna " + name);
        at(direction, channel).antenna = name;
    }

    SoapySDR::Range getGainRange(int direction, size_t) const override {
        return {model.gains.at(direction).lowest, model.gains.at(direction).highest};
    }
    double getGain(int direction, size_t channel) const override { return at(direction, channel).gain; }
    void setGain(int direction, size_t channel, double value) override {
        const Gain &range = model.gains.at(direction);
        at(direction, channel).gain = std::clamp(value, range.lowest, range.highest);
    }

    double getBandwidth(int direction, size_t channel) const override { return at(direction, channel).bandwidth; }
    void setBandwidth(int direction, size_t channel, double width) override { at(direction, channel).bandwidth = width; }

    double getMasterClockRate() const override { return masterClock ? masterClock : rate.load(); }
    double getSampleRate(int, size_t) const override { return rate; }
    // A rate that does not divide the master clock is replaced, with no error.
    void setSampleRate(int, size_t, double wanted) override {
        const double clock = lime || !masterClock ? std::min(wanted, 61.44e6) : masterClock;
        rate = clock / std::max(1.0, std::round(clock / wanted));
        lowOversampling = false;
    }

    // Lime answers with the shift that it believes in.
    double getFrequency(int direction, size_t channel) const override {
        const Chain &chain = at(direction, channel);
        return chain.lo + (lime ? chain.believedShift : chain.shift);
    }
    void setFrequency(int direction, size_t channel, double hz, const SoapySDR::Kwargs &args) override {
        at(direction, channel).wanted = hz;
        const size_t first = channel - channel % model.channelsPerLo, last = first + model.channelsPerLo - 1;
        const double a = at(direction, first).wanted, b = at(direction, last).wanted;
        // Lime puts a shared oscillator midway. UHD moves it, and the other channel with it.
        const bool midway = lime && a > 0 && b > 0 && a != b;
        const double lo = midway ? (a + b) / 2 : lime ? hz : number(args, "RF", hz + number(args, "OFFSET"));
        const double reach = lime ? 80e6 : getMasterClockRate() / 2;
        lowOversampling = lowOversampling || midway;
        for (size_t other = first; other <= last; other++) {
            Chain &chain = at(direction, other);
            chain.lo = std::clamp(lo, model.lowestHz, model.highestHz);
            // When Lime's channels meet again, the other one keeps its shift unnoticed.
            if (other == channel || midway) chain.shift = std::clamp(chain.wanted - chain.lo, -reach, reach);
            chain.believedShift = other == channel || midway ? chain.shift.load() : 0;
        }
    }
    void setFrequency(int direction, size_t channel, const std::string &name, double hz, const SoapySDR::Kwargs &) override {
        if (name != "BB") throw std::runtime_error("only the component BB is imitated");
        at(direction, channel).shift = hz;
    }

    // Lime 22.09 has no clock sources, and takes any request silently.
    std::vector<std::string> listClockSources() const override {
        return lime ? std::vector<std::string>() : std::vector<std::string>{"internal", "external", "gpsdo"};
    }
    std::string getClockSource() const override { return clockSource; }
    void setClockSource(const std::string &source) override { clockSource = lime ? "" : source; }
    std::vector<std::string> listSensors() const override { return {lime ? "clock_locked" : "ref_locked"}; }
    std::string readSensor(const std::string &) const override { return locked ? "true" : "false"; }

  protected:
    struct Chain {
        std::atomic<double> lo{0}, shift{0}, believedShift{0}, gain{0};
        double wanted = 0, bandwidth = 0;
        std::string antenna;
    };

    Chain &at(int direction, size_t channel) const {
        if (channel >= model.channels) throw std::runtime_error("no such channel");
        return chains.at(direction)[channel];
    }

    float amplitude(int direction, size_t channel) const {
        return std::pow(10, (at(direction, channel).gain - model.gains.at(direction).neutral) / 20);
    }

    // Lime changes its oversampling to shift its channels apart, and with it the filters' delay. The
    // driver's source does not say by how much.
    int delay() const { return model.delay + (lowOversampling ? apartDelay : 0); }

    const Model &model;
    const bool lime;
    std::atomic<double> rate{1e6};

  private:
    std::atomic<bool> lowOversampling{false};
    const bool locked;
    const double masterClock;
    const int apartDelay;
    std::string clockSource;
    mutable std::array<std::array<Chain, MAX_CHANNELS>, 2> chains;
};
