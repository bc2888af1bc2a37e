#include "server/control/status.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/parameters/values.hpp"
#include "server/common/event_log.hpp"
#include "server/control/controller.hpp"

namespace ffdn {
namespace {

using Source = const StatusSource&;

constexpr double silence_dbfs = -120;
constexpr QueryRange meter_range{silence_dbfs, 0};

DeviceStatus device(Source from) { return from.host.device_status(); }
Readout readout(Source from) { return from.host.readout(from.reverb); }

Argument whole(double number) {
    return static_cast<std::int32_t>(
        std::min<double>(std::round(number), std::numeric_limits<std::int32_t>::max()));
}

Argument in_steps(double number, double steps_per_unit) {
    return std::round(number * steps_per_unit) / steps_per_unit + 0.0;
}

Argument dbfs(float amplitude) {
    const double finite = std::min<double>(amplitude, std::numeric_limits<float>::max());
    return in_steps(amplitude > 0 ? std::max(silence_dbfs, 20 * std::log10(finite)) : silence_dbfs,
                    10);
}

Argument is_edited(Source from) {
    const auto preset = from.host.find_preset(from.state.preset);
    return !preset || from.state.as_loaded(preset->settings) != from.state.settings;
}

const SceneList& scenes(Source from) { return from.controller.scenes().list; }

Argument is_scene_edited(Source from) {
    const std::size_t place = scenes(from).current();
    return place > 0 && would_change(from.controller.reverbs(), *scenes(from).at(place).content);
}

Argument scene_progress(Source from) {
    const SceneFade& fade = from.controller.scenes().fade;
    if (fade.seconds == 0 || !from.controller.is_fading()) return 1.0;
    const double seconds =
        static_cast<double>(from.host.frames() - fade.start_frame) / from.host.sample_rate();
    return std::min(1.0, std::floor(1000 * seconds / fade.seconds) / 1000);
}

constexpr StatusField daemon_fields[] = {
    {"version", "Version", "The daemon's release",
     [](Source) -> Argument { return std::string(FFDN_VERSION); }},
    {"audio", "Audio", "running, or waiting for a device",
     [](Source from) -> Argument { return device(from).audio; }},
    {"api", "Audio API", "What drives the engine",
     [](Source from) -> Argument { return device(from).api; }},
    {"sample_rate", "Sample rate", "The rate that the engine runs at",
     [](Source from) { return whole(from.host.sample_rate()); }, Flow::on_change, "Hz"},
    {"block", "Block", "Frames in one callback",
     [](Source from) { return whole(device(from).block); }},
    {"latency_ms", "Latency", "From input to output",
     [](Source from) { return in_steps(device(from).latency_ms, 100); }, Flow::on_change, "ms"},
    {"frames", "Frames", "Frames processed so far",
     [](Source from) -> Argument { return static_cast<std::int64_t>(device(from).frames); },
     Flow::never, "", std::nullopt, /*is_counter=*/true},
    {"xruns", "Xruns", "Dropouts so far",
     [](Source from) { return whole(static_cast<double>(device(from).xruns)); }, Flow::on_change,
     "", std::nullopt, /*is_counter=*/true},
    {"load", "Load", "The share of a block's time that processing takes. It may pass 1",
     [](Source from) { return in_steps(device(from).load, 1e4); }, Flow::steady, "", QueryRange{}},
    {"load_peak", "Peak load", "The largest recent load",
     [](Source from) { return in_steps(device(from).load_peak, 1e4); }, Flow::on_change, "",
     QueryRange{}},
    {"realtime", "Real-time", "Whether the audio thread has real-time priority",
     [](Source from) -> Argument { return device(from).realtime; }},
    {"simd", "SIMD", "The engine's instruction set",
     [](Source from) -> Argument { return device(from).simd; }},
    {"clients", "Clients", "TCP connections and UDP subscribers",
     [](Source from) { return whole(static_cast<double>(from.clients)); }},
    {"driver", "Audio driver", "How the audio API is reached: native, or rtaudio",
     [](Source from) -> Argument { return device(from).driver; }},
    {"midi", "MIDI", "Where the MIDI ports are: off, jack or alsa",
     [](Source from) -> Argument { return device(from).midi; }},
    {"learning", "Learning", "The address that waits for a MIDI control to move, if any",
     [](Source from) -> Argument { return device(from).learning; }},
    {"learn_result", "Learn result", "How the last MIDI lesson ended, or what this one still needs",
     [](Source from) -> Argument { return device(from).learn_result; }},
    {"binding_changes", "Binding changes", "Goes up whenever the MIDI bindings may have changed",
     [](Source from) { return whole(device(from).binding_changes); }, Flow::on_change, "",
     std::nullopt, /*is_counter=*/true},
    {"event_count", "Events", "Events so far, with their repeats; the command events lists them",
     [](Source) { return whole(static_cast<double>(event_log().total())); }},
    {"overloaded", "Overloaded", "Whether the engine can't keep up with the settings",
     [](Source from) -> Argument { return device(from).overloaded; }},
    {"scene_edited", "Scene edited", "Whether any reverb differs from the current scene",
     is_scene_edited},
    {"scene_next", "Next scene", "The name of the scene that is next, if any",
     [](Source from) -> Argument { return scenes(from).name_at(scenes(from).next()); }},
    {"scene_place", "Scene's place", "The current scene, counted from 1, or 0 for none",
     [](Source from) { return whole(static_cast<double>(scenes(from).current())); }},
    {"scene_progress", "Scene's fade", "How far the last recall has faded, from 0 to 1",
     scene_progress, Flow::on_change, "", QueryRange{}},
};

constexpr StatusField reverb_fields[] = {
    {"level_in", "Input level", "Recent peak, in dBFS",
     [](Source from) { return dbfs(readout(from).level_in); }, Flow::steady, "dB", meter_range},
    {"level_out", "Output level", "Recent peak, in dBFS",
     [](Source from) { return dbfs(readout(from).level_out); }, Flow::steady, "dB", meter_range},
    {"limited", "Limited", "Whether the limiter has acted within the last second",
     [](Source from) -> Argument { return readout(from).limited; }},
    {"howl_reduction", "Howl reduction", "How far the howl guard holds the reverb down",
     [](Source from) { return in_steps(readout(from).howl_reduction_db, 10); }, Flow::on_change,
     "dB", QueryRange{0, 60}},
    {"stages", "Stages in use", "How many of the stages fit",
     [](Source from) { return whole(readout(from).stages); }},
    {"ffm", "Matrix in use", "The type that is sounding now",
     [](Source from) -> Argument { return std::string(name_of(readout(from).ffm)); }},
    {"edited", "Edited", "Whether the sound differs from the preset that it names", is_edited},
    {"setlist_place", "Place in the set list", "The song that plays, counted from 1, or 0 for none",
     [](Source from) { return whole(static_cast<double>(from.state.setlist_place)); }},
    {"setlist_length", "Set list length", "How many places the set list has, or 0 with none",
     [](Source from) { return whole(static_cast<double>(from.state.setlist.size())); }},
    {"has_network", "Has a network", "Whether ffm can be custom",
     [](Source from) -> Argument { return from.state.why_no_custom.empty(); }},
    {"has_recording", "Has a recording", "Whether early_type can be recorded",
     [](Source from) -> Argument { return !from.state.settings.recorded.is_empty(); }},
    {"muted_by_panic", "Muted by panic", "Whether resume would open it",
     [](Source from) -> Argument { return from.state.is_muted_by_panic; }},
};

}  // namespace

std::span<const StatusField> daemon_status_fields() { return daemon_fields; }
std::span<const StatusField> reverb_status_fields() { return reverb_fields; }

}  // namespace ffdn
