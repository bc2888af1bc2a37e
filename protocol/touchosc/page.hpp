// Fills one of a reverb's pages with captioned controls that are bound to its addresses. Not for
// the audio thread.
#pragma once

#include <string>

#include "core/parameters/table.hpp"
#include "protocol/touchosc/layout.hpp"

namespace ffdn::touchosc {

inline constexpr int caption_height = 22;
inline constexpr int read_out_size = 15;

class Page {
public:
    Page(Control& page, const Reverb& reverb) : page_(page), reverb_(reverb) {}

    /// Each takes the frame of the control together with its captions.
    void heading(Frame frame, const std::string& text, Colour colour);
    void read_out(Frame frame, const std::string& address, const std::string& text, Align align,
                  int text_size = read_out_size);
    void selector(Frame frame, const Parameter& parameter, Colour colour);
    void parameter_fader(Frame frame, const Parameter& parameter, Colour colour);
    void band_fader(Frame frame, const Parameter& parameter, std::size_t band, Colour colour);
    void parameter_switch(Frame frame, const Parameter& parameter, Colour colour);
    void trigger(Frame frame, const std::string& name, const std::string& caption, Colour colour);
    /// A trigger that a bouncing finger doesn't fire twice.
    void cue_button(Frame frame, const std::string& address, const std::string& caption,
                    int text_size, Colour colour);
    void progress_bar(Frame frame, const std::string& address, Colour colour);
    void preset_stepper(Frame frame, int steps, const std::string& caption, Colour colour);
    void preset_button(Frame frame, const std::string& preset, Colour colour);
    void meter(Frame frame, const std::string& address, const std::string& caption, double minimum,
               double maximum, Colour colour);
    void lamp(Frame frame, const std::string& address, const std::string& caption, Colour colour);
    void caption(Frame frame, const std::string& text, Align align = Align::centre);

    [[nodiscard]] const Limits& limits() const { return reverb_.limits; }
    /// Its label, which says so if it is locked.
    [[nodiscard]] std::string title(const Parameter& parameter) const;
    /// How many choices the selector offers.
    [[nodiscard]] int choice_count(const Parameter& parameter) const;
    /// `/REVERB/name`
    [[nodiscard]] std::string address(std::string_view name) const;
    /// `/status/REVERB/name`
    [[nodiscard]] std::string status(std::string_view name) const;

private:
    void add(Control control, Binding binding);
    /// A locked parameter's control is grey, and only shows the value.
    void add_for(const Parameter& parameter, Control control, Binding binding);
    void choice_buttons(Frame frame, const Parameter& parameter, Colour colour);
    [[nodiscard]] double value(const Parameter& parameter) const;

    Control& page_;
    const Reverb& reverb_;
};

}  // namespace ffdn::touchosc
