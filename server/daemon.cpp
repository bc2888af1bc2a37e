#include "server/daemon.hpp"

#include <algorithm>
#include <csignal>
#include <span>
#include <utility>

#include "server/control/status.hpp"
#include "server/log.hpp"
#include "server/web/page.hpp"

namespace ffdn {
namespace {

std::vector<Sound> sounds_of(std::span<const StartingSound> starting) {
    std::vector<Sound> sounds;
    for (const StartingSound& reverb : starting) sounds.push_back(reverb.sound);
    return sounds;
}

std::vector<Settings> settings_of(std::span<const Sound> sounds) {
    std::vector<Settings> settings;
    for (const Sound& sound : sounds) settings.push_back(sound.settings);
    return settings;
}

void warn_of_hidden_status_fields(const Configuration& configuration) {
    for (const ReverbConfiguration& reverb : configuration.reverbs) {
        if (std::ranges::count(daemon_status_fields(), reverb.name, &StatusField::name) == 0)
            continue;
        log::warning("/status/", reverb.name, " is the reverb's, so the daemon's own '",
                     reverb.name,
                     "' can't be read there; another name for the reverb brings it back");
    }
}

std::vector<ReverbState> reverb_states(const Configuration& configuration,
                                       std::span<const Sound> sounds) {
    std::vector<ReverbState> states(sounds.size());
    for (std::size_t reverb = 0; reverb < sounds.size(); ++reverb) {
        states[reverb].name = configuration.reverbs[reverb].name;
        states[reverb].settings = sounds[reverb].settings;
        states[reverb].preset = sounds[reverb].preset;
        if (configuration.reverbs[reverb].custom) states[reverb].why_no_custom.clear();
    }
    return states;
}

}  // namespace

void log_warning(const std::string& line) { log::warning(line); }

Daemon::Daemon(EventLoop& loop, PresetLibrary& presets, Storage& storage, const Startup& startup,
               AudioFiles files)
    : loop_(loop),
      presets_(presets),
      storage_(storage),
      flags_(startup.flags),
      configuration_(startup.configuration),
      supervisor_(
          configuration_, settings_of(sounds_of(startup.sounds)), std::move(files),
          [&loop](std::function<void()> work) { loop.post(std::move(work)); },
          [this] { return guard_against_howl(); }),
      host_(loop, supervisor_, presets, storage),
      controller_(host_, reverb_states(configuration_, sounds_of(startup.sounds))),
      server_(loop, controller_, configuration_.control, configuration_.audio.name),
      studio_(loop, server_, controller_,
              [this]() -> const Layout& { return supervisor_.engine().layout(); }) {
    add_page_routes(server_);
    for (std::size_t reverb = 0; reverb < startup.sounds.size(); ++reverb) {
        if (!startup.sounds[reverb].mute_is_chosen) {
            howl_guard_.watch(configuration_.reverbs[reverb].name);
        }
    }
    // Reverbs that are no longer configured keep their sound, in case they come back.
    State all = state();
    all.insert(startup.saved.begin(), startup.saved.end());
    storage_.save_state(all);
}

void Daemon::run() {
    log::info("ffdnd " FFDN_VERSION " is starting");
    warn_of_hidden_status_fields(configuration_);
    loop_.on_signal(SIGHUP, [this] { begin_reload(); });
    loop_.every(Supervisor::tick_interval, [this] { tick(); });
    supervisor_.start();
    tick();
    log::info("listening on ", server_.address());
    service_.ready();
    try {
        loop_.run();
    } catch (...) {
        finish();
        throw;
    }
    finish();
}

void Daemon::tick() {
    supervisor_.tick();
    if (host_.take_state_change()) save_state();
    if (reading_.valid() &&
        reading_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
        end_reload();
    }
    service_.show_status("Audio is " + supervisor_.summary() + "; listening on " +
                         server_.address());
    service_.feed_watchdog(supervisor_.frames());
}

void Daemon::finish() {
    service_.stopping();
    log::info("stopping");
    save_state();
    supervisor_.finish();
}

void Daemon::begin_reload() {
    read_again_ = reading_.valid();
    if (read_again_) return;
    service_.reloading();
    // A network file can take seconds to read.
    reading_ = std::async(std::launch::async, [this] {
        Configuration fresh = configuration_from(flags_);
        presets_.read_folder(log_warning);
        return fresh;
    });
}

void Daemon::end_reload() {
    try {
        Configuration fresh = reading_.get();
        controller_.presets_changed();
        apply(std::move(fresh));
        log::info("reloaded ", flags_.config.empty() ? "the presets" : flags_.config.string());
    } catch (const std::runtime_error& error) {
        log::error("not reloaded, so all stays as it was: ", error.what());
    }
    service_.ready();
    if (read_again_) begin_reload();
}

void Daemon::apply(Configuration fresh) {
    const State playing = state();
    const std::vector<Sound> sounds = reloaded_sounds(fresh, playing, presets_, log_warning);
    const std::string old_address = server_.address();
    server_.reconfigure(fresh.control);

    // Nothing below can be refused.
    if (server_.address() != old_address) log::info("listening on ", server_.address());
    if (fresh.audio != configuration_.audio || !same_layout(fresh, configuration_)) {
        supervisor_.restart(fresh, settings_of(sounds));
    }
    for (const ReverbConfiguration& reverb : fresh.reverbs) {
        if (!playing.contains(reverb.name)) howl_guard_.watch(reverb.name);
        if (reverb.sound.values.contains("mute")) howl_guard_.forget(reverb.name);
    }
    configuration_ = std::move(fresh);
    controller_.replace(reverb_states(configuration_, sounds));
    save_state();
}

bool Daemon::guard_against_howl() {
    std::vector<ReverbState> reverbs = controller_.reverbs();
    if (!howl_guard_.mute(reverbs, server_.port())) return false;
    controller_.replace(std::move(reverbs));
    save_state();
    return true;
}

void Daemon::save_state() {
    howl_guard_.notice(controller_.reverbs());
    storage_.save_state(state());
}

State Daemon::state() const {
    std::vector<Sound> sounds;
    for (const ReverbState& reverb : controller_.reverbs()) {
        sounds.push_back({reverb.settings, reverb.preset});
    }
    State state = state_of(configuration_, sounds);
    howl_guard_.mark_undecided(state);
    return state;
}

}  // namespace ffdn
