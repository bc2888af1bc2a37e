#include "core/design/power_after_switch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/design/energy.hpp"

namespace ffdn {
namespace {

constexpr std::size_t bins_per_step = 8;

/// The share of the energy that comes out after each number of bins.
using Echoes = std::vector<double>;

void add_echo(Echoes& echoes, double bins, double share) {
    const auto whole = static_cast<std::size_t>(bins);
    const double part = bins - static_cast<double>(whole);
    echoes.resize(std::max(echoes.size(), whole + 2));
    echoes[whole] += share * (1 - part);
    echoes[whole + 1] += share * part;
}

Echoes echoes_of(const std::vector<int>& delays, double bin_samples, double least_bins = 0) {
    Echoes echoes;
    for (const int delay : delays) {
        add_echo(echoes, std::max(least_bins, delay / bin_samples),
                 1 / static_cast<double>(delays.size()));
    }
    return echoes;
}

Echoes echoes_of(const AllpassStage& stage, double bin_samples) {
    constexpr int followed = 5;
    const double share = 1 / static_cast<double>(stage.delays.size());
    Echoes echoes;
    for (std::size_t line = 0; line < stage.delays.size(); ++line) {
        const double direct = stage.gains[line] * stage.gains[line];
        add_echo(echoes, 0, share * direct);
        double inside = share * (1 - direct);
        for (int echo = 1; echo <= followed; ++echo) {
            add_echo(echoes, echo * stage.delays[line] / bin_samples,
                     echo < followed ? inside * (1 - direct) : inside);
            inside *= direct;
        }
    }
    return echoes;
}

/// The matrices between the stages mix well enough to make their delays independent.
Echoes echoes_of(std::span<const Stage> cascade, double bin_samples) {
    Echoes all{1};
    for (const Stage& stage : cascade) {
        Echoes own;
        if (const auto* delay = std::get_if<DelayStage>(&stage)) {
            own = echoes_of(delay->samples, bin_samples);
        } else if (const auto* allpass = std::get_if<AllpassStage>(&stage)) {
            own = echoes_of(*allpass, bin_samples);
        } else {
            continue;
        }
        Echoes both(all.size() + own.size() - 1);
        for (std::size_t i = 0; i < all.size(); ++i) {
            for (std::size_t j = 0; j < own.size(); ++j) both[i + j] += all[i] * own[j];
        }
        all = std::move(both);
    }
    return all;
}

/// What comes out at `bin`, for a power of `earlier` before bin 0 and of `flow` from there on.
double coming_out(const Echoes& echoes, const std::vector<double>& flow, double earlier,
                  std::size_t bin) {
    double power = 0;
    for (std::size_t age = 0; age < echoes.size(); ++age) {
        power += echoes[age] * (age <= bin ? flow[bin - age] : earlier);
    }
    return power;
}

}  // namespace

std::vector<double> power_after_switch(std::span<const Stage> matrix_before, const Network& after,
                                       std::size_t step_samples, std::size_t most_steps) {
    const double bin_samples = static_cast<double>(step_samples) / bins_per_step;
    const Echoes main = echoes_of(after.delays, bin_samples, 1);
    const Echoes old_matrix = echoes_of(matrix_before, bin_samples);
    const Echoes new_matrix = echoes_of(after.feedback, bin_samples);
    const std::size_t span_bins = std::max(old_matrix.size(), 2 * new_matrix.size()) + main.size();
    const std::size_t steps = std::min(most_steps, span_bins / bins_per_step + 3);

    // Decay is left out: it is the same on every path, with or without the change.
    std::vector<double> to_old(steps * bins_per_step);
    std::vector<double> to_new(to_old.size());
    std::vector<double> to_main(to_old.size());
    std::vector<double> powers(steps);
    for (std::size_t bin = 0; bin < to_old.size(); ++bin) {
        const double heard = coming_out(main, to_main, 1, bin);
        (bin < bins_per_step / 2 ? to_old : to_new)[bin] = heard;
        to_main[bin] =
            coming_out(old_matrix, to_old, 1, bin) + coming_out(new_matrix, to_new, 0, bin);
        if (bin >= bins_per_step / 2) {
            powers[(bin - bins_per_step / 2) / bins_per_step] += heard / bins_per_step;
        }
    }

    const double main_samples = mean_delay(after.delays);
    powers.back() =
        (main_samples + mean_delay(matrix_before)) / (main_samples + mean_delay(after.feedback));
    return powers;
}

}  // namespace ffdn
