#include "server/daemon/live_show.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/parameters/words.hpp"
#include "server/common/failure.hpp"
#include "server/common/log.hpp"
#include "server/daemon/default_input_mute.hpp"
#include "server/net/website.hpp"

namespace ffdn {
namespace {

/// One line of the reply, and of the log, for each, up to this many.
constexpr std::size_t most_notes = 50;

std::string count_of(std::size_t count, const std::string& thing) {
    return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
}

/// As a start from that saved sound would have it, but it never opens a default input.
void take_sound(ReverbState& reverb, const SavedReverb& saved, const ConfiguredSound& configured,
                const Warn& note) {
    const auto configures_on = [&](const std::string& name) {
        return configured.values.contains(name) && configured.values.at(name) == "1";
    };
    const bool guards_input = reverb.settings.mute && !reverb.mute_is_chosen;
    if (reverb.is_muted_by_panic && !saved.sound.settings.mute)
        note(reverb.name + " was muted by panic, and this show opens it");
    if (!reverb.is_muted_by_panic && saved.is_muted_by_panic)
        note(reverb.name + " is muted, since the show was saved after a panic; resume opens it");
    reverb.settings = saved.sound.settings;
    reverb.settings.freeze = configures_on("freeze");
    reverb.preset = saved.sound.preset;
    reverb.is_muted_by_panic = saved.is_muted_by_panic && !guards_input;
    reverb.mute_is_chosen = saved.mute_is_chosen || configured.values.contains("mute");
    if (!saved.mute_is_chosen) reverb.settings.mute = configures_on("mute");
    if (guards_input && (!reverb.settings.mute || saved.is_muted_by_panic)) {
        reverb.settings.mute = true;
        reverb.mute_is_chosen = false;
        note(reverb.name + " stays muted, because the default input may be a microphone");
    }
    if (reverb.settings.ffm == MatrixType::custom && !reverb.why_no_custom.empty()) {
        reverb.settings.ffm = Settings{}.ffm;
        note(reverb.name + " has no network file here, so it plays " +
             std::string(name_of(reverb.settings.ffm)) + " for ffm custom");
    }
    reverb.setlist_place = std::min(saved.setlist_place.value_or(0), reverb.setlist.size());
    reverb.being_saved_as.clear();
    reverb.fades = {};
    const Settings wanted = reverb.settings;
    reverb.keep_to_limits();
    if (reverb.settings != wanted) note(reverb.name + " is held to this daemon's limits");
}

/// For a name that only scenes have, as after a slip in an edit by hand. It is told once.
void note_strange_reverbs(const Show& show, const State& uploaded, const Warn& note) {
    std::set<std::string> told;
    for (const Scene& scene : show.scenes.scenes()) {
        for (const SceneReverb& part : scene.content->reverbs()) {
            if (show.reverbs.contains(part.name) || uploaded.contains(part.name) ||
                !told.insert(part.name).second) {
                continue;
            }
            note("scene " + in_quotes(scene.name) + " has a reverb " + in_quotes(part.name) +
                 ", which this daemon lacks");
        }
    }
}

/// Whether a show file would be the same. The howl guard's ceilings move all the time.
bool has_same_sounds(State one, State other) {
    for (State* state : {&one, &other}) {
        for (auto& [name, reverb] : *state) reverb.howl_ceilings = no_ceilings;
    }
    return one == other;
}

}  // namespace

/// The storage thread has `change` while one of its jobs runs.
struct LiveShow::Delivery {
    ShowReplacement change;
    /// As the file has them.
    State reverbs;
    HttpResponder respond;
    bool is_stored = false;
    int failure_status = 500;
};

void LiveShow::gather(std::function<void(std::shared_ptr<const Show>)> done) {
    if (is_storing_) throw HttpRefusal(429, "a show is being stored; try again in a second");
    const auto show = std::make_shared<Show>(
        Show{.scenes = daemon_.controller.scenes().list, .reverbs = daemon_.playing_state()});
    // As a job, it comes after the saves that are under way, and before any that removes a file.
    const auto read = [show](PresetLibrary& presets) {
        show->presets = presets.user_presets();
        for (const Scene& scene : show->scenes.scenes()) std::ignore = scene.content->reverbs();
        return std::optional<Refusal>();
    };
    daemon_.host.change_presets(read, [show, done = std::move(done)](const auto& refusal) {
        done(refusal ? nullptr : show);
    });
}

void LiveShow::expect() {
    muted_by_panic_.clear();
    for (const ReverbState& reverb : daemon_.controller.reverbs()) {
        if (reverb.is_muted_by_panic) muted_by_panic_.insert(reverb.name);
    }
}

void LiveShow::replace(Show show, HttpResponder done) {
    State reverbs = std::move(show.reverbs);
    delivery_ = std::make_shared<Delivery>(
        Delivery{{.next = std::move(show)}, std::move(reverbs), std::move(done)});
    is_waiting_ = true;
    tick();
}

void LiveShow::tick() {
    if (!is_waiting_ || daemon_.is_reloading()) return;
    is_waiting_ = false;
    try {
        store();
    } catch (const std::exception& error) {
        answer(plain_response(500, std::string("nothing has changed: ") + cause_of(error)));
    }
}

std::vector<ReverbState> LiveShow::reverbs_with(const State& uploaded, const Warn& note) const {
    std::vector<ReverbState> reverbs = daemon_.controller.reverbs();
    for (std::size_t index = 0; index < reverbs.size(); ++index) {
        ReverbState& reverb = reverbs[index];
        reverb.before_change.reset();
        reverb.is_being_edited = false;
        if (const auto saved = uploaded.find(reverb.name); saved != uploaded.end()) {
            SavedReverb sound = saved->second;
            if (reverb.is_muted_by_panic && !muted_by_panic_.contains(reverb.name) &&
                !sound.sound.settings.mute) {
                sound.sound.settings.mute = sound.mute_is_chosen = sound.is_muted_by_panic = true;
            }
            take_sound(reverb, sound, daemon_.configuration.reverbs.at(index).sound, note);
        } else {
            note("the show has no reverb " + in_quotes(reverb.name) +
                 ", so that one keeps its sound and its learnt MIDI");
        }
    }
    if (daemon_.default_input_is_open) mute_unless_chosen(reverbs);
    for (const auto& [name, saved] : uploaded) {
        if (std::ranges::count(reverbs, name, &ReverbState::name) > 0) continue;
        note("this daemon has no reverb " + in_quotes(name) +
             ", so only the scenes keep its settings; configure it, and upload the show again");
    }
    return reverbs;
}

void LiveShow::store() {
    ShowReplacement& change = delivery_->change;
    change.before = {.scenes = daemon_.controller.scenes().list,
                     .reverbs = daemon_.playing_state()};
    const Warn note = [&](const std::string& line) { change.notes.push_back(line); };
    change.next.reverbs =
        state_to_save(daemon_.configuration, reverbs_with(delivery_->reverbs, note));
    note_strange_reverbs(change.next, delivery_->reverbs, note);
    for (auto& [name, reverb] : change.next.reverbs) {
        const SavedReverb& before = change.before.reverbs.at(name);
        reverb.midi =
            (delivery_->reverbs.contains(name) ? delivery_->reverbs.at(name) : before).midi;
        reverb.howl_ceilings = before.howl_ceilings;
    }
    change.is_needed = [configuration = daemon_.configuration,
                        flags = daemon_.flags.sound](const std::string& name) {
        try {
            check_preset_unused(name, "", configuration, flags);
            return false;
        } catch (const Refusal&) {
            return true;
        }
    };

    const auto job =
        [delivery = delivery_, directory = find_state_directory(daemon_.flags.state_dir),
         &storage = daemon_.storage, &scenes = daemon_.scenes](PresetLibrary& presets) {
            try {
                replace_show(delivery->change, directory, storage, presets, scenes);
                delivery->is_stored = true;
                return std::optional<Refusal>();
            } catch (const Refusal& refusal) {
                delivery->failure_status = 409;
                return std::optional(refusal);
            }
        };
    daemon_.host.change_presets(job, [this](const auto& refusal) { end_storing(refusal); });
    daemon_.host.hold_scenes();
    is_storing_ = true;
}

/// What clients did to the old show while the disk worked was acknowledged, so it must be kept.
Storage::PresetJob LiveShow::keep_late_changes() const {
    return [delivery = delivery_, last = daemon_.playing_state(),
            bookmark = daemon_.controller.scenes().list.bookmark(), &storage = daemon_.storage,
            directory = find_state_directory(daemon_.flags.state_dir)](PresetLibrary&) {
        Show& before = delivery->change.before;
        const SceneList::Position place = before.scenes.position_of(bookmark);
        if (!delivery->is_stored) {
            storage.save_state(last);
        } else if (!has_same_sounds(last, before.reverbs) || place != before.scenes.position()) {
            before.reverbs = last;
            before.scenes.go_to(place);
            back_up_again(delivery->change, directory);
        }
        return std::optional<Refusal>();
    };
}

void LiveShow::finish() {
    if (is_storing_) daemon_.host.change_presets(keep_late_changes(), [](const auto&) {});
}

void LiveShow::end_storing(const std::optional<Refusal>& refusal) {
    is_storing_ = false;
    if (refusal) {
        daemon_.host.release_scenes();
        return answer(plain_response(delivery_->failure_status,
                                     std::string("nothing has changed: ") + refusal->what()));
    }
    // The disk has the show, so the daemon must follow.
    Storage::PresetJob job;
    retry_until_done("taking on a show", [&] { job = keep_late_changes(); });
    retry_until_done("taking on a show", [this] { take_on(*delivery_); });
    daemon_.host.change_presets(job, [this](const std::optional<Refusal>& failure) {
        if (failure) {
            delivery_->change.notes.push_back(
                std::string("the backup lacks what changed during the upload: ") + failure->what());
        }
        report();
    });
}

void LiveShow::take_on(const Delivery& delivery) {
    // Worked out again, since a default input may have been opened meanwhile.
    Controller::Replacement reverbs =
        daemon_.controller.prepare(reverbs_with(delivery.reverbs, [](const std::string&) {}));
    LearntMidi learnt = daemon_.midi.learnt();
    for (const auto& [name, reverb] : delivery.reverbs) {
        if (delivery.change.next.reverbs.contains(name)) learnt[name] = reverb.midi;
    }
    daemon_.host.refuse_held_scenes(
        Refusal(ErrorCode::failed, "another show was uploaded meanwhile, and has its own scenes"));
    daemon_.controller.replace_scenes(delivery.change.next.scenes);
    daemon_.midi.configure(daemon_.configuration.midi.value_or(MidiConfiguration{}),
                           std::move(learnt));
    daemon_.controller.swap_in(std::move(reverbs));
    daemon_.controller.presets_changed();
}

void LiveShow::report() {
    const ShowReplacement& change = delivery_->change;
    std::string text = "loaded the show, with " + count_of(change.next.scenes.size(), "scene") +
                       " and " + count_of(change.next.presets.size(), "preset") +
                       "; the one before is kept as " + change.backup;
    log::info(text);
    for (std::size_t line = 0; line < std::min(change.notes.size(), most_notes); ++line) {
        log::warning(change.notes[line]);
        text += '\n' + printable(change.notes[line]);
    }
    if (change.notes.size() > most_notes)
        text += "\nand " + count_of(change.notes.size() - most_notes, "more such note");
    answer(plain_response(200, text));
}

void LiveShow::answer(HttpResponse response) {
    std::exchange(delivery_, nullptr)->respond(std::move(response));
}

}  // namespace ffdn
