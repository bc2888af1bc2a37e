#include <string>
#include <vector>

#include "server/audio/backends/jack/route.hpp"
#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

using JackPorts = std::vector<JackPort>;
using PortNames = std::vector<std::string>;

void add_pair(JackPorts& ports, const std::string& stem, bool is_source, bool is_physical) {
    for (const char* side : {"_FL", "_FR"}) ports.push_back({stem + side, is_source, is_physical});
}

void add_sink(JackPorts& ports, const std::string& name) {
    add_pair(ports, name + ":playback", false, true);
    add_pair(ports, name + ":monitor", true, false);
}

PortNames names_at(const JackRouteEnd& end) {
    PortNames names;
    for (const JackPort& port : end.ports) names.push_back(port.name);
    return names;
}

JackRoute route_for(const JackPorts& ports, const std::string& input = "default",
                    const std::string& output = "default") {
    DeviceRequest request;
    request.audio.input = input;
    request.audio.output = output;
    return plan_jack_route(jack_api, ports, request, {});
}

TEST_CASE("a card's monitor ports are passed over, though they come before its inputs") {
    JackPorts ports;
    add_sink(ports, "Scarlett: USB");
    add_pair(ports, "Scarlett: USB:capture", true, true);
    const JackRoute route = route_for(ports);
    CHECK(names_at(route.input) ==
          PortNames{"Scarlett: USB:capture_FL", "Scarlett: USB:capture_FR"});
    CHECK(names_at(route.output) ==
          PortNames{"Scarlett: USB:playback_FL", "Scarlett: USB:playback_FR"});
}

TEST_CASE("a program is connected to only by name") {
    JackPorts ports;
    add_pair(ports, "ardour:master/in", false, false);
    add_pair(ports, "ardour:master/out", true, false);
    CHECK_THROWS_WITH(route_for(ports), "JACK has no default output");

    add_sink(ports, "Speakers");
    const JackRoute usual = route_for(ports);
    CHECK(usual.output.device == "Speakers");
    CHECK(usual.input.channels == 2);
    CHECK(usual.input.ports.empty());
    CHECK(route_for(ports, "ardour", "ardour").input.device == "ardour");
}

TEST_CASE("the default output is never the sink whose monitor is the input") {
    JackPorts ports;
    add_sink(ports, "Send");
    CHECK_THROWS_WITH(route_for(ports, "Send"), Catch::Matchers::EndsWith("would feed itself"));
    add_sink(ports, "Speakers");
    CHECK(route_for(ports, "Send").output.device == "Speakers");
}

TEST_CASE("PipeWire's ports count as a device's by their paths, whatever their flags") {
    const PortNames paths{"equaliser:playback_0", "equaliser:monitor_0", "microphone:capture_0",
                          "microphone:input_0",   "duplex:playback_0",   "duplex:capture_0",
                          "auto_null:playback_0", "firefox:output_0"};
    JackPorts ports;
    for (const std::string& path : paths) ports.push_back({.path = path});
    ports[3].is_physical = ports[6].is_physical = true;
    mark_pipewire_devices(ports);
    PortNames devices;
    for (const JackPort& port : ports) {
        if (port.is_physical) devices.push_back(port.path);
    }
    CHECK(devices ==
          PortNames{"equaliser:playback_0", "microphone:capture_0", "duplex:playback_0"});
}

TEST_CASE("a second daemon gets the name that jackd would give it") {
    JackPorts ports;
    CHECK(unused_client_name("ffdnd", ports) == "ffdnd");
    ports = {{"ffdnd:inport 0"}, {"ffdnd-01:inport 0"}};
    CHECK(unused_client_name("ffdnd", ports) == "ffdnd-02");
}

}  // namespace
}  // namespace ffdn
