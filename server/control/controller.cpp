#include "server/control/controller.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/control/arguments.hpp"
#include "server/control/status.hpp"
#include "server/control/transaction.hpp"

namespace ffdn {
namespace {

/// A reply that is held back until the host has finished its part.
struct HeldReply {
    Reply reply;
    Controller::Done done;
    std::size_t parts_left = 0;

    void finish_part() {
        if (--parts_left == 0) done(reply);
    }
};

Argument norm_argument(const Limit& limit, double value) {
    const double norm = limit.to_norm(value);
    if (limit.parameter->kind == Kind::choice) return static_cast<std::int32_t>(norm);
    // Hides the rounding on the way to the value and back.
    return std::round(norm * 1e8) / 1e8;
}

void log_deeds(const Transaction& transaction, std::string_view sender) {
    for (const auto& [kind, outcome] : transaction.deeds) {
        const std::string line =
            std::string(name_of(kind)) + " from " + std::string(sender) + ": " + outcome;
        event_log().report(kind, line, line);
    }
}

}  // namespace

Controller::Controller(Host& host, std::vector<ReverbState> reverbs, SceneList scenes)
    : host_(host),
      reverbs_(std::move(reverbs)),
      tree_(reverbs_),
      scenes_{std::move(scenes)},
      scene_saver_(host, scenes_.list, [this](const SceneList& stored) {
          set_scenes({stored, scenes_.before_recall, scenes_.fade});
      }) {}

void Controller::execute(const Message& command, const Done& done) {
    execute({&command, 1}, Dialect::text, done);
}

void Controller::execute(std::span<const Message> messages, Dialect dialect, const Done& done,
                         std::string_view sender) {
    advance_fades();
    Transaction transaction(*this, dialect);
    for (const Message& message : messages) {
        try {
            transaction.add(message);
        } catch (const Refusal& refusal) {
            return done({{}, refusal, message.address});
        }
    }
    commit(transaction);
    if (!sender.empty()) log_deeds(transaction, sender);
    Reply reply{std::move(transaction.answers)};
    if (transaction.preset_changes.empty() && transaction.scene_edit_address.empty() &&
        !transaction.sync)
        return done(reply);
    await(transaction, std::move(reply), done);
}

void Controller::load_song(std::size_t reverb, std::size_t place, const Done& done) {
    advance_fades();
    Transaction transaction(*this, Dialect::osc);
    try {
        transaction.add_song(reverb, place);
    } catch (const Refusal& refusal) {
        return done({{}, refusal, tree_.views(reverb, nullptr).value->address});
    }
    commit(transaction);
    done({});
}

void Controller::commit(const Transaction& transaction) {
    if (transaction.is_cue) host_.begin_cue();
    for (const auto& [reverb, change] : transaction.engine_steps) {
        if (const auto* next = std::get_if<Transaction::NewSettings>(&change)) {
            host_.request(reverb, next->settings, next->arrival);
        } else {
            host_.trigger(reverb, std::get<Trigger>(change));
        }
    }
    if (transaction.is_cue) host_.end_cue();
    const bool was_fading = is_fading();
    for (const auto& [reverb, state] : transaction.states) {
        const ReverbState before = std::exchange(reverbs_[reverb], state);
        if (!was_fading && state.fades.are_running()) faded_until_ = host_.frames();
        if (state != before) host_.state_changed();
        announce(reverb, before);
    }
    for (const MidiRequest& request : transaction.midi_requests) host_.change_midi(request);
    keep_fading();
    commit_scenes(transaction);
}

void Controller::commit_scenes(const Transaction& transaction) {
    if (!transaction.changed_scenes) return;
    const bool has_moved = transaction.changed_scenes->list.position() != scenes_.list.position();
    set_scenes(*transaction.changed_scenes);
    // An edit is saved by `await`. A cue is answered at once, and its place follows to the disk.
    if (has_moved && transaction.scene_edit_address.empty()) scene_saver_.save_place();
    for (const std::string& misfit : transaction.scene_misfits) {
        if (told_misfits_.size() == most_scenes) told_misfits_.clear();
        if (told_misfits_.insert(misfit).second)
            event_log().report(EventKind::partial_recall, misfit, misfit);
    }
}

void Controller::set_scenes(SceneState next) {
    const SceneList before = std::exchange(scenes_, std::move(next)).list;
    if (observer_ == nullptr) return;
    if (before.scenes() != scenes_.list.scenes()) observer_->scenes_changed();
    if (before.bookmark().name != scenes_.list.bookmark().name)
        observer_->value_changed(tree_.scene(), false);
}

void Controller::replace_scenes(SceneList list) {
    set_scenes({std::move(list)});
    scene_saver_.note_stored();
    told_misfits_.clear();
}

void Controller::request(std::size_t reverb, double fade_seconds) {
    const ReverbState& state = reverbs_[reverb];
    host_.request(reverb, state.for_engine(),
                  state.fades.with_crossfade({.fade_seconds = fade_seconds}));
}

bool Controller::is_fading() const {
    return std::ranges::any_of(reverbs_, &Fades::are_running, &ReverbState::fades);
}

/// A device may run at another rate than was asked for, and `density` changes with it.
void Controller::follow_sample_rate() {
    static const Parameter& density = parameter_named("density");
    for (std::size_t reverb = 0; reverb < reverbs_.size(); ++reverb) {
        ReverbState& state = reverbs_[reverb];
        if (!state.limits.narrows(density) || state.sample_rate == host_.sample_rate()) continue;
        const ReverbState before = state;
        state.sample_rate = host_.sample_rate();
        state.keep_to_limits();
        request(reverb);
        host_.state_changed();
        announce(reverb, before, true);
    }
}

void Controller::advance_fades() {
    follow_sample_rate();
    if (!is_fading()) return;
    const std::uint64_t frames = host_.frames();
    const double seconds =
        static_cast<double>(frames - std::exchange(faded_until_, frames)) / host_.sample_rate();
    for (std::size_t reverb = 0; reverb < reverbs_.size() && seconds > 0; ++reverb) {
        ReverbState& state = reverbs_[reverb];
        if (!state.fades.are_running()) continue;
        const ReverbState before{
            .settings = state.settings, .preset = state.preset, .why_no_custom = {}};
        state.fades.advance(seconds, state.settings);
        state.keep_to_limits();
        request(reverb);
        if (state.fades.start_next_crossfade()) request(reverb, state.fades.crossfade_seconds());
        announce(reverb, before, true);
    }
    keep_fading();
}

void Controller::keep_fading() {
    if (awaits_fade_step_ || !is_fading()) return;
    host_.soon([this] {
        awaits_fade_step_ = false;
        advance_fades();
    });
    awaits_fade_step_ = true;
}

void Controller::announce(std::size_t reverb, const ReverbState& before, bool by_fade) {
    if (observer_ == nullptr) return;
    const auto tell = [&](const Views& views) {
        for (const Node* view : {views.value, views.norm, views.text}) {
            if (view != nullptr) observer_->value_changed(*view, by_fade);
        }
    };
    const ReverbState& now = reverbs_[reverb];
    const double rate = host_.sample_rate();
    if (now.preset != before.preset) tell(tree_.views(reverb, nullptr));
    for (const Parameter& parameter : parameters()) {
        if (get_value(parameter, now.settings, rate) ==
            get_value(parameter, before.settings, rate)) {
            continue;
        }
        const Views& views = tree_.views(reverb, &parameter);
        tell(views);
        for (const Node* band : views.bands) {
            if (read(*band, now) != read(*band, before)) observer_->value_changed(*band, by_fade);
        }
    }
}

void Controller::await(const Transaction& transaction, Reply reply, const Done& done) {
    const std::string& scene_edit = transaction.scene_edit_address;
    const std::size_t parts = transaction.preset_changes.size() + (scene_edit.empty() ? 0 : 1) +
                              (transaction.sync ? 1 : 0);
    const auto held = std::make_shared<HeldReply>(HeldReply{std::move(reply), done, parts});
    for (const PresetChange& change : transaction.preset_changes) {
        const auto waiting = presets_.waiting.insert(presets_.waiting.end(), change);
        const auto stored = [this, held, waiting](const std::optional<Refusal>& refusal) {
            const PresetChange over = std::move(*waiting);
            presets_.waiting.erase(waiting);
            if (refusal) held->reply = {{}, refusal, over.address};
            note_outcome(over, !refusal);
            held->finish_part();
        };
        try {
            store(change, stored);
        } catch (const Refusal& refusal) {
            stored(refusal);
        }
    }
    if (!scene_edit.empty()) {
        scene_saver_.save_edit([held, scene_edit](const std::optional<Refusal>& refusal) {
            if (refusal) held->reply = {{}, refusal, scene_edit};
            held->finish_part();
        });
    }
    if (transaction.sync) host_.when_sounding([held] { held->finish_part(); });
}

void Controller::store(const PresetChange& change, const Host::Stored& done) {
    using enum PresetChange::Kind;
    if (change.kind == save) return host_.save_preset(change.preset, done);
    if (change.kind == remove) return host_.delete_preset(change.preset.name, done);
    host_.rename_preset(change.preset.name, change.new_name, done);
}

void Controller::note_outcome(const PresetChange& change, bool is_stored) {
    if (is_stored) presets_changed();
    const std::string& name = change.preset.name;
    // For the sound that plays, and for the one that `undo` brings back.
    const auto follow = [&](auto& sound) {
        if (change.kind == PresetChange::Kind::save) {
            const auto save = std::ranges::find(sound.being_saved_as, name);
            if (save == sound.being_saved_as.end()) return;
            sound.being_saved_as.erase(save);
            // A preset that is replaced keeps its spelling.
            if (is_stored) sound.preset = host_.peek_preset(name).value_or(change.preset).name;
        } else if (change.kind == PresetChange::Kind::rename && is_stored) {
            if (equal_ignoring_case(sound.preset, name)) sound.preset = change.new_name;
        }
    };
    for (std::size_t reverb = 0; reverb < reverbs_.size(); ++reverb) {
        ReverbState state = reverbs_[reverb];
        follow(state);
        if (state.before_change) follow(*state.before_change);
        if (state == reverbs_[reverb]) continue;
        const ReverbState before = std::exchange(reverbs_[reverb], std::move(state));
        host_.state_changed();
        announce(reverb, before);
    }
}

Controller::Replacement Controller::prepare(std::vector<ReverbState> reverbs) const {
    for (ReverbState& reverb : reverbs) reverb.keep_to_limits();
    const bool same_names =
        std::ranges::equal(reverbs, reverbs_, {}, &ReverbState::name, &ReverbState::name);
    auto tree = same_names ? nullptr : std::make_unique<AddressTree>(reverbs);
    return {std::move(reverbs), std::move(tree)};
}

void Controller::swap_in(Replacement next) {
    const std::vector<ReverbState> before = std::exchange(reverbs_, std::move(next.reverbs));
    if (next.tree) {
        tree_ = std::move(*next.tree);
        told_misfits_.clear();
    }
    for (std::size_t reverb = 0; reverb < reverbs_.size(); ++reverb) {
        request(reverb);
    }
    host_.state_changed();

    const bool same_limits =
        std::ranges::equal(reverbs_, before, {}, &ReverbState::limits, &ReverbState::limits);
    if (next.tree || !same_limits) return announce_everything();
    for (std::size_t reverb = 0; reverb < reverbs_.size(); ++reverb) {
        announce(reverb, before[reverb]);
    }
}

void Controller::announce_everything() {
    if (observer_ != nullptr) observer_->tree_changed();
}

void Controller::presets_changed() {
    if (observer_ != nullptr) observer_->presets_changed();
}

Message Controller::read(const Node& node) const { return read(node, reverbs_[node.reverb]); }

Message Controller::read(const Node& node, const ReverbState& state) const {
    if (node.role == Role::status) {
        const std::size_t clients = observer_ != nullptr ? observer_->client_count() : 0;
        return {node.address, {node.status->read({host_, *this, state, node.reverb, clients})}};
    }
    if (node.role == Role::scene) return {node.address, {scenes_.list.bookmark().name}};
    if (node.parameter == nullptr) return {node.address, {state.preset}};
    const Parameter& parameter = *node.parameter;
    const Value value = get_value(parameter, state.settings, host_.sample_rate());
    switch (node.role) {
        case Role::norm:
            return {node.address,
                    {norm_argument(state.limits.of(parameter), std::get<double>(value))}};
        case Role::band: return {node.address, {std::get<Bands>(value)[node.band]}};
        case Role::text: return {node.address, {display_value(parameter, value)}};
        default: return {node.address, arguments_for(parameter, value)};
    }
}

}  // namespace ffdn
