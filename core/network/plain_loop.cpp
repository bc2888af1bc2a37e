// Schlecht and Habets 2020, equation 1 and figure 1.
//
//              ┌──────────────────── D ────────────────────┐
//     input ───┴─ B ─(+)─ main delays ─┬─ C ──────────────(+)─ output
//                     │                │
//                     └───── A(z) ─────┘
//
// A(z) is the feedback matrix. In a classic network it is one matrix of gains. Here it is a row of
// matrices with delays between them, so it turns each echo into many on every pass. Each thing in
// that row is a Stage. The `stages` parameter counts only the delays, as the paper's K does.
#include "core/network/plain_loop.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>

namespace ffdn {
namespace plain {
namespace {

/// One sample for each line or channel.
using Frame = std::vector<double>;
/// Takes a frame through one stage, in place, and keeps what that stage has to remember.
using Step = std::function<void(Frame&)>;

/// A delay line that keeps everything, so there is no ring buffer to get wrong.
struct History {
    /// An age of 0 is the latest frame.
    [[nodiscard]] double ago(std::size_t age, std::size_t line) const {
        return age < frames.size() ? frames[frames.size() - 1 - age][line] : 0;
    }
    std::vector<Frame> frames;
};

std::vector<Step> steps_for(const Cascade& cascade);
void add_product(const Matrix& matrix, const Frame& x, Frame& sum);

}  // namespace
}  // namespace plain

Audio play_plainly(const Network& network, const Audio& input) {
    using namespace plain;
    std::vector<Step> feedback = steps_for(network.feedback);
    History main_delays;
    History taps;
    Audio output(network.outputs());

    for (std::size_t n = 0; n < input.front().size(); ++n) {
        Frame in;
        for (const std::vector<float>& channel : input) in.push_back(channel[n]);

        // Read the end of each main delay.
        Frame lines(network.lines());
        for (std::size_t i = 0; i < lines.size(); ++i) {
            lines[i] = main_delays.ago(network.delays[i] - 1, i);
        }

        // The outputs hear the lines through C, and the input through D.
        add_product(network.output_gains, lines, taps.frames.emplace_back(output.size()));
        Frame direct(output.size());
        add_product(network.direct_gains, in, direct);
        for (std::size_t o = 0; o < output.size(); ++o) {
            const int late = network.output_delays.empty() ? 0 : network.output_delays[o];
            output[o].push_back(static_cast<float>(direct[o] + taps.ago(late, o)));
        }

        // The lines pass the stages of A(z), and the input joins them on the way, through B.
        for (std::size_t k = 0; k <= feedback.size(); ++k) {
            if (k == network.input_position()) add_product(network.input_gains, in, lines);
            if (k < feedback.size()) feedback[k](lines);
        }

        // What comes out goes back into the main delays, which closes the loop.
        main_delays.frames.push_back(lines);
    }
    return output;
}

// What each kind of stage does to one frame.
namespace plain {
namespace {

struct PlainFilter {
    double operator()(double x) {
        past.resize(sections.size());
        for (std::size_t k = 0; k < sections.size(); ++k) {
            const Biquad& s = sections[k];
            const auto [x1, x2, y1, y2] = past[k];
            const double y = s.b0 * x + s.b1 * x1 + s.b2 * x2 - s.a1 * y1 - s.a2 * y2;
            past[k] = {x, x1, y, y1};
            x = y;
        }
        return x;
    }
    Filter sections;
    std::vector<std::array<double, 4>> past{};
};

std::vector<PlainFilter> plain_filters(const std::vector<Filter>& filters, std::size_t lines) {
    std::vector<PlainFilter> plain(lines);
    for (std::size_t i = 0; i < filters.size(); ++i) plain[i].sections = filters[i];
    return plain;
}

Step step_for(const DelayStage& stage) {
    return [&stage, past = History()](Frame& x) mutable {
        past.frames.push_back(x);
        for (std::size_t i = 0; i < x.size(); ++i) x[i] = past.ago(stage.samples[i], i);
    };
}

Step step_for(const MatrixStage& stage) {
    return [&stage](Frame& x) {
        Frame y(x.size());
        add_product(stage.matrix, x, y);
        x = y;
    };
}

Step step_for(const GainStage& stage) {
    return [&stage](Frame& x) {
        for (std::size_t i = 0; i < x.size(); ++i) x[i] *= stage.gains[i];
    };
}

Step step_for(const FilterStage& stage) {
    return [filters = plain_filters(stage.filters, stage.filters.size())](Frame& x) mutable {
        for (std::size_t i = 0; i < x.size(); ++i) x[i] = filters[i](x[i]);
    };
}

Step step_for(const ElementalStage& stage) {
    return [&stage, before = 0.0](Frame& x) mutable {
        const double now = std::inner_product(x.begin(), x.end(), stage.direction.begin(), 0.0);
        for (std::size_t i = 0; i < x.size(); ++i) {
            x[i] += stage.direction[i] * (stage.loss * before - now);
        }
        before = now;
    };
}

Step step_for(const AllpassStage& stage) {
    return [&stage, inner = History(),
            filters = plain_filters(stage.filters, stage.delays.size())](Frame& x) mutable {
        Frame fed(x.size());
        for (std::size_t i = 0; i < x.size(); ++i) {
            const double loss = stage.losses.empty() ? 1 : stage.losses[i];
            const double echo = loss * filters[i](inner.ago(stage.delays[i] - 1, i));
            fed[i] = x[i] - stage.gains[i] * echo;
            x[i] = stage.gains[i] * fed[i] + echo;
        }
        inner.frames.push_back(fed);
    };
}

Step step_for(const FirStage& stage) {
    return [&stage, past = std::vector<Frame>()](Frame& x) mutable {
        past.push_back(x);
        x.assign(x.size(), 0);
        for (std::size_t n = 0; n < std::min(stage.taps.size(), past.size()); ++n) {
            add_product(stage.taps[n], past[past.size() - 1 - n], x);
        }
    };
}

std::vector<Step> steps_for(const Cascade& cascade) {
    std::vector<Step> steps;
    for (const Stage& stage : cascade) {
        steps.push_back(std::visit([](const auto& kind) { return step_for(kind); }, stage));
    }
    return steps;
}

void add_product(const Matrix& matrix, const Frame& x, Frame& sum) {
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        for (std::size_t j = 0; j < matrix.columns(); ++j) sum[i] += matrix(i, j) * x[j];
    }
}

}  // namespace
}  // namespace plain
}  // namespace ffdn
