// The one judgement of a configuration, which --check, a start and a reload share: it reads every
// file and builds the engine, and changes nothing, in memory or on disk. It can take seconds, so a
// reload runs it on a thread of its own.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "server/audio/audio_setup.hpp"
#include "server/control/reverb.hpp"
#include "server/daemon/flags.hpp"
#include "server/midi/surface.hpp"
#include "server/settings/presets.hpp"
#include "server/settings/scene_store.hpp"
#include "server/settings/state.hpp"

namespace ffdn {

/// What a reload needs to know of the daemon. It is a copy, so the daemon can play on meanwhile.
struct RunningSetup {
    Configuration configuration;
    std::vector<ReverbState> reverbs;
    /// The sounds that the state file may still lack.
    State unsaved;
    double sample_rate = 0;
    bool default_input_is_open = false;
};

struct Setup {
    Configuration configuration{};
    std::unique_ptr<PresetLibrary> presets{};
    /// The last sound of every reverb that has one, whether or not it is configured.
    State saved{};
    std::vector<ReverbState> reverbs{};
    /// A reload leaves the scenes alone, so it has neither.
    std::unique_ptr<SceneStore> scene_store{};
    SceneList scenes{};
    /// What the engine is expected to run at.
    double sample_rate = 0;
    /// Absent if the running engine and device can go on.
    std::optional<AudioSetup> audio{};
    /// The mute for a default input outlasts a reload that leaves the input unnamed.
    bool default_input_is_open = false;
};

/// `running` is null for a start and for --check. Throws FileError for a bad file,
/// std::invalid_argument for a bad flag, and others for what this machine can't do.
Setup prepare_setup(const Flags& flags, const RunningSetup* running = nullptr);

/// The reverbs of a reload, given the sounds that play by now.
std::vector<ReverbState> reloaded_reverbs(const Setup& setup, State playing, const Warn& warn);

/// What each configured reverb has learnt: as it plays, or else as it was saved.
LearntMidi learnt_midi(const Configuration& configuration, const State& playing,
                       const State& saved);

/// What to save while these reverbs play.
State state_to_save(const Configuration& configuration, std::span<const ReverbState> reverbs);

/// Logs what the settings layer worked around.
void log_warning(const std::string& line);

}  // namespace ffdn
