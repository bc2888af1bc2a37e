#include "plugin/instance.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ffdn::plugin {
namespace {

constexpr double bypass_fade_seconds = 0.05;

}  // namespace

Instance::Instance(const Variant& variant, double sample_rate, const Host& host)
    : variant_(variant),
      host_(host),
      designer_(sample_rate, host_),
      messages_(host_),
      control_ports_(controls().size()),
      presence_step_(static_cast<float>(1 / (bypass_fade_seconds * sample_rate))) {}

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
    } else if (port - variant_.first_control() < control_ports_.size()) {
        control_ports_[port - variant_.first_control()] = static_cast<const float*>(data);
    }
}

void Instance::activate() noexcept {
    if (!std::exchange(has_played_, false)) return;
    needs_new_processor_ = true;
    processor_ = nullptr;
}

void Instance::run(std::size_t frames) noexcept {
    read_controls();
    messages_.read(file_to_load_);
    std::size_t done = 0;
    do {
        if (take_job_back()) hand_job_over();
        const std::size_t count = std::min(frames - done, longest_piece);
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
    is_enabled_ = enabled_port_ == nullptr || *enabled_port_ > 0;
    if (!has_played_) presence_ = is_enabled_ ? 1 : 0;
}

bool Instance::take_job_back() noexcept {
    if (worker_has_job_.load(std::memory_order_acquire)) return false;
    messages_.take_news(job_);
    processor_ = needs_new_processor_ || job_.starts_anew ? nullptr : designer_.processor();
    return true;
}

void Instance::hand_job_over() noexcept {
    const bool has_news = controls_ != job_.controls || file_to_load_ || designer_.has_new_preset();
    // The first sound is there at once, and doesn't fade in from the default one.
    if (std::exchange(needs_new_processor_, false) || (has_news && !has_played_)) {
        job_.starts_anew = true;
        processor_ = nullptr;
    }
    if (!has_news && !job_.starts_anew && !job_.is_unfinished) return;
    std::ranges::copy(controls_, job_.controls.begin());
    if (file_to_load_) job_.file_to_load = std::exchange(file_to_load_, std::nullopt);

    worker_has_job_.store(true, std::memory_order_release);
    // Some hosts refuse an empty message.
    constexpr std::uint32_t token = 0;
    if (host_.worker == nullptr) {
        work();
    } else if (host_.worker->schedule_work(host_.worker->handle, sizeof token, &token) !=
               LV2_WORKER_SUCCESS) {
        job_.is_unfinished = true;
        worker_has_job_.store(false, std::memory_order_relaxed);
    }
    // When a host exports, its worker has finished by now.
    take_job_back();
}

void Instance::work() noexcept {
    if (!worker_has_job_.load(std::memory_order_acquire)) return;
    designer_.work(job_);
    worker_has_job_.store(false, std::memory_order_release);
}

/// What the processor will do to the dry sound once it is there.
float Instance::dry_gain() const noexcept {
    if (controls_[mute_] > 0) return 0;
    if (controls_[bypass_] > 0 || controls_[keep_dry_] > 0) return 1;
    return 1 - std::clamp(controls_[mix_], 0.0F, 1.0F);
}

void Instance::play(std::size_t offset, std::size_t frames) noexcept {
    has_played_ = true;
    // A copy, since any output may be any input's buffer. A mono input feeds both sides.
    std::array<std::array<float, longest_piece>, audio_outputs> dry;
    for (std::size_t k = 0; k < audio_outputs; ++k) {
        std::copy_n(inputs_[k % variant_.inputs] + offset, frames, dry[k].begin());
    }
    const std::array<const float*, audio_outputs> from{dry[0].data(), dry[1].data()};
    const std::array to{outputs_[0] + offset, outputs_[1] + offset};

    if (processor_ != nullptr) {
        processor_->process(from.data(), to.data(), frames);
    } else {
        const float gain = dry_gain();
        for (std::size_t k = 0; k < audio_outputs; ++k) {
            for (std::size_t n = 0; n < frames; ++n) to[k][n] = gain * dry[k][n];
        }
    }

    if (is_enabled_ && presence_ == 1) return;
    const float step = is_enabled_ ? presence_step_ : -presence_step_;
    for (std::size_t n = 0; n < frames; ++n) {
        presence_ = std::clamp(presence_ + step, 0.0F, 1.0F);
        const float weight = presence_ * presence_ * (3 - 2 * presence_);
        for (std::size_t k = 0; k < audio_outputs; ++k) {
            to[k][n] = dry[k][n] + weight * (to[k][n] - dry[k][n]);
        }
    }
}

}  // namespace ffdn::plugin
