// One lesson: it listens to every control, picks the one that was meant, and works out the row that
// binds it. For the control thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/midi/trace.hpp"

namespace ffdn {

class AddressTree;

class MidiLearning {
public:
    static constexpr double seconds_to_wait = 30;

    struct Verdict {
        bool is_over = false;
        /// A button for `preset` has the mode `press` or `latching`, and still lacks its value.
        std::optional<MidiBinding> row{};
        /// Why there is no row, or none yet.
        std::string reason{};
        /// Where the control was left.
        MidiEvent last{};
    };

    /// `wanted` is a row that lacks its control.
    MidiLearning(MidiBinding wanted, const AddressTree& tree);

    /// The address, and after it the argument of a step.
    [[nodiscard]] std::string subject() const;
    [[nodiscard]] const MidiBinding& wanted() const { return wanted_; }
    /// Whether this is a button's event, in a lesson that no button can end.
    [[nodiscard]] bool passes_over(const MidiEvent& event) const;

    void hear(const MidiEvent& event, bool is_nrpn);
    Verdict advance(double seconds);

private:
    enum class Need : std::uint8_t { position, preset, flip, press };

    MidiTrace& trace_of(const MidiEvent& event, bool is_nrpn);
    void drop_controller(int channel, int number);
    [[nodiscard]] int rank(const MidiTrace& trace) const;
    [[nodiscard]] bool is_settled(const MidiTrace& trace) const;
    [[nodiscard]] Verdict judge(const MidiTrace& trace) const;

    MidiBinding wanted_;
    Need need_ = Need::press;
    double now_ = 0;
    std::vector<MidiTrace> traces_;
    std::optional<MidiEvent> previous_;
};

}  // namespace ffdn
