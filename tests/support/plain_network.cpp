#include "tests/support/plain_network.hpp"

#include <array>
#include <functional>
#include <numeric>

namespace ffdn::test {
namespace {

using Sample = std::vector<double>;
using Step = std::function<void(Sample&)>;

/// Everything that has passed, so there is no ring to get wrong.
struct History {
    /// 0 is the latest.
    [[nodiscard]] double ago(std::size_t age, std::size_t line) const {
        return age < samples.size() ? samples[samples.size() - 1 - age][line] : 0;
    }
    std::vector<Sample> samples;
};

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

void add_product(const Matrix& matrix, const Sample& x, Sample& sum) {
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        for (std::size_t j = 0; j < matrix.columns(); ++j) sum[i] += matrix(i, j) * x[j];
    }
}

Step step_for(const DelayStage& stage) {
    return [&stage, past = History()](Sample& x) mutable {
        past.samples.push_back(x);
        for (std::size_t i = 0; i < x.size(); ++i) x[i] = past.ago(stage.samples[i], i);
    };
}

Step step_for(const MatrixStage& stage) {
    return [&stage](Sample& x) {
        Sample y(x.size());
        add_product(stage.matrix, x, y);
        x = y;
    };
}

Step step_for(const GainStage& stage) {
    return [&stage](Sample& x) {
        for (std::size_t i = 0; i < x.size(); ++i) x[i] *= stage.gains[i];
    };
}

Step step_for(const FilterStage& stage) {
    return [filters = plain_filters(stage.filters, stage.filters.size())](Sample& x) mutable {
        for (std::size_t i = 0; i < x.size(); ++i) x[i] = filters[i](x[i]);
    };
}

Step step_for(const ElementalStage& stage) {
    return [&stage, before = 0.0](Sample& x) mutable {
        const double now = std::inner_product(x.begin(), x.end(), stage.direction.begin(), 0.0);
        for (std::size_t i = 0; i < x.size(); ++i) {
            x[i] += stage.direction[i] * (stage.loss * before - now);
        }
        before = now;
    };
}

Step step_for(const AllpassStage& stage) {
    return [&stage, inner = History(),
            filters = plain_filters(stage.filters, stage.delays.size())](Sample& x) mutable {
        Sample fed(x.size());
        for (std::size_t i = 0; i < x.size(); ++i) {
            const double loss = stage.losses.empty() ? 1 : stage.losses[i];
            const double echo = loss * filters[i](inner.ago(stage.delays[i] - 1, i));
            fed[i] = x[i] - stage.gains[i] * echo;
            x[i] = stage.gains[i] * fed[i] + echo;
        }
        inner.samples.push_back(fed);
    };
}

Step step_for(const FirStage& stage) {
    return [&stage, past = std::vector<Sample>()](Sample& x) mutable {
        past.push_back(x);
        x.assign(x.size(), 0);
        for (std::size_t n = 0; n < std::min(stage.taps.size(), past.size()); ++n) {
            add_product(stage.taps[n], past[past.size() - 1 - n], x);
        }
    };
}

}  // namespace

Audio play_plainly(const Network& network, const Audio& input) {
    std::vector<Step> steps;
    steps.reserve(network.feedback.size());
    for (const Stage& stage : network.feedback) {
        steps.push_back(std::visit([](const auto& s) { return step_for(s); }, stage));
    }
    History delays;
    History taps;
    Audio output(network.outputs());
    for (std::size_t n = 0; n < input[0].size(); ++n) {
        Sample in;
        for (const auto& channel : input) in.push_back(channel[n]);
        Sample lines(network.lines());
        for (std::size_t i = 0; i < lines.size(); ++i)
            lines[i] = delays.ago(network.delays[i] - 1, i);

        add_product(network.output_gains, lines, taps.samples.emplace_back(output.size()));
        Sample out(output.size());
        add_product(network.direct_gains, in, out);
        for (std::size_t o = 0; o < out.size(); ++o) {
            const int late = network.output_delays.empty() ? 0 : network.output_delays[o];
            output[o].push_back(static_cast<float>(out[o] + taps.ago(late, o)));
        }

        for (std::size_t k = 0; k <= steps.size(); ++k) {
            if (k == network.input_position()) add_product(network.input_gains, in, lines);
            if (k < steps.size()) steps[k](lines);
        }
        delays.samples.push_back(lines);
    }
    return output;
}

}  // namespace ffdn::test
