#include "server/audio/backends/pulse/server.hpp"

#include <new>
#include <string_view>

#include <pulse/pulseaudio.h>

namespace ffdn {
namespace {

std::string text_or_empty(const char* text) { return text != nullptr ? text : ""; }

/// From a pa_sink_info or a pa_source_info.
PulseDevice pulse_device(const auto& info, const std::string& default_name) {
    return {.index = info.index,
            .name = text_or_empty(info.name),
            .description = text_or_empty(pa_proplist_gets(info.proplist, "device.description")),
            .title = text_or_empty(info.description),
            .channel_map = info.channel_map,
            .sample_rate = static_cast<int>(info.sample_spec.rate),
            .is_default = default_name == text_or_empty(info.name)};
}

}  // namespace

struct PulseServer::Connection {
    static Connection& of(void* self) { return *static_cast<Connection*>(self); }

    static void take_server(pa_context*, const pa_server_info* info, void* self) {
        if (info == nullptr) return;
        of(self).default_sink = text_or_empty(info->default_sink_name);
        of(self).default_source = text_or_empty(info->default_source_name);
        of(self).state.is_pipewire =
            text_or_empty(info->server_name).find("PipeWire") != std::string::npos;
    }

    static void take_sink(pa_context*, const pa_sink_info* info, int /*end*/, void* self) {
        if (info == nullptr) return;
        of(self).state.sinks.push_back(pulse_device(*info, of(self).default_sink));
    }

    static void take_source(pa_context*, const pa_source_info* info, int /*end*/, void* self) {
        if (info == nullptr) return;
        PulseDevice source = pulse_device(*info, of(self).default_source);
        source.monitor_of = text_or_empty(info->monitor_of_sink_name);
        of(self).state.sources.push_back(source);
    }

    static void take_new_source(pa_context*, const pa_source_info* info, int /*end*/, void* self) {
        if (info == nullptr) return;
        of(self).state.has_new_source |= info->monitor_of_sink == PA_INVALID_INDEX;
    }

    static void take_event(pa_context* context, pa_subscription_event_type_t event,
                           std::uint32_t index, void* self) {
        const bool is_sink =
            (event & PA_SUBSCRIPTION_EVENT_FACILITY_MASK) == PA_SUBSCRIPTION_EVENT_SINK;
        const auto type = event & PA_SUBSCRIPTION_EVENT_TYPE_MASK;
        if (type == PA_SUBSCRIPTION_EVENT_REMOVE) {
            (is_sink ? of(self).state.sinks_gone : of(self).state.sources_gone).insert(index);
        } else if (type == PA_SUBSCRIPTION_EVENT_NEW && !is_sink) {
            const Operation asked(
                pa_context_get_source_info_by_index(context, index, take_new_source, self),
                pa_operation_unref);
        }
    }

    using Operation = std::unique_ptr<pa_operation, decltype(&pa_operation_unref)>;

    /// False if the connection has failed.
    [[nodiscard]] bool wait_for_server() const {
        return PA_CONTEXT_IS_GOOD(pa_context_get_state(context.get())) &&
               pa_mainloop_iterate(loop.get(), 1, nullptr) >= 0;
    }

    void finish(pa_operation* begun) const {
        const Operation operation(begun, pa_operation_unref);
        while (operation && pa_operation_get_state(begun) == PA_OPERATION_RUNNING &&
               wait_for_server()) {
        }
    }

    static void close(pa_context* context) {
        pa_context_disconnect(context);
        pa_context_unref(context);
    }

    PulseState state;
    std::string default_sink;
    std::string default_source;
    std::unique_ptr<pa_mainloop, decltype(&pa_mainloop_free)> loop{pa_mainloop_new(),
                                                                   pa_mainloop_free};
    std::unique_ptr<pa_context, decltype(&close)> context{
        loop ? pa_context_new(pa_mainloop_get_api(loop.get()), "ffdnd") : nullptr, close};
};

PulseServer::PulseServer() : connection_(std::make_unique<Connection>()) {
    Connection& self = *connection_;
    pa_context* const context = self.context.get();
    if (context == nullptr) throw std::bad_alloc();
    if (pa_context_connect(context, nullptr, PA_CONTEXT_NOFLAGS, nullptr) < 0) return;
    while (pa_context_get_state(context) != PA_CONTEXT_READY) {
        if (!self.wait_for_server()) return;
    }
    // Subscribe first, so that no device goes unnoticed between the list and the events.
    pa_context_set_subscribe_callback(context, Connection::take_event, &self);
    const auto devices = static_cast<pa_subscription_mask_t>(PA_SUBSCRIPTION_MASK_SINK |
                                                             PA_SUBSCRIPTION_MASK_SOURCE);
    self.finish(pa_context_subscribe(context, devices, nullptr, nullptr));
    self.finish(pa_context_get_server_info(context, Connection::take_server, &self));
    self.finish(pa_context_get_sink_info_list(context, Connection::take_sink, &self));
    self.finish(pa_context_get_source_info_list(context, Connection::take_source, &self));
}

PulseServer::~PulseServer() = default;

void PulseServer::poll() {
    while (pa_mainloop_iterate(connection_->loop.get(), 0, nullptr) > 0) {
    }
}

const PulseState& PulseServer::state() const { return connection_->state; }

}  // namespace ffdn
