// A reverb that follows a script of timed commands, through the same controller as the daemon's.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "cli/rendering.hpp"
#include "core/engine/layout.hpp"
#include "protocol/message.hpp"
#include "server/control/scene_list.hpp"
#include "server/settings/presets.hpp"
#include "server/settings/sound.hpp"

namespace ffdn {

struct Cue {
    std::int64_t frame = 0;
    Message command;
    /// `FILE:LINE`
    std::string origin;
};

/// A line is `SECONDS COMMAND`. The cues come in order of time. Throws FileError.
std::vector<Cue> read_script(const std::filesystem::path& file, double sample_rate);

struct Script {
    std::vector<Cue> cues;
    /// What the commands may name. The presets must outlive the reverb.
    const PresetLibrary* presets = nullptr;
    SceneList scenes{};
    std::string reverb_name = "reverb";

    [[nodiscard]] bool mentions_scenes() const;
};

class ScriptedReverb {
public:
    ScriptedReverb(const Sound& sound, const Layout& layout, std::size_t block, Script script);
    ~ScriptedReverb();
    ScriptedReverb(const ScriptedReverb&) = delete;
    ScriptedReverb& operator=(const ScriptedReverb&) = delete;

    /// It prints the answers to queries, and throws FileError if a command is refused.
    [[nodiscard]] Player player();

    /// The first cue that hasn't been reached, or null.
    [[nodiscard]] const Cue* next_cue() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
