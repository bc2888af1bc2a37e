#include "server/midi/surface.hpp"

#include <algorithm>
#include <utility>

#include "server/common/log.hpp"
#include "server/control/controller.hpp"
#include "server/settings/encoding.hpp"

namespace ffdn {
namespace {

constexpr std::size_t most_awaited_echoes = 4 * most_midi_bindings;

/// A control moves one thing, and a thing has one control. Buttons with different values, such as
/// one for each preset, are different things.
bool displaces(const MidiBinding& learnt, const MidiBinding& other, const AddressTree& tree) {
    const Node* const node = tree.find(learnt.to);
    return overlap(learnt.control, other.control) ||
           (node != nullptr && node == tree.find(other.to) &&
            std::ranges::equal(learnt.value, other.value, {}, fold_case, fold_case));
}

}  // namespace

void MidiSurface::configure(MidiConfiguration configuration, LearntMidi learnt) noexcept {
    configuration_ = std::move(configuration);
    learnt_ = std::move(learnt);
    mappings_are_stale_ = true;
}

std::vector<MidiMapping>& MidiSurface::mappings() {
    if (!mappings_are_stale_) return mappings_;
    const AddressTree& tree = controller_.tree();
    std::vector<MidiMapping> fresh;
    const auto add = [&](const MidiBinding& binding) {
        try {
            const MidiMapping mapping(binding, tree);
            // A row that stays keeps its state, so a pedal that is down is still released.
            const auto old = std::ranges::find_if(mappings_, [&](const MidiMapping& other) {
                return other.target().address == mapping.target().address &&
                       other.target().reverb == mapping.target().reverb &&
                       midi_row_text(other.binding()) == midi_row_text(binding);
            });
            fresh.push_back(old != mappings_.end() ? *old : mapping);
        } catch (const Refusal& refusal) {
            log::warning("MIDI ", describe(binding.control), " is left unbound: ", refusal.what());
        }
    };
    for (const auto& [reverb, bindings] : learnt_) std::ranges::for_each(bindings, add);
    const auto learnt_rows = static_cast<std::ptrdiff_t>(fresh.size());
    for (const MidiBinding& binding : configuration_.map) {
        if (std::none_of(fresh.begin(), fresh.begin() + learnt_rows, [&](const MidiMapping& row) {
                return displaces(row.binding(), binding, tree);
            })) {
            add(binding);
        }
    }
    mappings_ = std::move(fresh);
    mappings_are_stale_ = false;
    return mappings_;
}

void MidiSurface::receive(const MidiEvent& event) {
    if (take_echo(event) || (!is_panic(event) && learning_ && learning_->hear(event))) return;
    bool is_mapped = false;
    for (MidiMapping& mapping : mappings()) {
        if (!comes_from(event, mapping.binding().control)) continue;
        is_mapped = true;
        mapping.play(event, controller_);
    }
    if (!is_mapped && event.kind == MidiEvent::Kind::program) load_program(event);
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

bool MidiSurface::take_echo(const MidiEvent& event) {
    const auto echo = std::ranges::find(echoes_, event, &Echo::event);
    if (echo == echoes_.end()) return false;
    echoes_.erase(echo);
    // To mistake a real release for an echo would leave a switch on for good.
    return event.value != 0 || std::ranges::none_of(mappings(), [&](const MidiMapping& mapping) {
               return mapping.is_held() && comes_from(event, mapping.binding().control);
           });
}

void MidiSurface::load_program(const MidiEvent& event) {
    const ReverbState& reverb = controller_.reverbs().front();
    if (configuration_.channel != 0 && configuration_.channel != event.channel) return;
    if (event.number >= reverb.setlist.size()) return;
    controller_.load_song(0, event.number + 1, [this](const Reply& reply) {
        const bool is_known = std::exchange(program_was_refused_, reply.refusal.has_value());
        if (reply.refusal && !is_known) log::warning("a MIDI program: ", reply.refusal->what());
    });
}

void MidiSurface::advance(double seconds) {
    for (Echo& echo : echoes_) {
        if (!std::exchange(echo.is_new, false)) echo.seconds_left -= seconds;
    }
    std::erase_if(echoes_, [](const Echo& echo) { return echo.seconds_left <= 0; });

    if (!learning_ || !learning_->advance(seconds)) return;
    const MidiLearning lesson = *std::move(learning_);
    learning_.reset();
    const std::optional<MidiBinding> binding = lesson.binding(controller_);
    if (!binding) {
        log::info("no MIDI control has moved, so ", lesson.address(), " has learnt none");
        return;
    }
    bind(*binding);
    for (MidiMapping& mapping : mappings()) {
        for (const MidiEvent& event : lesson.heard()) {
            if (comes_from(event, mapping.binding().control)) mapping.overhear(event);
        }
    }
}

void MidiSurface::bind(const MidiBinding& binding) {
    const AddressTree& tree = controller_.tree();
    LearntMidi learnt = learnt_;
    for (auto& [reverb, bindings] : learnt) {
        std::erase_if(bindings,
                      [&](const MidiBinding& other) { return displaces(binding, other, tree); });
    }
    auto& bindings = learnt[controller_.reverbs()[tree.find(binding.to)->reverb].name];
    if (bindings.size() >= most_midi_bindings) {
        log::warning("a reverb learns at most ", most_midi_bindings, " MIDI controls");
        return;
    }
    bindings.push_back(binding);
    learnt_ = std::move(learnt);
    note_learnt_change();
    log::info(binding.to, " has learnt MIDI ", describe(binding.control));
}

void MidiSurface::learn(const std::string& address) { learning_ = MidiLearning(address); }

void MidiSurface::forget(const std::string& address) {
    if (learning_ && learning_->address() == address) return learning_.reset();
    const AddressTree& tree = controller_.tree();
    for (auto& [reverb, bindings] : learnt_) {
        const auto is_bound_here = [&](const MidiBinding& binding) {
            return tree.find(binding.to) == tree.find(address);
        };
        if (std::erase_if(bindings, is_bound_here) > 0) note_learnt_change();
    }
}

void MidiSurface::rename_preset(const std::string& name, const std::string& new_name) {
    for (auto& [reverb, bindings] : learnt_) {
        for (MidiBinding& binding : bindings) {
            if (!binding.to.ends_with("/preset") || binding.value.size() != 1 ||
                fold_case(binding.value.front()) != fold_case(name)) {
                continue;
            }
            binding.value.front() = new_name;
            note_learnt_change();
        }
    }
}

void MidiSurface::note_learnt_change() {
    learnt_has_changed_ = true;
    mappings_are_stale_ = true;
}

bool MidiSurface::take_learnt_change() { return std::exchange(learnt_has_changed_, false); }

void MidiSurface::send_feedback(const std::function<bool(const MidiEvent&)>& send,
                                double echo_seconds) {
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
