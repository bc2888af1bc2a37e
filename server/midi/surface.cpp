#include "server/midi/surface.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/parameters/utf8.hpp"
#include "core/parameters/words.hpp"
#include "server/common/event_log.hpp"
#include "server/common/log.hpp"
#include "server/control/controller.hpp"

namespace ffdn {
namespace {

constexpr std::size_t most_awaited_echoes = 4 * most_midi_bindings;
/// A program follows its bank select at once, but may come with the next block of audio.
constexpr double seconds_for_program = 0.03;
constexpr std::size_t programs_in_bank = 128;

void report_idle_program(const MidiEvent& program, const std::string& fault) {
    event_log().report(
        EventKind::refused_command, fault,
        "MIDI program " + std::to_string(program.number) + " loads nothing: " + fault);
}

}  // namespace

void MidiSurface::configure(MidiConfiguration configuration, LearntMidi learnt) noexcept {
    configuration_ = std::move(configuration);
    learnt_ = std::move(learnt);
    mappings_are_stale_ = true;
    ++binding_changes_;
    if (!configuration_.feedback) forget_shown();
}

std::vector<MidiMapping>& MidiSurface::mappings() {
    if (!mappings_are_stale_) return mappings_;
    const AddressTree& tree = controller_.tree();
    std::vector<MidiMapping> fresh;
    std::vector<MidiMapping> gone = mappings_;
    const auto add = [&](const MidiBinding& binding, bool is_learnt) {
        try {
            const MidiMapping mapping(binding, tree, is_learnt);
            // A row that stays keeps its state, so a pedal that is down is still released.
            const auto old = std::ranges::find_if(gone, [&](const MidiMapping& other) {
                return other.is_learnt() == is_learnt &&
                       other.target().address == mapping.target().address &&
                       other.target().reverb == mapping.target().reverb &&
                       other.binding() == binding;
            });
            fresh.push_back(old != gone.end() ? *old : mapping);
            if (old != gone.end()) gone.erase(old);
        } catch (const Refusal& refusal) {
            log::warning("MIDI ", describe(binding.control), " is left unbound: ", refusal.what());
        }
    };
    for (const auto& [reverb, bindings] : learnt_) {
        for (const MidiBinding& binding : bindings) add(binding, true);
    }
    const auto learnt_rows = static_cast<std::ptrdiff_t>(fresh.size());
    for (const MidiBinding& binding : configuration_.map) {
        if (std::none_of(fresh.begin(), fresh.begin() + learnt_rows, [&](const MidiMapping& row) {
                return displaces(row.binding(), binding, tree);
            })) {
            add(binding, false);
        }
    }
    std::ranges::copy_if(gone, std::back_inserter(unreleased_), &MidiMapping::is_held);
    mappings_ = std::move(fresh);
    mappings_are_stale_ = false;
    return mappings_;
}

void MidiSurface::receive(const MidiEvent& event) {
    if (take_echo(event)) return;
    if (event.kind == MidiEvent::Kind::program) {
        const auto is_its_bank = [&](const TimedEvent& bank) {
            return bank.event.channel == event.channel;
        };
        for (const TimedEvent& bank : possible_banks_) {
            if (is_its_bank(bank)) select_bank(bank.event);
        }
        std::erase_if(possible_banks_, is_its_bank);
    }
    const bool is_nrpn = nrpn_.hear(event);
    const bool is_taught = learning_ && !is_panic(event) && !ends_hold(event);
    bool buttons_work = true;
    if (is_taught && learning_) {
        learning_->hear(event, is_nrpn);
        // What is being taught must not do its old job meanwhile.
        buttons_work = learning_->passes_over(event);
    }
    if (buttons_work && !passes_trial(event)) return;

    bool is_mapped = false;
    for (MidiMapping& mapping : mappings()) {
        if (!comes_from(event, mapping.binding().control)) continue;
        is_mapped = true;
        // It was learnt as a plain controller, and every NRPN knob would throw it.
        if (is_nrpn && mapping.is_learnt()) continue;
        if (is_taught && !(buttons_work && mapping.is_button())) continue;
        if (event.may_select_bank() && mapping.is_learnt()) {
            hold_possible_bank(event);
        } else {
            mapping.play(event, controller_);
        }
    }
    if (!is_mapped && !is_taught && event.may_select_bank()) select_bank(event);
    if (!is_mapped && buttons_work && event.kind == MidiEvent::Kind::program) load_program(event);
}

void MidiSurface::hold_possible_bank(const MidiEvent& event) {
    // A bank select has each half once.
    const bool is_moving = std::ranges::any_of(possible_banks_, [&](const TimedEvent& bank) {
        return bank.event.channel == event.channel && bank.event.number == event.number;
    });
    if (is_moving) play_possible_banks();
    possible_banks_.push_back({event, seconds_for_program});
}

void MidiSurface::play_possible_banks() {
    for (const TimedEvent& bank : std::exchange(possible_banks_, {})) {
        for (MidiMapping& mapping : mappings()) {
            if (mapping.is_learnt() && comes_from(bank.event, mapping.binding().control))
                mapping.play(bank.event, controller_);
        }
    }
}

void MidiSurface::release_pedals() {
    play_possible_banks();
    for (MidiMapping& mapping : mappings()) mapping.release(controller_);
}

/// A `learn` that somebody left waiting must not take the panic button.
bool MidiSurface::is_panic(const MidiEvent& event) {
    return std::ranges::any_of(mappings(), [&](const MidiMapping& mapping) {
        if (!comes_from(event, mapping.binding().control)) return false;
        // A command with a target, such as `fade/mix`, has no node of its own.
        const Node* const node = controller_.tree().find(mapping.target().address);
        return node != nullptr && node->role == Role::panic;
    });
}

bool MidiSurface::ends_hold(const MidiEvent& event) {
    return !event.is_down() && std::ranges::any_of(mappings(), [&](const MidiMapping& mapping) {
        return mapping.is_held() && comes_from(event, mapping.binding().control);
    });
}

bool MidiSurface::take_echo(const MidiEvent& event) {
    const auto echo = std::ranges::find(echoes_, event, &TimedEvent::event);
    if (echo == echoes_.end()) return false;
    echoes_.erase(echo);
    const bool is_meant = std::ranges::any_of(mappings(), [&](const MidiMapping& mapping) {
        return comes_from(event, mapping.binding().control) && mapping.is_meant(event);
    });
    if (is_meant) return false;
    note_echo(event, true);
    return true;
}

void MidiSurface::note_echo(const MidiEvent& event, bool came_back) {
    for (MidiMapping& mapping : mappings()) {
        if (comes_from(event, mapping.binding().control)) mapping.note_echo(came_back);
    }
}

void MidiSurface::select_bank(const MidiEvent& event) {
    banks_.at(event.channel - 1).at(event.number == 0 ? 0 : 1) = event.value;
}

void MidiSurface::recall_program(const MidiEvent& event) {
    const SceneList& scenes = controller_.scenes().list;
    if (scenes.size() == 0) return report_idle_program(event, "there are no scenes yet");
    // Keyboards send a bank unasked, and faders use its numbers, so it counts only where it is
    // needed. Pedals differ in which half they send, and no show needs both.
    const bool has_banks = scenes.size() > programs_in_bank;
    const auto [high, low] = banks_.at(event.channel - 1);
    const std::size_t bank = has_banks ? (low != 0 ? low : high) : 0;
    const std::size_t index = bank * programs_in_bank + event.number;
    if (index >= scenes.size()) {
        const std::size_t last = scenes.size() - 1;
        std::string fault = "the scenes end at program " + std::to_string(last % programs_in_bank);
        if (has_banks) {
            fault += " of bank " + std::to_string(last / programs_in_bank) + ", and this is bank " +
                     std::to_string(bank);
        }
        return report_idle_program(event, fault);
    }
    controller_.execute({controller_.tree().scene().address, {scenes.name_at(index + 1)}},
                        [&](const Reply& reply) {
                            if (reply.refusal) report_idle_program(event, reply.refusal->what());
                        });
}

void MidiSurface::check_scene_rename(const std::string& name) {
    for (const MidiMapping& row : mappings()) {
        if (row.target().kind != MidiTarget::Kind::scene ||
            fold_case(row.binding().value.front()) != fold_case(name)) {
            continue;
        }
        throw Refusal(ErrorCode::failed,
                      "the MIDI map's " + describe(row.binding().control) + " would lose " +
                          in_quotes(name) +
                          ", which the configuration names there; change that first");
    }
}

void MidiSurface::load_program(const MidiEvent& event) {
    if (configuration_.channel != 0 && configuration_.channel != event.channel) return;
    if (configuration_.programs == MidiPrograms::scenes) return recall_program(event);
    const ReverbState& reverb = controller_.reverbs().front();
    const std::vector<std::string> names = presets_in_order(controller_, 0);
    if (event.number >= names.size()) {
        return report_idle_program(
            event, (reverb.setlist.empty() ? "there is no set list, and the presets end"
                                           : "the set list ends") +
                       (" at program " + std::to_string(std::ssize(names) - 1)));
    }
    load_preset_at(controller_, 0, event.number, [&](const Reply& reply) {
        if (reply.refusal) report_idle_program(event, reply.refusal->what());
    });
}

void MidiSurface::advance(double seconds) {
    now_ += seconds;
    for (TimedEvent& echo : echoes_) {
        if (echo.advance(seconds)) note_echo(echo.event, false);
    }
    std::erase_if(echoes_, [](const TimedEvent& echo) { return echo.seconds_left <= 0; });
    if (!possible_banks_.empty() && possible_banks_.front().advance(seconds)) play_possible_banks();

    follow_lesson(seconds);
    // A row may have gone since the last event.
    mappings();
    for (MidiMapping& mapping : std::exchange(unreleased_, {})) mapping.release(controller_);
}

void MidiSurface::send_feedback(const std::function<bool(const MidiEvent&)>& send,
                                double echo_seconds) {
    // A lesson would take a late echo, or a motor fader's report, for a control that has moved.
    if (!configuration_.feedback || learning_) return;
    std::vector<MidiMapping>& all = mappings();
    for (auto mapping = all.begin(); mapping != all.end(); ++mapping) {
        if (echoes_.size() >= most_awaited_echoes) return;
        const std::vector<MidiEvent> events = mapping->feedback(controller_);
        // A control that moves several values shows the first.
        if (events.empty() || std::any_of(all.begin(), mapping, [&](const MidiMapping& earlier) {
                return earlier.target().kind != MidiTarget::Kind::command &&
                       comes_from(events.front(), earlier.binding().control);
            })) {
            continue;
        }
        for (const MidiEvent& event : events) {
            if (!send(event)) return mapping->forget_shown();
            echoes_.push_back({event, echo_seconds});
        }
    }
}

void MidiSurface::forget_shown() {
    for (MidiMapping& mapping : mappings_) mapping.forget_shown();
}

}  // namespace ffdn
