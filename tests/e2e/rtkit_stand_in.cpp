// Takes rtkit's name on the system bus, and prints a line for each request for priority. It changes
// no priority, and ends with the bus.
#include <cstdint>
#include <cstdio>
#include <string_view>

#include <systemd/sd-bus.h>

namespace {

/// PipeWire reads rtkit's limits before it asks for anything.
int answer_property(sd_bus_message* call) {
    const char* interface = nullptr;
    const char* name = nullptr;
    if (sd_bus_message_read(call, "ss", &interface, &name) < 0) return 0;
    const std::string_view property = name;
    if (property == "RTTimeUSecMax") {
        return sd_bus_reply_method_return(call, "v", "x", std::int64_t{200'000});
    }
    return sd_bus_reply_method_return(call, "v", "i", property == "MinNiceLevel" ? -15 : 20);
}

int answer_call(sd_bus_message* call, void* /*context*/, sd_bus_error* /*error*/) {
    const std::string_view method = sd_bus_message_get_member(call);
    if (method == "Get") return answer_property(call);
    if (!method.starts_with("MakeThread")) return 0;
    std::puts(sd_bus_message_get_member(call));
    return sd_bus_reply_method_return(call, "");
}

}  // namespace

int main() {
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    sd_bus* bus = nullptr;
    if (sd_bus_open_system(&bus) < 0 ||
        sd_bus_add_object(bus, nullptr, "/org/freedesktop/RealtimeKit1", answer_call, nullptr) <
            0 ||
        sd_bus_request_name(bus, "org.freedesktop.RealtimeKit1", 0) < 0) {
        return 1;
    }
    std::puts("ready");
    for (int handled = 0; (handled = sd_bus_process(bus, nullptr)) >= 0;) {
        if (handled == 0) sd_bus_wait(bus, UINT64_MAX);
    }
    sd_bus_unref(bus);
}
