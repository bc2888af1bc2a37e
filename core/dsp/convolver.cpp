#include "core/dsp/convolver.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace ffdn {
namespace {

constexpr std::size_t most_terms_per_task = 16;

std::size_t partitions_of(const Convolver::Path& path, std::size_t partition) {
    return round_up(path.response.size(), partition) / partition;
}

std::size_t most_partitions(std::span<const Convolver::Path> paths, std::size_t partition) {
    std::size_t most = 1;
    for (const Convolver::Path& path : paths) most = std::max(most, partitions_of(path, partition));
    return most;
}

}  // namespace

Convolver::Convolver(std::span<const Path> paths, std::size_t channels, std::size_t partition,
                     std::size_t latency, BlockSize block_size)
    : block_size_(block_size),
      channels_(channels),
      partition_(partition),
      work_blocks_(1 + (latency - least_latency(partition, block_size.frames)) / block_size.frames),
      slots_(most_partitions(paths, partition) + 2),
      fft_(partition),
      filters_(paths.size() * (slots_ - 2) * (2 * partition + widest_vector)),
      inputs_(channels * slots_ * (2 * partition + widest_vector)),
      outputs_(channels * 2 * (2 * partition + widest_vector)),
      blocks_worked_(work_blocks_) {
    for (std::size_t input = 0; input < channels; ++input) {
        tasks_.push_back({Task::Kind::transform_input, input});
    }
    for (std::size_t output = 0; output < channels; ++output) plan_output(paths, output);
    schedule_tasks();
    next_task_ = tasks_.size();
}

void Convolver::plan_output(std::span<const Path> paths, std::size_t output) {
    const std::size_t first = terms_.size();
    for (const Path& path : paths) {
        if (path.output != output) continue;
        for (std::size_t age = 0; age < partitions_of(path, partition_); ++age) {
            const std::span rest = path.response.subspan(age * partition_);
            const std::span part = rest.first(std::min(partition_, rest.size()));
            if (std::ranges::all_of(part, [](float tap) { return tap == 0; })) continue;

            float* filter = spectrum(filters_, terms_.size());
            for (std::size_t n = 0; n < part.size(); ++n) {
                filter[n] = part[n] / static_cast<float>(partition_);
            }
            fft_.forward(filter);
            terms_.push_back({path.input, age});
        }
    }

    for (std::size_t term = first; term < terms_.size(); term += most_terms_per_task) {
        tasks_.push_back({Task::Kind::add_terms, output, term,
                          std::min(most_terms_per_task, terms_.size() - term)});
    }
    tasks_.push_back({Task::Kind::transform_output, output});
}

void Convolver::schedule_tasks() {
    // A stage of a transform takes about as long as one product of two spectra.
    const auto cost = [&](const Task& task) -> std::size_t {
        return task.kind == Task::Kind::add_terms ? task.terms : std::bit_width(partition_);
    };
    std::size_t total = 0;
    for (const Task& task : tasks_) total += cost(task);

    std::size_t spent = 0;
    for (Task& task : tasks_) {
        task.due = spent * work_blocks_ / total;
        spent += cost(task);
    }
}

void Convolver::run(Rows in, Rows out) noexcept {
    const std::size_t frames = block_size_.frames;

    // Overlap-save: a partition is the second half of one transform, and the first of the next.
    for (std::size_t input = 0; input < channels_; ++input) {
        std::copy_n(in[input], frames, input_spectrum(input, 1) + partition_ + gathered_);
        std::copy_n(in[input], frames, input_spectrum(input, 2) + gathered_);
    }
    gathered_ += frames;
    if (gathered_ == partition_) {
        newest_ = newest_ + 1 == slots_ ? 0 : newest_ + 1;
        gathered_ = blocks_worked_ = next_task_ = 0;
    }

    while (next_task_ < tasks_.size() && tasks_[next_task_].due == blocks_worked_) {
        do_task(tasks_[next_task_++]);
    }
    if (++blocks_worked_ == work_blocks_) {
        playing_ ^= 1U;
        played_ = 0;
        for (std::size_t output = 0; output < channels_; ++output) {
            std::fill_n(spectrum(outputs_, 2 * output + (playing_ ^ 1U)), 2 * partition_, 0.0F);
        }
    }

    // The first half of the result has wrapped round, and is dropped.
    for (std::size_t output = 0; output < channels_; ++output) {
        float* result = spectrum(outputs_, 2 * output + playing_) + partition_ + played_;
        block_size_.kernels->add({&result, 1}, {out.starts + output, 1}, frames);
    }
    played_ = (played_ + frames) & (partition_ - 1);
}

void Convolver::do_task(const Task& task) noexcept {
    if (task.kind == Task::Kind::transform_input)
        return fft_.forward(input_spectrum(task.channel, 0));

    float* sum = spectrum(outputs_, 2 * task.channel + (playing_ ^ 1U));
    if (task.kind == Task::Kind::transform_output) return fft_.inverse(sum);

    std::array<SpectrumProduct, most_terms_per_task> products;
    for (std::size_t k = 0; k < task.terms; ++k) {
        const auto [input, age] = terms_[task.first_term + k];
        products[k] = {spectrum(filters_, task.first_term + k),
                       input_spectrum(input, slots_ - age)};
    }
    fft_.kernels().add_products(products.data(), task.terms, sum, partition_);
}

}  // namespace ffdn
