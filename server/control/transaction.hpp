// Works out what some messages would do, on copies of the settings, so that a refusal leaves
// nothing half-applied. For the control thread.
#pragma once

#include <map>
#include <variant>
#include <vector>

#include "server/common/event_log.hpp"
#include "server/control/controller.hpp"

namespace ffdn {

class Transaction {
public:
    struct NewSettings {
        Settings settings;
        Arrival arrival;
    };
    /// What the engine is to be told.
    struct EngineStep {
        std::size_t reverb;
        std::variant<Trigger, NewSettings> change;
    };

    struct Deed {
        EventKind kind;
        std::string outcome;
    };

    Transaction(const Controller& controller, Dialect dialect)
        : controller_(controller), dialect_(dialect) {}

    /// Throws a Refusal, after which the transaction is to be dropped.
    void add(const Message& message);
    /// Loads the preset at this place of the reverb's set list. Throws as `add` does.
    void add_song(std::size_t reverb, std::size_t place);

    /// By reverb; only those that a message wrote to.
    std::map<std::size_t, ReverbState> states;
    /// In the order of the messages. Edits of a reverb in a row are one step.
    std::vector<EngineStep> engine_steps;
    std::vector<PresetChange> preset_changes;
    std::vector<MidiRequest> midi_requests;
    /// Empty unless a message wrote to them.
    std::optional<SceneState> changed_scenes;
    /// That of the last command that changed the list of scenes, whose reply waits for the disk.
    std::string scene_edit_address;
    /// What a recall had to leave out.
    std::vector<std::string> scene_misfits;
    /// Whether its engine steps hold a recall, and so start together.
    bool is_cue = false;
    /// Each `panic` and `resume`, for the log of events.
    std::vector<Deed> deeds;
    bool sync = false;
    std::vector<Message> answers;

private:
    /// In units of the budget.
    static constexpr std::size_t cost_of_value = 50;

    void add_pattern(const Message& message);
    /// For a pattern in the reverb's place of a fade. Returns false if the message is none.
    bool add_fade_pattern(const Message& message);
    void add_exact(const Node& node, const Message& message);
    void fire(const Node& trigger);
    void query(const Node& node);
    void list_events(const Node& command);
    void write(const Node& node, const Message& message);
    void write_norm(const Node& node, const Message& message);
    void write_band(const Node& node, const Message& message);
    void write_clamped(const Node& node, const Value& sent);
    void write_value(const Node& node, const Value& value, bool corrected);
    /// The settings with this value, or with the nearest that the limits allow. Text is refused.
    [[nodiscard]] Settings limited_with(const Node& node, const Value& value,
                                        bool& corrected) const;
    /// Call once a message has made its whole change to a reverb. It holds that to the limits.
    void request(std::size_t reverb, Arrival arrival = {});
    void answer(Message message);
    void spend(std::size_t work);
    [[nodiscard]] bool repeats_value(const Node& node, const Message& message) const;
    [[nodiscard]] const ReverbState& state(std::size_t reverb) const;
    ReverbState& changed_state(std::size_t reverb);

    // In stage_commands.cpp.
    /// `name` is the last part of the address, or the word that stood for it.
    void add_targeted(const Node& command, std::string_view name, const Message& message);
    [[nodiscard]] const Node& target_of(const Node& command, std::string_view name) const;
    [[noreturn]] static void refuse_target(const Node& command, const Node& target,
                                           const std::string& takes);
    void fade(const Node& command, const Node& target, Message message);
    /// Text is refused a time out of range.
    [[nodiscard]] double fade_time(double asked) const;
    void step(const Node& command, const Node& target, const Message& message);
    void undo(std::size_t reverb);
    void panic();
    void resume();

    // In midi_commands.cpp.
    void add_lesson(const Node& command, std::string name, Message message);
    void list_bindings(const Node& command);
    void add_binding_command(const Node& command, std::string_view name, const Message& message);
    void add_midi_request(MidiRequest request);

    // In preset_commands.cpp.
    void load_sound(std::size_t reverb, const EarlierSound& sound);
    void load_preset(std::size_t reverb, const NamedSettings& preset);
    /// The preset's next entry in the reverb's set list, from this place on.
    std::size_t place_in_set_list(std::size_t reverb, std::size_t from, const std::string& preset);
    void step_preset(std::size_t reverb, std::ptrdiff_t steps);
    void save_preset(const Node& node, const Message& message);
    void add_preset_command(std::string_view name, const Message& message);

    // In scene_commands.cpp.
    struct NameAndTime {
        std::string name;
        std::optional<double> seconds;
    };
    [[nodiscard]] const SceneState& scenes() const;
    SceneState& scenes_to_change();
    std::shared_ptr<const SceneContent> present_content();
    [[nodiscard]] NameAndTime name_and_time(Message message, const std::string& command) const;
    void add_scene(const Node& node, const Message& message);
    void step_scene(const Node& trigger);
    void recall_scene(std::size_t place, std::optional<double> seconds);
    void undo_recall();
    void recall(const SceneContent& content, SceneList::Position position, double seconds);
    void recall_reverb(std::size_t reverb, const SceneReverb& part, double seconds);
    void list_scenes(const Node& command);
    void add_scene_command(std::string_view name, const Message& message);
    void save_scene(const Message& message);
    void edit_scenes(const Node& node, const Message& message);
    [[nodiscard]] std::size_t new_place(const Argument& argument, std::size_t count) const;

    const Controller& controller_;
    Dialect dialect_;
    /// Keeps the dearest packet to a few milliseconds. A unit is one letter of a pattern tried on
    /// one name.
    std::size_t budget_ = 200'000;
};

}  // namespace ffdn
