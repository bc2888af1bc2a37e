// An LV2 host with one instance of the plug-in, and the habits of the real ones to choose from.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include <lv2/log/log.h>
#include <lv2/urid/urid.h>
#include <lv2/worker/worker.h>

#include "plugin/entry.hpp"
#include "plugin/ports.hpp"
#include "tests/support/signals.hpp"

namespace ffdn::test {

enum class Worker : std::uint8_t {
    /// No feature at all, as in lv2apply.
    none,
    /// Inside `run`, as in an export.
    at_once,
    /// Between blocks, which is a quick thread without its chance.
    between_blocks,
    thread,
    /// A thread that a fast render outruns altogether.
    asleep,
};

struct Habits {
    std::uint32_t variant = 0;
    /// As Audacity does. A live host loads a plug-in on one thread, and runs it on another.
    bool runs_where_it_loads = false;
    /// As they stand when it first activates the plug-in.
    plugin::ControlValues controls = plugin::default_values();
};

class TestHost {
public:
    /// Values by key. All that the plug-in saves is text.
    using State = std::map<std::string, std::string>;

    explicit TestHost(Worker worker, const Habits& habits = {});
    ~TestHost();
    TestHost(const TestHost&) = delete;
    TestHost& operator=(const TestHost&) = delete;

    float& control(std::string_view symbol) { return controls.at(plugin::find_control(symbol)); }
    /// Both send their message with the next block.
    void load(const std::string& path) { send(path); }
    void ask() { send(std::nullopt); }

    /// Takes the lengths of its blocks from `blocks`, round and round.
    Audio play(const Audio& input, const std::vector<std::size_t>& blocks = {256});
    /// Cuts the tail off.
    void activate() { descriptor_->activate(instance_); }

    State save();
    /// Whether the plug-in took it.
    bool restore(const State& state);

    plugin::ControlValues controls;
    float enabled = 1;
    float free_wheeling = 0;
    /// The time that the plug-in sees, in seconds. Each block moves it on by its length / `speed`.
    double clock = 100;
    double speed = 1;
    /// Shows RealtimeSanitizer the blocks that must not wait.
    bool is_live;
    bool is_in_place = false;
    /// The worker's queue takes nothing.
    bool is_queue_full = false;

    /// Inside `run`, where the worker is not.
    long forbidden_calls_in_run = 0;
    std::atomic<int> jobs_done = 0;
    std::vector<std::string> errors;
    std::vector<std::string> files_shown;
    int state_changes = 0;

private:
    LV2_URID urid(const std::string& uri);
    void send(const std::optional<std::string>& path);
    void run(std::size_t frames);
    void read_answers();
    LV2_Worker_Status schedule();
    void work_if_due();

    Worker worker_;
    plugin::Variant variant_;
    const LV2_Descriptor* descriptor_;
    LV2_Handle instance_ = nullptr;

    std::mutex uris_mutex_;
    std::vector<std::string> uris_;
    LV2_URID_Map map_;
    LV2_Worker_Schedule schedule_;
    LV2_Log_Log log_;

    alignas(8) std::array<std::uint8_t, 8192> messages_{};
    alignas(8) std::array<std::uint8_t, 8192> answers_{};

    std::atomic<bool> is_work_due_ = false;
    std::atomic<bool> is_ending_ = false;
    std::thread thread_;
};

/// The engine's reverb of the input, with the dry sound added afterwards, as the plug-in rounds it.
Audio rendered(const Settings& settings, const Audio& input);

}  // namespace ffdn::test
