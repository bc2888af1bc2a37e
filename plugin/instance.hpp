// One plug-in in a host, as the audio thread sees it. It plays the processor, and hands all else to
// the host's worker, one job at a time. In a host that has no worker, `run` does the job itself.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "plugin/designer.hpp"
#include "plugin/messages.hpp"

namespace ffdn::plugin {

class Instance {
public:
    Instance(const Variant& variant, double sample_rate, const Host& host);

    void connect(std::uint32_t port, void* data) noexcept;
    /// Quick, since some hosts call it on the audio thread to cut a tail off.
    void activate() noexcept;
    void run(std::size_t frames) noexcept;

    /// For the worker, once for each time that it is scheduled.
    void work() noexcept;

    [[nodiscard]] const Host& host() const { return host_; }
    [[nodiscard]] Designer& designer() { return designer_; }

private:
    /// A long block is cut up, so that a worker which acts at once can keep a change going.
    static constexpr std::size_t longest_piece = 256;

    void read_controls() noexcept;
    /// False while the worker has the job.
    bool take_job_back() noexcept;
    void hand_job_over() noexcept;
    void play(std::size_t offset, std::size_t frames) noexcept;
    [[nodiscard]] float dry_gain() const noexcept;

    Variant variant_;
    Host host_;
    Designer designer_;
    Messages messages_;

    std::array<const float*, audio_outputs> inputs_{};
    std::array<float*, audio_outputs> outputs_{};
    const float* enabled_port_ = nullptr;
    std::vector<const float*> control_ports_;

    ControlValues controls_ = default_values();
    std::size_t mix_ = find_control("mix");
    std::size_t keep_dry_ = find_control("keep_dry");
    std::size_t bypass_ = find_control("bypass");
    std::size_t mute_ = find_control("mute");
    std::optional<FixedPath> file_to_load_;

    Job job_;
    std::atomic<bool> worker_has_job_{false};
    /// Null while the worker builds a new one.
    Processor* processor_ = nullptr;
    bool needs_new_processor_ = false;
    /// Since `activate`.
    bool has_played_ = false;

    /// The host's bypass: from 0, where the input passes untouched, to 1.
    float presence_ = 1;
    float presence_step_;
    bool is_enabled_ = true;
};

}  // namespace ffdn::plugin
