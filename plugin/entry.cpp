#include "plugin/entry.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include "plugin/instance.hpp"
#include "plugin/state.hpp"

namespace ffdn::plugin {
namespace {

Instance& instance_of(LV2_Handle handle) { return *static_cast<Instance*>(handle); }

LV2_Handle instantiate(const LV2_Descriptor* described, double sample_rate, const char* /*bundle*/,
                       const LV2_Feature* const* features) {
    const Host host(features);
    try {
        const std::string_view uri = described->URI;
        return new Instance(*std::ranges::find(variants, uri, &Variant::uri), sample_rate, host);
    } catch (const std::exception& error) {
        host.report(error.what());
        return nullptr;
    }
}

/// No exception may reach the host.
LV2_State_Status reporting_failure(Instance& instance, const auto& action) {
    try {
        return action(instance.host(), instance.designer());
    } catch (const std::exception& error) {
        instance.host().report(error.what());
        return LV2_STATE_ERR_UNKNOWN;
    }
}

constexpr LV2_State_Interface state_interface{
    .save =
        [](LV2_Handle handle, LV2_State_Store_Function store, LV2_State_Handle state, std::uint32_t,
           const LV2_Feature* const*) {
            return reporting_failure(
                instance_of(handle), [&](const Host& host, Designer& designer) {
                    SavedState saved{designer.preset(), designer.howl_ceiling()};
                    if (saved.howl_ceiling == no_ceiling) saved.howl_ceiling.reset();
                    return save_state(saved, host, store, state);
                });
        },
    .restore =
        [](LV2_Handle handle, LV2_State_Retrieve_Function retrieve, LV2_State_Handle state,
           std::uint32_t, const LV2_Feature* const* features) {
            return reporting_failure(
                instance_of(handle), [&](const Host& host, Designer& designer) {
                    SavedState saved = restore_state(host, retrieve, state, features);
                    if (saved.howl_ceiling) designer.set_howl_ceiling(*saved.howl_ceiling);
                    designer.set_preset(std::move(saved.preset));
                    return LV2_STATE_SUCCESS;
                });
        },
};

// The job itself stays in the instance, so neither a message nor an answer carries anything.
constexpr LV2_Worker_Interface worker_interface{
    .work =
        [](LV2_Handle handle, LV2_Worker_Respond_Function, LV2_Worker_Respond_Handle, std::uint32_t,
           const void*) {
            instance_of(handle).work();
            return LV2_WORKER_SUCCESS;
        },
    .work_response = [](LV2_Handle, std::uint32_t, const void*) { return LV2_WORKER_SUCCESS; },
    .end_run = nullptr,
};

const void* extension_data(const char* uri) {
    if (std::string_view(uri) == LV2_STATE__interface) return &state_interface;
    if (std::string_view(uri) == LV2_WORKER__interface) return &worker_interface;
    return nullptr;
}

constexpr LV2_Descriptor descriptor_of(const Variant& variant) {
    return {
        .URI = variant.uri,
        .instantiate = instantiate,
        .connect_port = [](LV2_Handle handle, std::uint32_t port,
                           void* data) { instance_of(handle).connect(port, data); },
        .activate = [](LV2_Handle handle) { instance_of(handle).activate(); },
        .run = [](LV2_Handle handle, std::uint32_t frames) { instance_of(handle).run(frames); },
        .deactivate = nullptr,
        .cleanup = [](LV2_Handle handle) { delete &instance_of(handle); },
        .extension_data = extension_data,
    };
}

}  // namespace

const LV2_Descriptor* descriptor(std::uint32_t index) {
    static constexpr std::array all{descriptor_of(variants[0]), descriptor_of(variants[1])};
    static_assert(all.size() == variants.size());
    return index < all.size() ? &all[index] : nullptr;
}

}  // namespace ffdn::plugin
