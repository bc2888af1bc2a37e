#include "cli/script.hpp"

#include <algorithm>
#include <array>
#include <iostream>
#include <list>
#include <sstream>

#include "core/api/offline.hpp"
#include "core/dsp/simd.hpp"
#include "core/network/validate.hpp"
#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "protocol/text.hpp"
#include "server/control/controller.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/encoding.hpp"

namespace ffdn {
namespace {

constexpr std::size_t largest_script = 64 * mebibyte;
constexpr std::size_t frames_per_fade_step = 128;

/// Throws a Refusal.
void add_cues(std::list<Cue>& cues, std::string_view line, const std::string& origin,
              double sample_rate) {
    const std::size_t gap = std::min(line.find_first_of(" \t"), line.size());
    const double seconds = parse_number(line.substr(0, gap), "the time that starts a line", "s");
    if (seconds < 0 || seconds > longest_render_seconds) {
        throw Refusal(ErrorCode::range, "the time is 0 to " +
                                            format_number(longest_render_seconds) + " s, not " +
                                            format_number(seconds));
    }
    const std::vector<Message> commands = parse_commands(line.substr(gap));
    if (commands.empty()) throw Refusal(ErrorCode::type, "a command must follow the time");
    for (const Message& command : commands) {
        cues.push_back({to_frames(seconds, sample_rate), command, origin});
    }
}

}  // namespace

std::vector<Cue> read_script(const std::filesystem::path& file, double sample_rate) {
    const std::string bytes = read_file(file, largest_script);
    if (bytes.size() > largest_script) throw FileError(file.string(), "it is over 64 MiB");
    std::istringstream lines(decode_text(bytes, file.string()));
    std::list<Cue> cues;
    int number = 0;
    for (std::string text; std::getline(lines, text);) {
        const std::string origin = file.string() + ":" + std::to_string(++number);
        const std::string_view line = trimmed(text);
        try {
            if (!line.empty() && !line.starts_with('#')) add_cues(cues, line, origin, sample_rate);
        } catch (const Refusal& refusal) {
            throw FileError(origin, refusal.what());
        }
    }
    // A list's sort is stable, so commands of one time keep their order.
    cues.sort([](const Cue& one, const Cue& other) { return one.frame < other.frame; });
    return {cues.begin(), cues.end()};
}

bool Script::mentions_scenes() const {
    return std::ranges::any_of(cues, [](const Cue& cue) {
        return lower_case(cue.command.address).find("scene") != std::string::npos;
    });
}

class ScriptedReverb::Parts : public Host {
public:
    Parts(const Sound& sound, const Layout& layout, std::size_t block, Script script)
        : presets_(*script.presets),
          processor_(layout, std::array{sound.settings}),
          controller_(*this,
                      {{.name = script.reverb_name,
                        .settings = sound.settings,
                        .preset = sound.preset,
                        .why_no_custom = "ffm custom is for the daemon; give --network FILE"}},
                      std::move(script.scenes)),
          block_(block),
          cues_(std::move(script.cues)) {}

    Player player() {
        const Layout& layout = processor_.layout();
        return {
            .sample_rate = layout.sample_rate,
            .inputs = layout.input_channels,
            .outputs = layout.output_channels,
            .longest_gap = longest_reverb_gap(layout.sample_rate),
            .busy_until = cues_.empty() ? 0 : cues_.back().frame,
            .play = [this](const float* const* inputs, float* const* outputs,
                           std::size_t frames) { play(inputs, outputs, frames); },
        };
    }

    [[nodiscard]] const Cue* next_cue() const {
        return next_ < cues_.size() ? &cues_[next_] : nullptr;
    }

    void request(std::size_t reverb, const Settings& settings, Arrival arrival) override {
        processor_.planner().request(reverb, settings, arrival);
    }
    void trigger(std::size_t reverb, Trigger trigger) override {
        processor_.planner().trigger(reverb, trigger);
    }
    void begin_cue() override { processor_.planner().begin_cue(); }
    void end_cue() override { processor_.planner().end_cue(); }
    void when_sounding(std::function<void()> done) override { done(); }
    [[nodiscard]] double sample_rate() const override { return processor_.layout().sample_rate; }
    [[nodiscard]] Readout readout(std::size_t reverb) const override {
        return processor_.readout(reverb);
    }
    [[nodiscard]] DeviceStatus device_status() const override {
        return {.api = "file",
                .block = static_cast<int>(block_),
                .frames = processor_.frames(),
                .simd = std::string(instruction_set())};
    }
    [[nodiscard]] std::vector<std::string> preset_names() const override {
        return presets_.names();
    }
    [[nodiscard]] NamedSettings preset(std::string_view name) const override {
        return presets_.named(name);
    }
    void save_preset(const NamedSettings& /*preset*/, Stored done) override {
        done(Refusal(ErrorCode::denied, "only the daemon saves presets"));
    }
    void state_changed() override {}

private:
    /// Cuts the block at each cue, so that the cue falls on its own sample.
    void play(const float* const* inputs, float* const* outputs, std::size_t frames) {
        const Layout& layout = processor_.layout();
        std::array<const float*, most_channels> from{};
        std::array<float*, most_channels> to{};
        for (std::size_t done = 0; done < frames;) {
            while (next_cue() != nullptr && next_cue()->frame == position_) execute(cues_[next_++]);
            std::size_t count = frames - done;
            if (const Cue* cue = next_cue()) {
                count = std::min(count, static_cast<std::size_t>(cue->frame - position_));
            }
            if (controller_.is_fading()) {
                // On a fixed grid, so that the result doesn't depend on the block length.
                const auto into_step = static_cast<std::size_t>(position_) % frames_per_fade_step;
                if (into_step == 0) controller_.advance_fades();
                count = std::min(count, frames_per_fade_step - into_step);
            }
            for (std::size_t in = 0; in < layout.input_channels; ++in) from[in] = inputs[in] + done;
            for (std::size_t out = 0; out < layout.output_channels; ++out) {
                to[out] = outputs[out] + done;
            }
            process_offline(processor_, from.data(), to.data(), count);
            done += count;
            position_ += static_cast<std::int64_t>(count);
        }
    }

    void execute(const Cue& cue) {
        Reply answer;
        controller_.execute(cue.command, [&](const Reply& reply) { answer = reply; });
        if (answer.refusal) throw FileError(cue.origin, answer.refusal->what());
        for (const Message& line : answer.data) std::cout << format_line(line);
    }

    const PresetLibrary& presets_;
    Processor processor_;
    Controller controller_;
    std::size_t block_;
    std::vector<Cue> cues_;
    std::size_t next_ = 0;
    std::int64_t position_ = 0;
};

ScriptedReverb::ScriptedReverb(const Sound& sound, const Layout& layout, std::size_t block,
                               Script script)
    : parts_(std::make_unique<Parts>(sound, layout, block, std::move(script))) {}

ScriptedReverb::~ScriptedReverb() = default;

Player ScriptedReverb::player() { return parts_->player(); }

const Cue* ScriptedReverb::next_cue() const { return parts_->next_cue(); }

}  // namespace ffdn
