#include "core/dsp/convolver.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include <kissfft/kissfft.hh>

namespace ffdn {

/// Two real signals share one complex transform, as its real and its imaginary part.
struct Convolver::Transform {
    using Value = std::complex<double>;

    explicit Transform(std::size_t length)
        : forward(length, false), inverse(length, true), time(length), frequency(length) {}

    /// Transforms `time`, and gives each signal its own half spectrum.
    void split(float* first, float* second, std::size_t bins) noexcept {
        forward.transform(time.data(), frequency.data());
        const std::size_t length = time.size();
        for (std::size_t k = 0; k <= length / 2; ++k) {
            const Value bin = frequency[k];
            const Value mirror = frequency[(length - k) & (length - 1)];
            first[k] = static_cast<float>(bin.real() + mirror.real()) / 2;
            first[bins + k] = static_cast<float>(bin.imag() - mirror.imag()) / 2;
            second[k] = static_cast<float>(bin.imag() + mirror.imag()) / 2;
            second[bins + k] = static_cast<float>(mirror.real() - bin.real()) / 2;
        }
    }

    /// The reverse of `split`, but for a factor of the length.
    void join(const float* first, const float* second, std::size_t bins) noexcept {
        const std::size_t length = time.size();
        for (std::size_t k = 0; k <= length / 2; ++k) {
            frequency[(length - k) & (length - 1)] = {first[k] + second[bins + k],
                                                      second[k] - first[bins + k]};
            frequency[k] = {first[k] - second[bins + k], second[k] + first[bins + k]};
        }
        inverse.transform(frequency.data(), time.data());
    }

    kissfft<double> forward;
    kissfft<double> inverse;
    std::vector<Value> time;
    std::vector<Value> frequency;
};

// An odd number of lines gets a silent one more, to make up the last pair.
Convolver::Convolver(std::span<const Matrix> taps, std::size_t partition, BlockSize block_size)
    : block_size_(block_size),
      lines_(round_up(taps.front().rows(), 2)),
      partition_(partition),
      partitions_(round_up(taps.size(), partition) / partition),
      bins_(round_up(partition + 1, widest_vector)),
      transform_(std::make_unique<Transform>(2 * partition)),
      filter_spectra_(lines_ * partitions_ * lines_ * 2 * bins_),
      input_spectra_(partitions_ * lines_ * 2 * bins_),
      output_spectra_(lines_ * 2 * bins_),
      inputs_(3 * lines_ * partition),
      outputs_(2 * lines_ * partition) {
    const std::size_t real_lines = taps.front().rows();
    const double scale = 0.5 / static_cast<double>(partition);
    for (std::size_t index = 0; index < real_lines * partitions_ * lines_; index += 2) {
        const std::size_t input = index % lines_;
        const std::size_t first_tap = index / lines_ % partitions_ * partition;
        const std::size_t output = index / lines_ / partitions_;
        std::ranges::fill(transform_->time, 0);
        for (std::size_t n = 0; n < std::min(partition, taps.size() - first_tap); ++n) {
            const Matrix& tap = taps[first_tap + n];
            transform_->time[n] = {scale * tap(output, input),
                                   input + 1 < real_lines ? scale * tap(output, input + 1) : 0};
        }
        transform_->split(spectrum(filter_spectra_, index), spectrum(filter_spectra_, index + 1),
                          bins_);
    }

    // Costs are in products of two spectra.
    const auto transform_cost = static_cast<std::size_t>(25 * std::log2(2 * partition));
    std::vector<std::size_t> costs(lines_ / 2, transform_cost);
    costs.insert(costs.end(), lines_ * partitions_, lines_);
    costs.insert(costs.end(), lines_ / 2, transform_cost);
    const std::size_t total = lines_ * (transform_cost + partitions_ * lines_);
    std::size_t spent = 0;
    for (const std::size_t cost : costs) {
        due_.push_back(spent * (partition / block_size.frames) / total);
        spent += cost;
    }
}

Convolver::~Convolver() = default;

float* Convolver::gathered(std::size_t line, std::size_t age) noexcept {
    return inputs_.data() + ((turn_ + 3 - age) % 3 * lines_ + line) * partition_;
}

float* Convolver::finished(std::size_t line, std::size_t age) noexcept {
    return outputs_.data() + ((turn_ + age) % 2 * lines_ + line) * partition_;
}

void Convolver::run(Rows in, Rows out) noexcept {
    for (std::size_t line = 0; line < in.count; ++line) {
        std::copy_n(in[line], block_size_.frames, gathered(line, 0) + position_);
        const float* result = finished(line, 1) + position_;
        float* sum = out[line];
        for (std::size_t n = 0; n < block_size_.frames; ++n) sum[n] += result[n];
    }
    while (next_task_ < due_.size() && due_[next_task_] * block_size_.frames <= position_) {
        do_task(next_task_++);
    }
    position_ += block_size_.frames;
    if (position_ == partition_) {
        position_ = 0;
        next_task_ = 0;
        turn_ = (turn_ + 1) % (6 * partitions_);
    }
}

void Convolver::do_task(std::size_t task) noexcept {
    const std::size_t pairs = lines_ / 2;
    const std::size_t mixes = lines_ * partitions_;
    if (task < pairs) {
        transform_inputs(2 * task);
    } else if (task < pairs + mixes) {
        mix((task - pairs) / partitions_, (task - pairs) % partitions_);
    } else {
        transform_outputs(2 * (task - pairs - mixes));
    }
}

void Convolver::transform_inputs(std::size_t line) noexcept {
    for (std::size_t half = 0; half < 2; ++half) {
        const float* first = gathered(line, 2 - half);
        const float* second = gathered(line + 1, 2 - half);
        for (std::size_t n = 0; n < partition_; ++n) {
            transform_->time[half * partition_ + n] = {first[n], second[n]};
        }
    }
    const std::size_t index = turn_ % partitions_ * lines_ + line;
    transform_->split(spectrum(input_spectra_, index), spectrum(input_spectra_, index + 1), bins_);
}

void Convolver::mix(std::size_t line, std::size_t age) noexcept {
    float* sum = spectrum(output_spectra_, line);
    if (age == 0) std::fill_n(sum, 2 * bins_, 0.0F);
    const std::size_t slot = (turn_ + partitions_ - age) % partitions_;
    block_size_.kernels->add_products(
        spectrum(filter_spectra_, (line * partitions_ + age) * lines_),
        spectrum(input_spectra_, slot * lines_), lines_, sum, bins_);
}

/// Overlap-save: the first half of the circular convolution has wrapped round, and is dropped.
void Convolver::transform_outputs(std::size_t line) noexcept {
    transform_->join(spectrum(output_spectra_, line), spectrum(output_spectra_, line + 1), bins_);
    float* first = finished(line, 0);
    float* second = finished(line + 1, 0);
    for (std::size_t n = 0; n < partition_; ++n) {
        first[n] = static_cast<float>(transform_->time[partition_ + n].real());
        second[n] = static_cast<float>(transform_->time[partition_ + n].imag());
    }
}

}  // namespace ffdn
