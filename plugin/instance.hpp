// One plug-in in a host, as the audio thread sees it. It plays the processor, and hands all else to
// the host's worker, one job at a time. A host that renders offline would outrun its worker, so
// there `run` does the job itself, as it must in a host that has no worker.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "plugin/designer.hpp"
#include "plugin/messages.hpp"
#include "plugin/mixer.hpp"
#include "plugin/render_detector.hpp"

namespace ffdn::plugin {

class Instance {
public:
    Instance(const Variant& variant, double sample_rate, const Host& host);

    void connect(std::uint32_t port, void* data) noexcept;
    /// Builds the first sound, except where a host may be cutting a tail off on its audio thread.
    void activate() noexcept;
    void run(std::size_t frames) noexcept;

    /// For the worker, once for each time that it is scheduled.
    void work() noexcept;

    [[nodiscard]] const Host& host() const { return host_; }
    [[nodiscard]] Designer& designer() { return designer_; }

private:
    enum class JobIs : std::uint8_t { ours, waiting, being_done };

    void read_controls() noexcept;

    /// False while the worker has the job.
    bool take_job_back() noexcept;
    /// Returns whether there is anything to do.
    bool fill_job_in() noexcept;
    /// Never waits.
    void hand_job_over() noexcept;
    /// Waits for the worker only if it has begun.
    void do_job_here() noexcept;

    void play(std::size_t offset, std::size_t frames) noexcept;

    Variant variant_;
    double sample_rate_;
    Host host_;
    Designer designer_;
    Messages messages_;
    Mixer mixer_;
    RenderDetector detector_;

    std::array<const float*, audio_outputs> inputs_{};
    std::array<float*, audio_outputs> outputs_{};
    const float* enabled_port_ = nullptr;
    const float* free_wheeling_port_ = nullptr;
    std::vector<const float*> control_ports_;

    ControlValues controls_ = default_values();
    std::optional<FixedPath> file_to_load_;

    Job job_;
    std::atomic<JobIs> job_is_{JobIs::ours};
    std::size_t frames_until_retry_ = 0;
    /// Null while the worker builds a new one.
    Processor* processor_ = nullptr;
    bool needs_new_processor_ = false;
    /// The host's bypass has cut the tail off.
    bool is_off_ = false;
    bool has_been_activated_ = false;
    /// Since `activate`.
    bool has_played_ = false;
};

}  // namespace ffdn::plugin
