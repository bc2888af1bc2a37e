#include <string>
#include <vector>

#include "server/audio/backends/pulse/route.hpp"
#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

PulseDevice stereo_device(const std::string& name, const std::string& description) {
    PulseDevice device{.name = name, .description = description};
    device.channel_map.channels = 2;
    return device;
}

/// Each sink has its monitor. The first sink and its monitor are the defaults.
PulseState server_with(const std::vector<PulseDevice>& sinks) {
    PulseState server{.sinks = sinks};
    for (const PulseDevice& sink : sinks) {
        server.sources.push_back(
            stereo_device(sink.name + ".monitor", "Monitor of " + sink.description));
        server.sources.back().monitor_of = sink.name;
    }
    server.sinks.front().is_default = server.sources.front().is_default = true;
    return server;
}

PulseRoute pulse_route_for(const PulseState& server, const std::string& input,
                           const std::string& output) {
    DeviceRequest request;
    request.audio.input = input;
    request.audio.output = output;
    return plan_pulse_route(server, request);
}

TEST_CASE("PulseAudio's default source is taken unless it repeats our own output") {
    const PulseState server =
        server_with({stereo_device("send", "Send"), stereo_device("speakers", "Speakers")});
    CHECK_FALSE(pulse_route_for(server, "default", "default").source);
    CHECK(pulse_route_for(server, "default", "Speakers").source.value_or(PulseDevice{}).name ==
          "send.monitor");
    CHECK_THROWS_WITH(pulse_route_for(server, "Monitor of Send", "default"),
                      Catch::Matchers::EndsWith("name another output"));
}

TEST_CASE("the sink that PulseAudio makes up while it has no card is no default") {
    CHECK_THROWS_WITH(
        pulse_route_for(server_with({stereo_device("auto_null", "Dummy")}), "default", "default"),
        "PulseAudio has no default output");
}

TEST_CASE("a part of a description keeps its sink, though the server's names contain it too") {
    const PulseState server = server_with({stereo_device("alsa_output.usb-Hub", "Headphones"),
                                           stereo_device("alsa_output.usb-2i2", "Scarlett USB")});
    CHECK(pulse_route_for(server, "none", "usb").sink.description == "Scarlett USB");
    CHECK(pulse_route_for(server, "none", "usb-hub").sink.description == "Headphones");
}

}  // namespace
}  // namespace ffdn
