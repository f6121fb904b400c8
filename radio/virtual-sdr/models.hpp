// What the virtual device knows of each radio that it imitates.
#pragma once

#include <SoapySDR/Constants.h>

#include <array>
#include <stdexcept>
#include <string>
#include <vector>

// The X310 and N310 stream through RFNoC, and the B2xx through older code of UHD.
enum class Family { Uhd, Rfnoc, Lime };

struct Gain {
    double lowest, highest;
    // The gain at which the path neither weakens nor strengthens a signal.
    double neutral;
};

struct Model {
    std::string name;
    Family family;
    size_t channels;
    // How many neighbouring channels share one oscillator.
    size_t channelsPerLo;
    // Those that can be chosen at opening, the default first. None: any, up to 61.44 MHz.
    std::vector<double> masterClocks;
    double lowestHz, highestHz;
    // Indexed by SOAPY_SDR_TX and SOAPY_SDR_RX.
    std::array<Gain, 2> gains;
    std::array<std::vector<std::string>, 2> antennas;
    // The samples in one transport packet.
    size_t packet;
    // From the timestamp of a sent sample to that of its echo through a cable, in samples.
    int delay;
};

inline const Model &findModel(const std::string &name) {
    static const std::array<std::vector<std::string>, 2> usrp = {{{"TX/RX"}, {"TX/RX", "RX2"}}};
    static const std::array<std::vector<std::string>, 2> lime = {{{"BAND1", "BAND2"}, {"LNAH", "LNAL", "LNAW"}}};
    static const std::array<std::vector<std::string>, 2> mini = {
        {{"BAND1", "BAND2", "Auto"}, {"LNAH", "LNAW", "Auto"}}};
    static const std::vector<Model> models = {
        {"b200", Family::Uhd, 1, 1, {}, 70e6, 6e9, {{{0, 89.75, 60}, {0, 76, 40}}}, usrp, 2040, 113},
        {"b210", Family::Uhd, 2, 2, {}, 70e6, 6e9, {{{0, 89.75, 60}, {0, 76, 40}}}, usrp, 2040, 113},
        {"x310", Family::Rfnoc, 2, 1, {200e6, 184.32e6}, 10e6, 6e9, {{{0, 31.5, 10}, {0, 31.5, 15}}}, usrp, 1996, 45},
        {"n310", Family::Rfnoc, 4, 2, {125e6, 122.88e6, 153.6e6}, 10e6, 6e9, {{{0, 65, 35}, {0, 75, 40}}}, usrp, 1996, 45},
        {"limesdr", Family::Lime, 2, 2, {}, 1e5, 3.8e9, {{{-12, 64, 40}, {-12, 61, 30}}}, lime, 1020, 86},
        {"limesdr-mini", Family::Lime, 1, 1, {}, 10e6, 3.5e9, {{{-12, 64, 40}, {-12, 61, 30}}}, mini, 1020, 86},
    };
    for (const auto &model : models) {
        if (model.name == name) return model;
    }
    throw std::runtime_error("the virtual device has no model \"" + name + "\"");
}
