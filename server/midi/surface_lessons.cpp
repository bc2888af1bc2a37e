// The part of the MidiSurface that keeps the learnt rows: lessons, and clients' changes to them.
#include <algorithm>
#include <utility>

#include "core/parameters/utf8.hpp"
#include "server/common/log.hpp"
#include "server/control/controller.hpp"
#include "server/midi/binding_requests.hpp"
#include "server/midi/surface.hpp"

namespace ffdn {
namespace {

bool names_row(const MidiRequest& forget, const MidiBinding& row, const AddressTree& tree) {
    return is_same_address(row.to, forget.subject, tree) &&
           (forget.arguments.empty() || forget.arguments == row.value);
}

}  // namespace

void MidiSurface::check(const MidiRequest& request) {
    using Asked = MidiRequest::Kind;
    if (request.kind == Asked::forget) return check_forget(request);
    const bool changes_row = request.kind == Asked::mode || request.kind == Asked::range;
    if (!changes_row && request.kind != Asked::remove) return;
    const MidiBinding& row = requested_row(request, mappings());
    if (changes_row) changed_row(row, request, controller_.tree());
}

void MidiSurface::carry_out(const MidiRequest& request) {
    switch (request.kind) {
        case MidiRequest::Kind::learn:
            learning_.emplace(MidiBinding{.to = request.subject, .value = request.arguments},
                              controller_.tree());
            return learn_result_.clear();
        case MidiRequest::Kind::forget: return forget(request);
        case MidiRequest::Kind::cancel:
            if (request.subject.empty() || request.subject == learning()) cancel_lesson();
            return;
        default: return change_row(request);
    }
}

void MidiSurface::change_row(const MidiRequest& request) {
    try {
        const MidiBinding row = requested_row(request, mappings());
        for (auto& [reverb, rows] : learnt_) {
            if (request.kind == MidiRequest::Kind::remove) {
                std::erase(rows, row);
            } else {
                std::ranges::replace(rows, row, changed_row(row, request, controller_.tree()));
            }
        }
        if (request.kind != MidiRequest::Kind::range) end_trial(row.control);
        // The control will be moved next to try the change, and not to be taught again.
        if (learning_ && learning_->wanted().to == row.to) learning_.reset();
        if (!learning_) learn_result_.clear();
        note_learnt_change();
    } catch (const Refusal& refusal) {
        // It was checked, but an earlier message of the same bundle has taken its row away.
        log::warning("a MIDI binding is left as it is: ", refusal.what());
    }
}

/// To forget what nothing is bound to does no harm, but a row of the map would go on working.
void MidiSurface::check_forget(const MidiRequest& request) {
    const AddressTree& tree = controller_.tree();
    if (learning_ && names_row(request, learning_->wanted(), tree)) return;
    bool is_in_map = false;
    for (const MidiMapping& row : mappings()) {
        if (!names_row(request, row.binding(), tree)) continue;
        if (row.is_learnt()) return;
        is_in_map = true;
    }
    if (is_in_map) refuse_row_of_map(request.subject);
}

/// Stops waiting for the address, or else unbinds what was learnt for it.
void MidiSurface::forget(const MidiRequest& request) {
    const auto is_meant = [&](const MidiBinding& row) {
        return names_row(request, row, controller_.tree());
    };
    if (learning_ && is_meant(learning_->wanted())) return cancel_lesson();
    for (auto& [reverb, rows] : learnt_) {
        if (std::erase_if(rows, is_meant) == 0) continue;
        if (!learning_) learn_result_.clear();
        note_learnt_change();
    }
}

std::vector<std::vector<Argument>> MidiSurface::binding_lines(std::size_t reverb) {
    std::vector<std::vector<Argument>> lines;
    for (const MidiMapping& row : mappings()) {
        if (row.target().reverb == reverb) lines.push_back(binding_line(row, controller_));
    }
    return lines;
}

void MidiSurface::report(const std::string& result) {
    if (std::exchange(learn_result_, result) != result) log::info(result);
}

void MidiSurface::cancel_lesson() {
    if (learning_) report(learning() + " has learnt nothing: the wait was cancelled");
    learning_.reset();
}

void MidiSurface::follow_lesson(double seconds) {
    if (!learning_) return;
    const MidiLearning::Verdict verdict = learning_->advance(seconds);
    const std::string subject = learning_->subject();
    if (!verdict.is_over) {
        if (!verdict.reason.empty()) report(subject + " still waits: " + verdict.reason);
        return;
    }
    learning_.reset();
    if (!verdict.row) return report(subject + " has learnt nothing: " + verdict.reason);
    const MidiControl& control = verdict.row->control;
    try {
        bind(*verdict.row);
    } catch (const Refusal& refusal) {
        return report(subject + " has learnt nothing: " + refusal.what());
    }
    end_trial(control);
    if (verdict.row->mode == MidiMode::latching) {
        trials_.emplace_back(control, LatchTrial(verdict.last.is_down(), now_));
    }
    for (MidiMapping& mapping : mappings()) {
        if (mapping.binding().control == control) mapping.overhear(verdict.last);
    }
    report(subject + " has learnt MIDI " + describe(control));
}

/// Throws a Refusal, as when a reload has taken the reverb away during the lesson.
void MidiSurface::bind(MidiBinding row) {
    const AddressTree& tree = controller_.tree();
    const Node* const node = tree.find(row.to);
    if (node != nullptr && node->role == Role::preset && row.mode &&
        row.mode != MidiMode::relative) {
        row.value = {controller_.reverbs()[node->reverb].preset};
    }
    if (row.mode == MidiMode::press) row.mode.reset();
    const std::size_t owner = find_midi_target(row, tree).reverb;

    LearntMidi learnt = learnt_;
    for (auto& [reverb, rows] : learnt) {
        // A range keeps a value within what is safe, so it outlasts another lesson.
        const auto old = std::ranges::find(rows, row.to, &MidiBinding::to);
        if (old != rows.end() && row.value.empty()) row.range = old->range;
        std::erase_if(rows, [&](const MidiBinding& other) { return displaces(row, other, tree); });
    }
    auto& rows = learnt[controller_.reverbs()[owner].name];
    if (rows.size() >= most_midi_bindings) {
        throw Refusal(ErrorCode::limit, "a reverb learns at most " +
                                            std::to_string(most_midi_bindings) + " controls");
    }
    rows.push_back(std::move(row));
    learnt_ = std::move(learnt);
    note_learnt_change();
}

void MidiSurface::end_trial(const MidiControl& control) {
    std::erase_if(trials_, [&](const auto& trial) { return trial.first == control; });
}

/// False if the event is to do nothing.
bool MidiSurface::passes_trial(const MidiEvent& event) {
    const auto trial = std::ranges::find_if(
        trials_, [&](const auto& each) { return comes_from(event, each.first); });
    if (trial == trials_.end()) return true;
    const MidiControl control = trial->first;
    const LatchTrial::Finding finding = trial->second.hear(event, now_);
    if (finding.is_final) trials_.erase(trial);
    for (auto& [reverb, rows] : learnt_) {
        const auto row = std::ranges::find(rows, control, &MidiBinding::control);
        if (row == rows.end()) continue;
        const Node* const node = controller_.tree().find(row->to);
        std::optional<MidiMode> mode;
        if (node != nullptr && node->has_value() && row->value.empty()) mode = MidiMode::toggle;
        if (finding.is_latching) mode = MidiMode::latching;
        if (std::exchange(row->mode, mode) != mode) note_learnt_change();
        return finding.acts;
    }
    // It has been forgotten.
    return true;
}

void MidiSurface::rename_preset(const std::string& name, const std::string& new_name) {
    for (auto& [reverb, rows] : learnt_) {
        for (MidiBinding& row : rows) {
            // The value of `step/preset` is no name, even if a preset is called `1`.
            const Node* const node = controller_.tree().find(row.to);
            if (node == nullptr || node->role != Role::preset || row.value.size() != 1 ||
                fold_case(row.value.front()) != fold_case(name)) {
                continue;
            }
            row.value.front() = new_name;
            note_learnt_change();
        }
    }
}

void MidiSurface::note_learnt_change() {
    learnt_has_changed_ = true;
    mappings_are_stale_ = true;
    ++binding_changes_;
}

bool MidiSurface::take_learnt_change() { return std::exchange(learnt_has_changed_, false); }

}  // namespace ffdn
