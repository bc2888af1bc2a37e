#include "plugin/instance.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>
#include <utility>

namespace ffdn::plugin {
namespace {

constexpr double retry_seconds = 0.25;

}  // namespace

Instance::Instance(const Variant& variant, double sample_rate, const Host& host)
    : variant_(variant),
      sample_rate_(sample_rate),
      host_(host),
      designer_(sample_rate, host_),
      messages_(host_),
      mixer_(sample_rate),
      detector_(sample_rate),
      control_ports_(controls().size()) {}

void Instance::connect(std::uint32_t port, void* data) noexcept {
    if (port < variant_.inputs) {
        inputs_[port] = static_cast<const float*>(data);
    } else if (port < variant_.messages_in()) {
        outputs_[port - variant_.inputs] = static_cast<float*>(data);
    } else if (port == variant_.messages_in()) {
        messages_.input = static_cast<const LV2_Atom_Sequence*>(data);
    } else if (port == variant_.messages_out()) {
        messages_.output = static_cast<LV2_Atom_Sequence*>(data);
    } else if (port == variant_.enabled()) {
        enabled_port_ = static_cast<const float*>(data);
    } else if (port == variant_.free_wheeling()) {
        free_wheeling_port_ = static_cast<const float*>(data);
    }
    for (std::size_t k = 0; k < control_ports_.size(); ++k) {
        if (port == variant_.control_port(k)) control_ports_[k] = static_cast<const float*>(data);
    }
}

void Instance::activate() noexcept {
    if (std::exchange(has_played_, false)) {
        needs_new_processor_ = true;
        processor_ = nullptr;
    }
    const bool is_first = !std::exchange(has_been_activated_, true);
    if (!is_first && !detector_.is_on_loading_thread()) return;
    // Most hosts have set the controls by now, but none has to. So this is a guess, which `run`
    // puts right, and from which a file must not learn where the controls rest.
    if (designer_.awaits_controls()) return;
    if (is_first) read_controls();
    do_job_here();
}

void Instance::run(std::size_t frames) noexcept {
    read_controls();
    mixer_.follow(controls_, enabled_port_ == nullptr || *enabled_port_ > 0, !has_played_);
    messages_.read(file_to_load_);
    const bool is_free_wheeling = free_wheeling_port_ != nullptr && *free_wheeling_port_ > 0;
    const bool may_wait =
        host_.worker == nullptr || detector_.is_offline(frames, is_free_wheeling, !has_played_);
    // A long block is cut up, so that a change can go on within it.
    std::size_t done = 0;
    do {
        may_wait ? do_job_here() : hand_job_over();
        const std::size_t count = std::min(frames - done, Mixer::longest_piece);
        if (count > 0) play(done, count);
        done += count;
    } while (done < frames);
    messages_.write();
}

void Instance::read_controls() noexcept {
    for (std::size_t k = 0; k < controls_.size(); ++k) {
        const float* port = control_ports_[k];
        if (port != nullptr && std::isfinite(*port)) controls_[k] = *port;
    }
}

bool Instance::take_job_back() noexcept {
    if (job_is_.load() != JobIs::ours) return false;
    messages_.take_news(job_);
    if (std::exchange(job_.has_failed, false)) {
        frames_until_retry_ = static_cast<std::size_t>(retry_seconds * sample_rate_);
    }
    processor_ = needs_new_processor_ || job_.starts_anew ? nullptr : designer_.processor();
    return true;
}

bool Instance::fill_job_in() noexcept {
    // These are no news to the worker.
    for (const std::size_t k : mixer_.own_controls()) job_.controls[k] = controls_[k];
    const bool has_news = controls_ != job_.controls || file_to_load_ || designer_.has_new_preset();
    // The first sound is there at once, and doesn't fade in from another.
    if (std::exchange(needs_new_processor_, false) || (has_news && !has_played_)) {
        job_.starts_anew = true;
        processor_ = nullptr;
    }
    const bool goes_on = job_.is_unfinished && frames_until_retry_ == 0;
    if (!has_news && !job_.starts_anew && !goes_on) return false;
    frames_until_retry_ = 0;
    std::ranges::copy(controls_, job_.controls.begin());
    if (file_to_load_) job_.file_to_load = std::exchange(file_to_load_, std::nullopt);
    return true;
}

void Instance::hand_job_over() noexcept {
    if (!take_job_back() || !fill_job_in()) return;
    job_is_.store(JobIs::waiting);
    // Some hosts refuse an empty message.
    constexpr std::uint32_t token = 0;
    const LV2_Worker_Status status =
        host_.worker->schedule_work(host_.worker->handle, sizeof token, &token);
    // The worker may have taken the job all the same, on an earlier message.
    JobIs waiting = JobIs::waiting;
    if (status != LV2_WORKER_SUCCESS && job_is_.compare_exchange_strong(waiting, JobIs::ours)) {
        job_.is_unfinished = true;
    }
    // When a host exports, its worker may have finished by now.
    take_job_back();
}

void Instance::do_job_here() noexcept {
    if (!take_job_back()) {
        detector_.off_the_clock([&] {
            work();
            while (!take_job_back()) std::this_thread::sleep_for(std::chrono::microseconds(100));
        });
    }
    if (!fill_job_in()) return;
    detector_.off_the_clock([&] { designer_.work(job_); });
    take_job_back();
}

void Instance::work() noexcept {
    JobIs waiting = JobIs::waiting;
    if (!job_is_.compare_exchange_strong(waiting, JobIs::being_done)) return;
    designer_.work(job_);
    job_is_.store(JobIs::ours);
}

void Instance::play(std::size_t offset, std::size_t frames) noexcept {
    // A mono input feeds both sides.
    mixer_.play(processor_, {inputs_[0] + offset, inputs_[variant_.inputs - 1] + offset},
                {outputs_[0] + offset, outputs_[1] + offset}, frames);
    // What rang before the host's bypass must not come back after it.
    if (mixer_.is_off() && !is_off_ && has_played_) needs_new_processor_ = true;
    is_off_ = mixer_.is_off();
    has_played_ = true;
    frames_until_retry_ -= std::min(frames_until_retry_, frames);
}

}  // namespace ffdn::plugin
