// Which layers one reverb has, and which of them get the input. For the planner's thread.
//
// There is one rule for all that a ringing layer can't take, whether it is a fade, a preset that
// spills over, or too large a jump: a new layer takes the input, and the old one rings out. When
// there are too many, the quietest goes.
#pragma once

#include <optional>
#include <vector>

#include "core/planning/layer_plan.hpp"
#include "core/planning/request.hpp"

namespace ffdn {

class StripPlan {
public:
    StripPlan(ReverbFormat format, const Settings& settings);

    /// Notes what each layer is to become, and designs nothing. `frame` is the audio's clock.
    /// A cue can't wait for an old matrix to drain, so it then gets a new layer.
    void take(const Request& request, std::uint64_t frame, bool is_cue);
    /// A fade that was taken at the frame `from` starts at `to` instead.
    void postpone_fade(std::uint64_t from, std::uint64_t to);
    void elapse(std::size_t frames);

    /// Whether `design` would change anything.
    [[nodiscard]] bool has_work(bool is_silent) const;
    /// Takes each layer as far as its sound allows for now.
    void design(bool is_silent);
    /// For when `design` has failed. The layer that was playing is to become the new sound itself,
    /// which needs less memory.
    void give_up_new_layers();

    /// Of the layers that have been designed.
    [[nodiscard]] StripSetup setup() const;
    [[nodiscard]] const Settings& wanted() const { return sounds_.front().wanted; }
    /// How far it has come.
    [[nodiscard]] const Settings& reached() const { return reached_; }
    /// Whether more setups are due even if nothing is asked.
    [[nodiscard]] bool is_settling() const;

private:
    struct Sound {
        Settings wanted;
        InputFade input{};
        /// It belongs to an earlier preset, so once its input is shut, edits pass it by.
        bool spills = false;
        /// Whether it has had input since its loudness could last be read.
        bool is_fed = true;
        float added_decay_db_per_second = 0;
        /// The last that was wanted which its layer could take without being replaced.
        Settings accepted = wanted;
        /// Empty until it has been designed.
        std::optional<LayerPlan> layer{};

        [[nodiscard]] double loudness() const { return layer ? layer->loudness() : 0; }
    };

    void edit(const Request& request, bool is_cue);
    void start_fade(const Request& request, std::uint64_t frame);
    void even_out_fade();
    void end_fade();
    void replace_layers(bool is_silent, bool is_cue = false);
    void drop_quiet_sounds();

    Structures structures_;
    /// The newest first.
    std::vector<Sound> sounds_;
    Settings reached_;
    std::uint64_t clears_ = 0;
    Transition transition_;
    /// Since the last design, the input has begun or finished moving, or all has been cleared.
    bool has_new_sound_ = false;
    bool has_new_shares_ = false;
};

}  // namespace ffdn
