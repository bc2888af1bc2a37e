#include "server/daemon/setup.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "core/dsp/simd.hpp"
#include "core/parameters/words.hpp"
#include "server/common/log.hpp"
#include "server/control/address_tree.hpp"
#include "server/control/status.hpp"
#include "server/daemon/default_input_mute.hpp"
#include "server/midi/map_check.hpp"
#include "server/net/server.hpp"

namespace ffdn {
namespace {

std::vector<ReverbState> reverb_states(const Setup& setup, std::span<const StartingSound> sounds) {
    const Configuration& configuration = setup.configuration;
    std::vector<ReverbState> states(sounds.size());
    for (std::size_t reverb = 0; reverb < sounds.size(); ++reverb) {
        states[reverb].name = configuration.reverbs[reverb].name;
        states[reverb].settings = sounds[reverb].sound.settings;
        states[reverb].preset = sounds[reverb].sound.preset;
        states[reverb].mute_is_chosen = sounds[reverb].mute_is_chosen;
        states[reverb].is_muted_by_panic = sounds[reverb].is_muted_by_panic;
        states[reverb].setlist = configuration.reverbs[reverb].sound.setlist;
        states[reverb].setlist_place = sounds[reverb].setlist_place;
        if (configuration.reverbs[reverb].custom) states[reverb].why_no_custom.clear();
        states[reverb].limits = configuration.reverbs[reverb].limits;
        states[reverb].sample_rate = setup.sample_rate;
        states[reverb].keep_to_limits();
    }
    return states;
}

std::vector<Settings> settings_of(std::span<const ReverbState> reverbs) {
    std::vector<Settings> settings;
    for (const ReverbState& reverb : reverbs) settings.push_back(reverb.for_engine());
    return settings;
}

/// A reverb keeps its name, even where a later release has given that name to an address.
void warn_of_hidden_addresses(const Configuration& configuration) {
    const std::vector<ReverbState> other(1);
    const AddressTree tree(other);
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        if (const Node* hidden = tree.at("/" + other[0].name + "/" + reverb.name)) {
            log::warning("/", reverb.name, " is the reverb of that name, so the ",
                         hidden->has_value() ? "parameter" : "command", " '", reverb.name,
                         "' needs a reverb's name in front, as in /",
                         configuration.reverbs.front().name, "/", reverb.name);
        }
        if (reverb.name == "limits") {
            log::warning(
                "'limits' is the name of a reverb here; to limit the reverb above it, indent it "
                "further");
        }
        if (std::ranges::count(daemon_status_fields(), reverb.name, &StatusField::name) == 0)
            continue;
        log::warning("/status/", reverb.name, " is the reverb's, so the daemon's own '",
                     reverb.name,
                     "' can't be read there; another name for the reverb brings it back");
    }
}

/// It is nearly always a slip. But earlier releases played it, so it fails only a check.
void check_for_repeated_outputs(const Configuration& configuration, bool is_check) {
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        std::vector<std::size_t> outputs = reverb.outputs;
        std::ranges::sort(outputs);
        const auto repeated = std::ranges::adjacent_find(outputs);
        if (repeated == outputs.end()) continue;
        const FileError slip(
            reverb.origins.at("outputs"),
            "outputs lists channel " + std::to_string(*repeated + 1) +
                " more than once, which makes it louder than the others; list each once");
        if (is_check) throw FileError(slip);
        log::warning(slip.what());
    }
}

/// A preset may be saved or renamed while the daemon runs, so this never stops a start.
void warn_of_gaps_in_set_lists(const Setup& setup) {
    for (const ReverbConfiguration& reverb : setup.configuration.reverbs) {
        for (const std::string& name : reverb.sound.setlist) {
            if (setup.presets->peek(name)) continue;
            log::warning(reverb.origins.at("setlist"), ": the set list passes over ",
                         in_quotes(name), " for now: ", setup.presets->explain_missing(name));
        }
    }
}

void read_state_directory(const Flags& flags, bool is_start, Setup& setup) {
    const std::filesystem::path directory = find_state_directory(flags.state_dir);
    setup.presets = std::make_unique<PresetLibrary>(directory);
    if (is_start) {
        // Nothing plays yet, so the rest of a big library is left for the daemon to read.
        setup.presets->list_files(log_warning);
        setup.presets->read_more();
    } else {
        setup.presets->read_folder(log_warning);
    }

    // The file may be meant for the system service, or another user, with a folder of their own.
    const bool is_a_guess =
        flags.check && flags.state_dir.empty() && std::getenv("STATE_DIRECTORY") == nullptr;
    const Warn excuse = [](const std::string& fault) {
        log::warning(fault,
                     " (that is in this user's state directory; --state-dir checks another)");
    };
    if (is_a_guess) setup.presets->excuse_missing(excuse);
    try {
        setup.saved = read_state(directory, [](const std::string& damage) {
            log::warning(damage, "; the saved sound is skipped");
        });
    } catch (const FileError& error) {
        if (!is_a_guess) throw;
        excuse(error.what());
    }
}

AudioSetup build_audio(const Flags& flags, const Setup& setup) {
    try {
        return prepare_audio(setup.configuration, settings_of(setup.reverbs), setup.sample_rate,
                             !flags.input_file.empty());
    } catch (const std::logic_error& error) {
        throw FileError(flags.config.string(), error.what());
    }
}

void prepare_start(const Flags& flags, Setup& setup) {
    const Configuration& configuration = setup.configuration;
    setup.sample_rate = configuration.audio.sample_rate;
    setup.reverbs =
        reverb_states(setup, starting_sounds(configuration, flags.fresh ? State{} : setup.saved,
                                             flags.sound, *setup.presets, log_warning));
    setup.audio = build_audio(flags, setup);
    setup.scene_store = std::make_unique<SceneStore>(find_state_directory(flags.state_dir));
    setup.scenes = setup.scene_store->read(log_warning);
}

void prepare_reload(const Flags& flags, const RunningSetup& running, Setup& setup) {
    const Configuration& fresh = setup.configuration;
    const Configuration& old = running.configuration;
    for (const auto& [name, reverb] : running.unsaved) setup.saved.insert_or_assign(name, reverb);
    setup.saved = without_held_tails(std::move(setup.saved));
    setup.default_input_is_open =
        running.default_input_is_open && leaves_input_to_chance(fresh.audio);
    // A device is likely to keep its rate, whatever is asked for.
    setup.sample_rate = fresh.audio.api == "clock" ? fresh.audio.sample_rate : running.sample_rate;
    setup.reverbs = reloaded_reverbs(setup, state_to_save(old, running.reverbs), log_warning);

    const bool keeps_engine = fresh.audio == old.audio && same_layout(fresh, old);
    if (keeps_engine && settings_of(setup.reverbs) == settings_of(running.reverbs)) return;
    setup.audio = build_audio(flags, setup);
    // It has shown that the new sounds can be built. The running engine moves to them with no gap.
    if (keeps_engine) setup.audio.reset();
}

}  // namespace

Setup prepare_setup(const Flags& flags, const RunningSetup* running) {
    instruction_set();  // refuses a bad FFDN_SIMD
    Setup setup{.configuration = configuration_from(flags)};
    warn_of_hidden_addresses(setup.configuration);
    check_for_repeated_outputs(setup.configuration, flags.check);
    read_state_directory(flags, running == nullptr && !flags.check, setup);
    warn_of_gaps_in_set_lists(setup);
    if (running != nullptr) {
        prepare_reload(flags, *running, setup);
    } else {
        prepare_start(flags, setup);
    }
    if (const auto& midi = setup.configuration.midi) {
        // A reload leaves the scenes as they are, so it has not read them.
        const SceneList scenes =
            running == nullptr
                ? setup.scenes
                : SceneStore(find_state_directory(flags.state_dir)).read([](const std::string&) {});
        check_midi_map(midi->map, setup.reverbs, *setup.presets, scenes, log_warning);
    }
    // Sockets that are open already outlast a cable that is out for the moment.
    const ControlOptions& control = setup.configuration.control;
    if (running == nullptr || control.bind != running->configuration.control.bind) {
        Server::check_address(control);
    }
    return setup;
}

std::vector<ReverbState> reloaded_reverbs(const Setup& setup, State playing, const Warn& warn) {
    playing.insert(setup.saved.begin(), setup.saved.end());
    std::vector<ReverbState> reverbs =
        reverb_states(setup, reloaded_sounds(setup.configuration, playing, *setup.presets, warn));
    if (setup.default_input_is_open) mute_unless_chosen(reverbs);
    return reverbs;
}

LearntMidi learnt_midi(const Configuration& configuration, const State& playing,
                       const State& saved) {
    LearntMidi learnt;
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        const State& newest = playing.contains(reverb.name) ? playing : saved;
        const auto found = newest.find(reverb.name);
        if (found != newest.end()) learnt.emplace(reverb.name, found->second.midi);
    }
    return learnt;
}

State state_to_save(const Configuration& configuration, std::span<const ReverbState> reverbs) {
    State state;
    for (std::size_t index = 0; index < reverbs.size(); ++index) {
        const ReverbState& reverb = reverbs[index];
        SavedReverb saved{.sound = {reverb.sound().settings, reverb.preset},
                          .configured = configuration.reverbs.at(index).sound,
                          .mute_is_chosen = reverb.mute_is_chosen,
                          .is_muted_by_panic = reverb.is_muted_by_panic};
        if (!reverb.setlist.empty()) saved.setlist_place = reverb.setlist_place;
        if (!reverb.mute_is_chosen) saved.sound.settings.mute = false;
        state.emplace(reverb.name, std::move(saved));
    }
    return state;
}

void log_warning(const std::string& line) { log::warning(line); }

}  // namespace ffdn
