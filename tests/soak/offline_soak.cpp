// offline_soak HOURS: passes so much audio through the controller and the engine, as fast as it
// can, with seeded random commands throughout.
#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <stdexcept>

#include <malloc.h>

#include "core/api/offline.hpp"
#include "core/matrices/random.hpp"
#include "protocol/text.hpp"
#include "server/control/controller.hpp"
#include "server/settings/presets.hpp"
#include "tests/support/idle_host.hpp"

namespace ffdn {
namespace {

constexpr std::size_t second = 48000;
constexpr std::size_t longest_block = 1024;

void require(bool holds, const std::string& fault) {
    if (!holds) throw std::runtime_error(fault);
}

class Soak final : IdleHost {
public:
    Soak() {
        for (float& sample : noise_) sample = static_cast<float>(random_.uniform() - 0.5);
        for (const char* scene : {"a", "b", "c"}) send(std::string("scenes/save ") + scene);
    }

    /// Single commands, fader sweeps, presets and scenes, over noise and silence.
    void play_at_random(std::size_t frames) {
        const std::uint64_t end = processor_.frames() + frames;
        while (processor_.frames() < end) {
            const std::size_t burst = below(20) == 0 ? 20 : 1;
            const Parameter& parameter = parameters()[below(parameters().size())];
            for (std::size_t step = 0; step < burst; ++step) {
                send(below(8) == 0 ? random_action() : random_set(parameter));
                play(second / 100, true);
            }
            play(below(4 * second), below(4) != 0);
            if (below(10) == 0) sync();
        }
    }

    /// Returns to one sound, checks that it is alive, and gives the heap's size in that state.
    std::size_t settle() {
        send("preset hall; mix 1; gain 0; freeze off; bypass off; mute off; keep_dry off");
        sync();
        send("clear");
        sync();
        play(10 * second, true);
        const float level = play(second, true);
        require(level > 0.05F && level < 1, "hall peaks at " + std::to_string(level));
        const struct mallinfo2 heap = mallinfo2();
        return heap.uordblks + heap.hblkhd;
    }

    [[nodiscard]] double hours() const {
        return static_cast<double>(processor_.frames()) / second / 3600;
    }
    [[nodiscard]] std::size_t commands() const { return commands_; }

private:
    void request(std::size_t reverb, const Settings& settings, Arrival arrival) override {
        processor_.planner().request(reverb, settings, arrival);
    }
    void begin_cue() override { processor_.planner().begin_cue(); }
    void end_cue() override { processor_.planner().end_cue(); }
    [[nodiscard]] std::uint64_t frames() const override { return processor_.frames(); }
    [[nodiscard]] std::vector<std::string> preset_names() const override {
        return presets_.names();
    }
    void trigger(std::size_t reverb, Trigger trigger) override {
        processor_.planner().trigger(reverb, trigger);
    }
    [[nodiscard]] NamedSettings preset(std::string_view name) const override {
        return {std::string(name), presets_.named(name).settings};
    }

    std::size_t below(std::size_t count) {
        return static_cast<std::size_t>(random_.uniform() * static_cast<double>(count));
    }

    std::string random_action() {
        const std::vector<std::string> names = presets_.names();
        const std::string preset = '"' + names[below(names.size())] + '"';
        const std::string seconds = std::to_string(5 * random_.uniform());
        const std::string scene(1, "abc"[below(3)]);
        const std::array<std::string, 13> actions{"clear",
                                                  "scenes/save " + scene,
                                                  "scene " + scene,
                                                  "scene " + scene + " " + seconds,
                                                  "impulse",
                                                  "freeze off; bypass off; mute off",
                                                  "preset " + preset,
                                                  "fade preset " + preset + " " + seconds,
                                                  "fade decay 8 " + seconds,
                                                  "step preset -1",
                                                  "size 7; size 8; undo",
                                                  "toggle spillover",
                                                  "panic; mute off"};
        return actions[below(actions.size())];
    }

    std::string random_set(const Parameter& parameter) {
        std::string line(parameter.name);
        if (parameter.kind == Kind::bands) {
            for (std::size_t band = 0; band < band_count; ++band) {
                line += ' ' + std::to_string(std::lerp(parameter.minimum, parameter.maximum,
                                                       random_.uniform()));
            }
            return line;
        }
        if (parameter.kind == Kind::choice) {
            const std::string name(parameter.choices[below(parameter.choices.size())].name);
            // This reverb has no network file, and no recording.
            return line + ' ' + (name == "custom" || name == "recorded" ? "0" : name);
        }
        if (parameter.kind == Kind::toggle) return line + (below(3) == 0 ? " on" : " off");
        // The ends of a range come up often.
        const double position = std::clamp(1.1 * random_.uniform() - 0.05, 0.0, 1.0);
        return "/reverb/norm/" + line + ' ' + std::to_string(position);
    }

    void send(const std::string& lines) {
        for (const Message& command : parse_commands(lines)) {
            controller_.execute(command, [&](const Reply& reply) {
                require(!reply.refusal, lines + ": " + format_reply(reply));
            });
            ++commands_;
        }
    }

    void sync() {
        Planner& planner = processor_.planner();
        const Mark mark = planner.mark();
        for (int waited = 0; planner.sounding() < mark; ++waited) {
            require(waited < 100, "a change has not sounded after 10 s");
            play(second / 10, true);
        }
    }

    /// Returns the peak.
    float play(std::size_t frames, bool with_noise) {
        float peak = 0;
        while (frames > 0) {
            const std::size_t block = std::min(frames, 1 + below(longest_block));
            std::array<const float*, 2> inputs{};
            for (const float*& input : inputs) {
                input = with_noise ? &noise_[below(noise_.size() - block)] : silence_.data();
            }
            const std::array outputs{output_.data(), output_.data() + block};
            controller_.advance_fades();
            process_offline(processor_, inputs.data(), outputs.data(), block);
            for (const float sample : std::span(output_).first(2 * block)) {
                // NaN fails this comparison too.
                if (!(std::abs(sample) <= 1))
                    require(false, "a sample is " + std::to_string(sample));
                peak = std::max(peak, sample);
            }
            frames -= block;
        }
        return peak;
    }

    Random random_{1};
    std::vector<float> noise_ = std::vector<float>(second);
    std::array<float, longest_block> silence_{};
    std::array<float, 2 * longest_block> output_{};
    PresetLibrary presets_;
    Processor processor_{Layout{}, std::array{Settings{}}};
    Controller controller_{*this, std::vector<ReverbState>(1)};
    std::size_t commands_ = 0;
};

void run(double hours) {
    constexpr std::size_t allowed_growth_bytes = 256 << 10;
    const int rounds = std::max(3, static_cast<int>(hours));
    Soak soak;
    std::size_t first_heap = 0;
    for (int round = 0; round < rounds; ++round) {
        soak.play_at_random(static_cast<std::size_t>(hours / rounds * 3600 * second));
        const std::size_t heap = soak.settle();
        if (round == 0) first_heap = heap;
        std::cout << soak.hours() << " h, " << soak.commands() << " commands, heap " << heap / 1024
                  << " KiB\n"
                  << std::flush;
        require(heap <= first_heap + allowed_growth_bytes, "the heap has grown");
    }
}

}  // namespace
}  // namespace ffdn

int main(int count, char** words) {
    try {
        ffdn::require(count == 2, "usage: offline_soak HOURS");
        ffdn::run(std::stod(words[1]));
        return 0;
    } catch (const std::exception& error) {
        std::cerr << "offline_soak: " << error.what() << '\n';
        return 1;
    }
}
