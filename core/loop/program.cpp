#include "core/loop/program.hpp"

#include <algorithm>
#include <bit>

namespace ffdn {
namespace {

AllpassLoop allpass_loop(const AllpassStage& stage) {
    const std::size_t lines = stage.delays.size();
    AllpassLoop loop{to_floats(stage.gains), RowBuffer(lines), !stage.filters.empty(),
                     Segment(lines)};
    for (std::size_t line = 0; line < lines; ++line) {
        const double loss = stage.losses.empty() ? 1 : stage.losses[line];
        std::fill_n(loop.losses[line], most_frames, static_cast<float>(loss));
    }
    if (loop.has_filters) loop.filters.add(FilterStage{stage.filters});
    loop.filters.finish();
    return loop;
}

std::vector<double> leading_gains(const Network& network) {
    const auto* first =
        network.feedback.empty() ? nullptr : std::get_if<GainStage>(&network.feedback.front());
    return first != nullptr ? first->gains : std::vector<double>(network.lines(), 1);
}

}  // namespace

Program::Program(const Network& network, BlockSize block_size, Modulation movement)
    : main_taps(network.delays),
      main_lengths(network.delays),
      main_gains(leading_gains(network)),
      output_gains(network.output_gains, std::vector<double>(network.lines(), 1)),
      output_taps(network.output_delays),
      modulation(movement) {
    const std::size_t spare_samples = std::ranges::min(network.delays) - block_size.frames;
    std::size_t latency = 0;

    const auto add_link = [&](Link link) {
        segments.back().finish();
        links.push_back(std::move(link));
        segments.emplace_back(network.lines());
    };
    const Overloaded add_stage{
        [&](const DelayStage& stage) { add_link({Taps(stage.samples), std::nullopt}); },
        [&](const AllpassStage& stage) { add_link({Taps(stage.delays), allpass_loop(stage)}); },
        [&](const FirStage& stage) {
            FirMatrix fir(stage, spare_samples - latency, block_size);
            latency += fir.latency();
            segments.back().add(std::move(fir));
        },
        [&](const auto& stage) { segments.back().add(stage); },
    };
    const auto add_input = [&] {
        if (latency > 0) {
            input_delay.emplace(std::vector<int>(network.inputs(), static_cast<int>(latency)),
                                block_size);
        }
        segments.back().add_modulation(modulation.depth);
        segments.back().add_input(network.input_gains);
    };

    segments.emplace_back(network.lines());
    for (std::size_t stage = 0; stage <= network.feedback.size(); ++stage) {
        if (stage == network.input_position()) add_input();
        if (stage < network.feedback.size()) std::visit(add_stage, network.feedback[stage]);
    }
    segments.back().finish();

    std::vector<int> shortened = network.delays;
    for (int& delay : shortened) delay -= static_cast<int>(latency);
    main_taps = Taps(shortened);
}

void Program::take_state(const Program& other) noexcept {
    for (std::size_t k = 0; k < segments.size(); ++k) segments[k].take_state(other.segments[k]);
    for (std::size_t k = 0; k < links.size(); ++k) {
        auto& mine = links[k].allpass;
        const auto& theirs = other.links[k].allpass;
        if (mine && theirs) mine->filters.take_state(theirs->filters);
    }
}

BlockSize block_size_for(const Network& network, std::size_t most) {
    return BlockSize(std::bit_floor(std::min<std::size_t>(most, std::ranges::min(network.delays))));
}

}  // namespace ffdn
