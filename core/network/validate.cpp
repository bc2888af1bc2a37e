#include "core/network/validate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace ffdn {
namespace {

/// Why something is wrong; empty when it is right.
using Cause = std::string;

constexpr double largest_gain = 1e6;

Cause first_of(std::initializer_list<Cause> causes) {
    const auto* found = std::ranges::find_if(causes, [](const Cause& c) { return !c.empty(); });
    return found == causes.end() ? Cause{} : *found;
}

Cause check_count(const std::string& what, std::size_t count, std::size_t wanted) {
    if (count == wanted) return {};
    return what + " has " + std::to_string(count) + " entries, not " + std::to_string(wanted);
}

Cause check_range(const std::string& what, std::size_t count, std::size_t most) {
    if (count >= 1 && count <= most) return {};
    return "a network has 1 to " + std::to_string(most) + " " + what + ", not " +
           std::to_string(count);
}

Cause check_values(const std::string& what, std::span<const double> values) {
    const auto sane = [](double value) { return std::abs(value) <= largest_gain; };
    if (std::ranges::all_of(values, sane)) return {};
    return what + " has a value that is not a number between -1e6 and 1e6";
}

Cause check_gains(const std::string& what, std::span<const double> gains, std::size_t count) {
    return first_of({check_count(what, gains.size(), count), check_values(what, gains)});
}

Cause check_delays(const std::string& what, std::span<const int> delays, std::size_t count,
                   int least) {
    for (const int delay : delays) {
        if (delay < least) {
            return what + " has a delay of " + std::to_string(delay) + " samples; the least is " +
                   std::to_string(least);
        }
    }
    return check_count(what, delays.size(), count);
}

Cause check_matrix(const std::string& what, const Matrix& matrix, std::size_t rows,
                   std::size_t columns) {
    if (matrix.rows() == rows && matrix.columns() == columns) {
        return check_values(what, matrix.values());
    }
    return what + " is " + std::to_string(matrix.rows()) + " by " +
           std::to_string(matrix.columns()) + ", not " + std::to_string(rows) + " by " +
           std::to_string(columns);
}

Cause check_filters(const std::vector<Filter>& filters, std::size_t lines) {
    for (const Filter& filter : filters) {
        if (filter.size() > most_filter_sections) {
            return "a filter has more than " + std::to_string(most_filter_sections) + " sections";
        }
        for (const Biquad& section : filter) {
            if (!is_stable(section)) return "a filter has a pole on or outside the unit circle";
            const double zeros[]{section.b0, section.b1, section.b2};
            if (Cause cause = check_values("a filter", zeros); !cause.empty()) return cause;
        }
    }
    return check_count("the list of filters", filters.size(), lines);
}

Cause check_allpass(const AllpassStage& stage, std::size_t lines) {
    const auto below_one = [](double gain) { return std::abs(gain) < 1; };
    const auto up_to_one = [](double gain) { return std::abs(gain) <= 1; };
    const bool filtered = !stage.filters.empty();
    return first_of({
        check_delays(filtered ? "an allpass with filters" : "the allpass", stage.delays, lines,
                     filtered ? shortest_filtered_allpass : 1),
        check_count("the list of allpass gains", stage.gains.size(), lines),
        std::ranges::all_of(stage.gains, below_one) ? ""
                                                    : "an allpass gain is not between -1 and 1",
        stage.losses.empty() ? "" : check_count("the list of losses", stage.losses.size(), lines),
        std::ranges::all_of(stage.losses, up_to_one) ? "" : "an allpass loss is not within -1 to 1",
        filtered ? check_filters(stage.filters, lines) : "",
    });
}

Cause check_fir(const FirStage& stage, std::size_t lines) {
    for (std::size_t tap = 0; tap < stage.taps.size(); ++tap) {
        Cause cause = check_matrix("tap " + std::to_string(tap), stage.taps[tap], lines, lines);
        if (!cause.empty()) return cause;
    }
    return stage.taps.empty() ? "the fir has no taps" : "";
}

Cause check_stage(const Stage& stage, std::size_t lines) {
    return std::visit(
        Overloaded{
            [&](const DelayStage& s) { return check_delays("the stage", s.samples, lines, 0); },
            [&](const MatrixStage& s) {
                return check_matrix("the matrix", s.matrix, lines, lines);
            },
            [&](const GainStage& s) { return check_gains("the gain stage", s.gains, lines); },
            [&](const FilterStage& s) { return check_filters(s.filters, lines); },
            [&](const ElementalStage& s) {
                return first_of({check_gains("the elemental vector", s.direction, lines),
                                 check_values("the elemental loss", {&s.loss, 1})});
            },
            [&](const AllpassStage& s) { return check_allpass(s, lines); },
            [&](const FirStage& s) { return check_fir(s, lines); },
        },
        stage);
}

std::int64_t sum(std::span<const int> delays) {
    return std::accumulate(delays.begin(), delays.end(), std::int64_t{0});
}

Cause check_total_delay(const Network& network) {
    std::int64_t total = sum(network.delays) + sum(network.output_delays);
    for (const Stage& stage : network.feedback) {
        if (const auto* delay = std::get_if<DelayStage>(&stage)) total += sum(delay->samples);
        if (const auto* allpass = std::get_if<AllpassStage>(&stage)) total += sum(allpass->delays);
        if (const auto* fir = std::get_if<FirStage>(&stage)) {
            total += static_cast<std::int64_t>((fir->taps.size() - 1) * network.lines());
        }
    }
    if (total <= most_delay_samples) return {};
    return "all delays add up to " + std::to_string(total) + " samples; the limit is " +
           std::to_string(most_delay_samples);
}

}  // namespace

std::optional<NetworkFault> find_fault(const Network& network) {
    const std::size_t lines = network.lines();
    const std::size_t inputs = network.inputs();
    const std::size_t outputs = network.outputs();
    const std::size_t stages = network.feedback.size();
    const bool rate_fits =
        network.sample_rate >= lowest_sample_rate && network.sample_rate <= highest_sample_rate;

    const std::pair<const char*, Cause> checks[]{
        {"sample_rate", rate_fits ? "" : "the sample rate is not within 8000 to 192000 Hz"},
        {"delays", check_range("lines", lines, most_lines)},
        {"delays", check_delays("delays", network.delays, lines, 1)},
        {"input_gains", check_range("inputs", inputs, most_channels)},
        {"input_gains", check_matrix("input_gains", network.input_gains, lines, inputs)},
        {"output_gains", check_range("outputs", outputs, most_channels)},
        {"output_gains", check_matrix("output_gains", network.output_gains, outputs, lines)},
        {"direct_gains", check_matrix("direct_gains", network.direct_gains, outputs, inputs)},
        {"output_delays", network.output_delays.empty()
                              ? ""
                              : check_delays("output_delays", network.output_delays, outputs, 0)},
        {"input_stage", network.input_position() <= stages ? "" : "there is no such stage"},
        {"feedback", stages <= most_stages ? "" : check_range("stages", stages, most_stages)},
    };
    for (const auto& [key, cause] : checks) {
        if (!cause.empty()) return NetworkFault{key, std::nullopt, cause};
    }
    for (std::size_t stage = 0; stage < stages; ++stage) {
        Cause cause = check_stage(network.feedback[stage], lines);
        if (!cause.empty()) return NetworkFault{"feedback", stage, std::move(cause)};
    }
    if (Cause cause = check_total_delay(network); !cause.empty()) {
        return NetworkFault{"delays", std::nullopt, std::move(cause)};
    }
    return std::nullopt;
}

}  // namespace ffdn
