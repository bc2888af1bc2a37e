#include "server/daemon/audio_events.hpp"

#include <cmath>
#include <utility>

#include "server/common/event_log.hpp"

namespace ffdn {
namespace {

/// One peak keeps `limited` on for a second.
constexpr double sustained_seconds = 3;
/// Limiting that goes on counts again after this long.
constexpr double recount_seconds = 60;

std::string rounded(double number) { return std::to_string(std::lround(number)); }

std::string likely_cause_of_xrun(const DeviceStatus& device) {
    if (device.load_peak >= 1) return "a block took longer to process than it lasts";
    if (!device.realtime) return "the audio thread has no real-time priority";
    return "the machine or the device was late";
}

}  // namespace

void AudioEvents::look(const Controller& controller) {
    look_for_xruns(controller.host().device_status());
    look_for_howls(controller);
    look_for_limiting(controller);
}

void AudioEvents::look_for_xruns(const DeviceStatus& device) {
    const std::uint64_t before = std::exchange(xruns_, device.xruns);
    if (device.xruns <= before) return;
    event_log().report(EventKind::xrun, {},
                       "xrun: a dropout on " + device.api + ", with blocks of " +
                           std::to_string(device.block) + " and a peak load of " +
                           rounded(100 * device.load_peak) + "%; " + likely_cause_of_xrun(device),
                       device.xruns - before);
}

void AudioEvents::look_for_howls(const Controller& controller) {
    for (std::size_t reverb = 0; reverb < controller.reverbs().size(); ++reverb) {
        const Readout readout = controller.host().readout(reverb);
        const std::uint32_t before = std::exchange(howls_.at(reverb), readout.howls);
        if (readout.howls <= before) continue;
        const std::string& name = controller.reverbs()[reverb].name;
        const bool is_dry = readout.howl_ceilings.dry < no_ceiling;
        event_log().report(EventKind::howl, name,
                           "howl: " + std::string(is_dry ? "the dry sound of '" : "'") + name +
                               "' fed back through its input, so the howl guard holds it down by " +
                               rounded(readout.howl_reduction_db) + " dB; " +
                               (is_dry ? "keep mix at 1, and bypass and keep_dry off"
                                       : "lower its gain, or move the microphone"),
                           readout.howls - before);
    }
}

void AudioEvents::look_for_limiting(const Controller& controller) {
    const Host& host = controller.host();
    const std::uint64_t now = host.frames();
    std::map<std::string, Limiting> going_on;
    for (std::size_t reverb = 0; reverb < controller.reverbs().size(); ++reverb) {
        if (!host.readout(reverb).limited) continue;
        const ReverbState& state = controller.reverbs()[reverb];
        const auto known = limiting_.find(state.name);
        Limiting& stretch = going_on[state.name];
        stretch = known != limiting_.end() ? known->second : Limiting{now, sustained_seconds};
        const double seconds = static_cast<double>(now - stretch.first_frame) / host.sample_rate();
        if (seconds < stretch.seconds_to_report) continue;
        stretch.seconds_to_report = seconds + recount_seconds;
        event_log().report(
            EventKind::limiting, state.name,
            "sustained limiting: the output of '" + state.name + "' has been at the limiter for " +
                rounded(seconds) +
                " s; turn its gain or its input down, or turn howl_guard on if it feeds back");
    }
    limiting_ = std::move(going_on);
}

}  // namespace ffdn
