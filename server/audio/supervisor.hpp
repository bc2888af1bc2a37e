// Sees to it that exactly one thing drives the engine: the device while it works, and otherwise the
// built-in clock. For the control thread; only `start` and `finish` wait.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "server/audio/audio_setup.hpp"
#include "server/audio/backends/jack/midi_link.hpp"
#include "server/audio/callback/input_loop.hpp"
#include "server/audio/callback/load_meter.hpp"
#include "server/audio/callback/recorder.hpp"
#include "server/audio/live_engine.hpp"
#include "server/audio/load_shedder.hpp"
#include "server/audio/watcher/device_watcher.hpp"
#include "server/control/host.hpp"

namespace ffdn {

struct AudioFiles {
    /// Plays in place of the device's input, unless it is null.
    std::unique_ptr<InputLoop> input{};
    /// Empty for no recording.
    std::filesystem::path output{};
};

class Supervisor {
public:
    static constexpr std::chrono::milliseconds tick_interval{50};
    /// A stream that has stalled never finishes its fade.
    static constexpr std::chrono::milliseconds longest_fade{400};

    /// `guard` runs before an input that nobody chose is heard. It returns true if it has muted a
    /// reverb, and the engine then starts afresh, so that not even a fade gets through.
    Supervisor(AudioSetup setup, AudioFiles files, const LiveEngine::Post& post,
               std::function<bool()> guard, LiveEngine::OnFailure on_failure,
               LoadShedder::NameOf name_of);
    ~Supervisor();
    Supervisor(const Supervisor&) = delete;
    Supervisor& operator=(const Supervisor&) = delete;

    /// Gives the device a second to open. Throws FileError if the recording can't be made.
    void start();
    /// If it throws, the next call takes up what is left.
    void tick();

    /// Fades out and goes on with a new engine. The stream stays open unless it has to change.
    /// This call needs no memory; `tick` does the rest.
    void restart(AudioSetup setup);

    /// Fades out, ends the recording and starts to close the device.
    void finish();

    [[nodiscard]] LiveEngine& engine() { return engine_; }
    [[nodiscard]] const LiveEngine& engine() const { return engine_; }
    [[nodiscard]] JackMidiLink& jack_midi() { return jack_midi_; }
    [[nodiscard]] DeviceStatus status() const;
    [[nodiscard]] std::uint64_t frames() const { return meter_.frames(); }
    /// For people: what drives the engine.
    [[nodiscard]] std::string summary() const;

private:
    [[nodiscard]] bool wants_device() const { return request_.audio.api != "clock"; }
    [[nodiscard]] bool is_fading() const;
    [[nodiscard]] bool is_driven_by(const StreamInfo& stream) const;
    void fade_out();
    [[nodiscard]] double ticks_per_frame() const;
    void watch_load();
    void look_for_device();
    std::optional<StreamInfo> wait_for_first_attempt();
    bool prepare_for(const StreamInfo& stream, std::chrono::milliseconds patience);
    void follow_engine();
    void drive_by(const std::optional<StreamInfo>& stream);
    [[nodiscard]] std::unique_ptr<Stream> open_clock() const;
    void stop_driving();
    void follow_format();

    DeviceRequest request_;
    bool request_is_new_ = true;
    std::function<bool()> guard_;
    LiveEngine engine_;
    /// What is driven. While it fades out, requests already go to the engine's new processor.
    std::shared_ptr<Processor> playing_;
    /// The guard has muted a reverb, so the engine must start afresh before a stream drives it.
    bool needs_fresh_engine_ = false;
    std::chrono::steady_clock::time_point next_rebuild_;
    std::chrono::steady_clock::time_point fade_deadline_;

    LoadMeter meter_;
    LoadShedder shedder_;
    unsigned ticks_ = 0;
    std::unique_ptr<InputLoop> input_loop_;
    std::filesystem::path output_file_;
    bool has_recorded_ = false;
    std::unique_ptr<Recorder> recorder_;

    // At most one of these two is there, and it drives the engine.
    std::optional<StreamInfo> stream_;
    std::unique_ptr<Stream> clock_;
    JackMidiLink jack_midi_;
    DeviceWatcher watcher_;
};

}  // namespace ffdn
