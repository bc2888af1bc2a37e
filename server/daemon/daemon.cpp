#include "server/daemon/daemon.hpp"

#include <csignal>
#include <stdexcept>
#include <utility>

#include "core/parameters/values.hpp"
#include "server/common/event_log.hpp"
#include "server/common/failure.hpp"
#include "server/common/log.hpp"
#include "server/daemon/default_input_mute.hpp"
#include "server/daemon/muted_start.hpp"
#include "server/web/metrics.hpp"
#include "server/web/page.hpp"

namespace ffdn {
namespace {

AudioSetup audio_of_start(Setup& setup) {
    if (!setup.audio) throw std::logic_error("a start needs an engine");
    return std::move(*setup.audio);
}

void log_refused_reload(const std::exception& error) {
    log::error("not reloaded, so all stays as it was: ", cause_of(error));
}

}  // namespace

Daemon::Daemon(EventLoop& loop, Flags flags, Setup setup, AudioFiles files)
    : loop_(loop),
      flags_(std::move(flags)),
      configuration_(std::move(setup.configuration)),
      presets_(std::move(setup.presets)),
      scene_store_(std::move(setup.scene_store)),
      storage_(std::in_place, find_state_directory(flags_.state_dir), *presets_, log_warning),
      supervisor_(
          audio_of_start(setup), std::move(files),
          [&loop](std::function<void()> work) { loop.post(std::move(work)); },
          [this] { return mute_for_default_input(); },
          [this](const FailedChange& change) { take_back(change); },
          [this](std::size_t reverb) { return controller_.reverbs()[reverb].name; }),
      midi_(loop, supervisor_, controller_, configuration_),
      host_(loop, supervisor_, *presets_, *scene_store_, *storage_, midi_, configuration_,
            flags_.sound, [this] { save_state(); }),
      controller_(host_, std::move(setup.reverbs), std::move(setup.scenes)),
      server_(loop, controller_, configuration_.control, configuration_.audio.name),
      previews_(loop, server_, controller_,
                [this]() -> const Layout& { return supervisor_.engine().layout(); }),
      preset_files_(loop, server_, controller_, *storage_, *presets_,
                    find_state_directory(flags_.state_dir)),
      show_({flags_, configuration_, default_input_is_open_, *scene_store_, *storage_,
             midi_.surface(), host_, controller_, [this] { return playing_state(); },
             [this] { return reload_.valid(); }}) {
    restore_howl_ceilings(*supervisor_.engine().processor(), controller_.reverbs(), {},
                          setup.saved);
    add_page_routes(server_);
    add_metrics_route(server_, controller_);
    midi_.surface().configure(configuration_.midi.value_or(MidiConfiguration{}),
                              learnt_midi(configuration_, {}, setup.saved));
}

void Daemon::start() {
    log::info("ffdnd " FFDN_VERSION " is starting");
    loop_.on_signal(SIGHUP, [this] { begin_reload(); });
    loop_.every(Supervisor::tick_interval, [this] { tick(); });
    explain_mutes(controller_, configuration_, server_.port());
    midi_.request_jack_ports();
    supervisor_.start();
    tick();
    log::info("listening on ", server_.address());
    service_.ready();
    if (!presets_->is_read()) read_more_presets();
    const SceneList& list = controller_.scenes().list;
    std::vector<Scene> unread(list.scenes().rbegin(), list.scenes().rend());
    // The scenes from the current one on are needed first.
    std::ranges::rotate(unread, unread.end() - static_cast<std::ptrdiff_t>(list.previous()));
    read_more_scenes(std::move(unread));
}

/// So that no cue has to wait for the disk. The jobs are small for the same reason as below.
void Daemon::read_more_scenes(std::vector<Scene> unread) {
    constexpr std::size_t scenes_in_a_job = 8;
    std::vector<Scene> scenes;
    for (; !unread.empty() && scenes.size() < scenes_in_a_job; unread.pop_back()) {
        scenes.push_back(unread.back());
    }
    if (scenes.empty()) return;
    const auto read = [scenes](PresetLibrary&) {
        for (const Scene& scene : scenes) {
            if (!scene.content->problem().empty()) log_warning(describe_misfit(scene, {}));
        }
        return std::optional<Refusal>();
    };
    host_.change_presets(
        read, [this, unread = std::move(unread)](const auto&) { read_more_scenes(unread); });
}

/// In small jobs, so that a save or a stop never waits for the whole library.
void Daemon::read_more_presets() {
    const auto read = [](PresetLibrary& library) {
        library.read_more();
        return std::optional<Refusal>();
    };
    host_.change_presets(read, [this](const std::optional<Refusal>& refusal) {
        if (!refusal && !presets_->is_read()) return read_more_presets();
        controller_.presets_changed();
    });
}

void Daemon::run() {
    while (!survive("serving a client", [this] { loop_.run(); })) continue;
}

void Daemon::finish() {
    service_.stopping();
    event_log().flush();
    log::info("stopping");
    catch_up();
    survive("storing a show", [this] { show_.finish(); });
    // Changes that wait for the end of another write would need the loop.
    if (controller_.is_saving_scenes()) {
        survive("saving the scenes",
                [this] { host_.store_scenes(controller_.scenes().list, [](const auto&) {}); });
    }
    survive("stopping the audio", [this] { supervisor_.finish(); });
    storage_.reset();  // waits for the disk, however long it takes
}

void Daemon::tick() {
    if (reload_.valid() && reload_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
        end_reload();
    }
    if (reload_again_ && !reload_.valid()) begin_reload();
    show_.tick();
    survive("starting the audio", [this] { supervisor_.tick(); });
    survive("opening MIDI", [this] { midi_.tick(); });
    // In case their own timer could not be set.
    survive("fading", [this] { controller_.advance_fades(); });
    catch_up();
    survive("watching the audio", [this] { audio_events_.look(controller_); });
    event_log().tick();
    service_.feed_watchdog(supervisor_.frames());
    service_.show_status("Audio is " + supervisor_.summary() + "; listening on " +
                         server_.address());
}

State Daemon::playing_state() const {
    State state = state_to_save(configuration_, controller_.reverbs());
    for (const auto& [reverb, rows] : midi_.surface().learnt()) state.at(reverb).midi = rows;
    for (std::size_t reverb = 0; reverb < controller_.reverbs().size(); ++reverb) {
        state.at(controller_.reverbs()[reverb].name).howl_ceilings =
            host_.readout(reverb).howl_ceilings;
    }
    return state;
}

/// What follows from a change, and is tried until it succeeds.
void Daemon::catch_up() noexcept {
    if (owes_announcement_) {
        owes_announcement_ =
            !survive("telling the clients", [this] { controller_.announce_everything(); });
    }
    save_state();
}

void Daemon::save_state() noexcept {
    const auto save = [this] {
        if (storage_) storage_->save_state(playing_state());
    };
    if (midi_.surface().take_learnt_change()) host_.state_changed();
    if (saved_ceilings_.have_moved(*supervisor_.engine().processor())) host_.state_changed();
    if (show_.is_storing()) return;
    if (host_.take_state_change() && !survive("saving the state", save)) host_.state_changed();
}

void Daemon::begin_reload() noexcept {
    reload_again_ = reload_.valid() || show_.is_storing();
    if (reload_again_) return;
    try {
        service_.reloading();
        RunningSetup running;
        running.configuration = configuration_;
        running.reverbs = controller_.reverbs();
        if (storage_) running.unsaved = storage_->recent_state();
        running.sample_rate = host_.sample_rate();
        running.default_input_is_open = default_input_is_open_;
        reload_ = std::async(std::launch::async, [this, running = std::move(running)] {
            return prepare_setup(flags_, &running);
        });
    } catch (const std::exception& error) {
        log_refused_reload(error);
        service_.ready();
    }
}

bool Daemon::end_reload() noexcept {
    if (!reload_.valid()) return false;
    bool is_swapped_in = false;
    try {
        Setup setup = reload_.get();
        // A default input was opened meanwhile, and the new engine would let the microphone
        // through.
        if (default_input_is_open_ && !setup.default_input_is_open &&
            leaves_input_to_chance(setup.configuration.audio)) {
            begin_reload();
            return false;
        }
        swap_in(std::move(setup));
        is_swapped_in = true;
        log::info("reloaded ", flags_.config.empty() ? "the presets" : flags_.config.c_str());
    } catch (const std::exception& error) {
        log_refused_reload(error);
    }
    service_.ready();
    // An upload that has waited goes before the next reload.
    survive("storing a show", [this] { show_.tick(); });
    if (reload_again_) begin_reload();
    return is_swapped_in;
}

/// If it throws, nothing has changed.
void Daemon::swap_in(Setup setup) {
    // Clients went on changing the sound while the set-up was prepared. The reverbs that leave are
    // to be saved with those changes, and the others keep them.
    const State playing = playing_state();
    if (storage_) storage_->save_state(playing);
    // A new engine has no tail to hold, and would stay silent for as long as `freeze` was on.
    std::vector<ReverbState> next = reloaded_reverbs(
        setup, setup.audio ? without_held_tails(playing) : playing, [](const std::string&) {});
    for (ReverbState& reverb : next) {
        const auto old = std::ranges::find(controller_.reverbs(), reverb.name, &ReverbState::name);
        if (old == controller_.reverbs().end()) continue;
        reverb.take_history(*old);
        // A new engine was built with the sound at the fades' end.
        if (!setup.audio) reverb.take_fades(*old);
    }
    if (setup.audio) restore_howl_ceilings(*setup.audio->processor, next, playing, setup.saved);
    Controller::Replacement reverbs = controller_.prepare(std::move(next));
    MidiConfiguration midi = setup.configuration.midi.value_or(MidiConfiguration{});
    LearntMidi learnt = learnt_midi(setup.configuration, playing, setup.saved);
    const std::string old_address = server_.address();
    server_.reconfigure(setup.configuration.control);

    // The swap itself needs no memory, so it can't stop half-way.
    configuration_ = std::move(setup.configuration);
    default_input_is_open_ = setup.default_input_is_open;
    midi_.surface().configure(std::move(midi), std::move(learnt));
    presets_->adopt(*setup.presets);
    if (setup.audio) supervisor_.restart(std::move(*setup.audio));
    owes_announcement_ |= !survive("telling the clients", [&] {
        controller_.swap_in(std::move(reverbs));
        controller_.presets_changed();
        server_.rename(configuration_.audio.name);
        if (server_.address() != old_address) log::info("listening on ", server_.address());
        explain_mutes(controller_, configuration_, server_.port());
    });
    catch_up();
}

bool Daemon::mute_for_default_input() {
    default_input_is_open_ = true;
    std::vector<ReverbState> reverbs = controller_.reverbs();
    if (!mute_unless_chosen(reverbs)) return false;
    Controller::Replacement muted = controller_.prepare(std::move(reverbs));
    owes_announcement_ |= !survive("telling the clients", [&] {
        controller_.swap_in(std::move(muted));
        explain_mutes(controller_, configuration_, server_.port());
    });
    return true;
}

/// Otherwise clients would show, and the state would keep, a sound that can't be played.
void Daemon::take_back(const FailedChange& change) {
    std::vector<ReverbState> reverbs = controller_.reverbs();
    ReverbState& reverb = reverbs.at(change.reverb);
    if (reverb.settings.recorded == change.wanted.recorded &&
        reverb.settings.early_type == change.wanted.early_type) {
        reverb.settings.recorded = change.reached.recorded;
    }
    const Settings asked = reverb.for_engine();
    for (const Parameter& parameter : parameters()) {
        // Levels and switches are never taken back, and nor is what was set again since.
        if (parameter.scope != Scope::preset ||
            get_value(parameter, asked) != get_value(parameter, change.wanted)) {
            continue;
        }
        // Nor is `early_type recorded`, once a later preset has taken its recording away.
        if (parameter.last_choice_needs == Needs::recording &&
            reverb.settings.recorded != change.reached.recorded)
            continue;
        reverb.fades.stop(parameter);
        set_value(parameter, reverb.settings, get_value(parameter, change.reached));
    }
    reverb.keep_to_limits();
    if (reverbs == controller_.reverbs()) return;
    log::error("a change could not be prepared, so ", reverb.name, " keeps the sound that it had");
    controller_.replace(std::move(reverbs));
}

}  // namespace ffdn
