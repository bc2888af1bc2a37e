#include "protocol/touchosc/page.hpp"

#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"

namespace ffdn::touchosc {
namespace {

constexpr Colour pale{0.86, 0.88, 0.9};
constexpr Colour locked_grey{0.4, 0.42, 0.46};
constexpr int caption_size = 12;

/// To return true keeps the button from sending its message.
constexpr std::string_view second_press_script = R"lua(
local fired = -math.huge

function onValueChanged(key)
  if key ~= 'x' or self.values.x == 0 then return false end
  if getMillis() - fired < 400 then return true end
  fired = getMillis()
  return false
end
)lua";

std::string last_part(const std::string& address) { return address.substr(address.rfind('/') + 1); }

Frame top_strip(Frame frame) { return {frame.x, frame.y, frame.width, caption_height}; }

Frame bottom_strip(Frame frame) {
    return {frame.x, frame.y + frame.height - caption_height, frame.width, caption_height};
}

/// What is left for a fader between its two captions.
Frame travel_in(Frame frame) {
    const int inset_by = frame.width / 6;
    return {frame.x + inset_by, frame.y + caption_height, frame.width - 2 * inset_by,
            frame.height - 2 * caption_height};
}

}  // namespace

std::string Page::address(std::string_view name) const {
    return "/" + reverb_.name + "/" + std::string(name);
}

std::string Page::status(std::string_view name) const { return "/status" + address(name); }

std::string Page::title(const Parameter& parameter) const {
    return std::string(parameter.label) + (limits().is_read_only(parameter) ? ", locked" : "");
}

int Page::choice_count(const Parameter& parameter) const {
    if (limits().narrows(parameter)) return static_cast<int>(limits().of(parameter).steps().size());
    // A radio sends its index, so only the last choice can be left off. Where one stays that can't
    // be used, the daemon refuses it and puts the radio back.
    const std::string_view last = parameter.choices.back().name;
    const bool refused =
        (last == "custom" && !reverb_.has_custom) || (last == "recorded" && !reverb_.has_recording);
    return static_cast<int>(parameter.choices.size()) - (refused ? 1 : 0);
}

double Page::value(const Parameter& parameter) const {
    return std::get<double>(get_value(parameter, reverb_.settings));
}

void Page::add(Control control, Binding binding) {
    control.properties["interactive"] = binding.send;
    control.bindings.push_back(std::move(binding));
    page_.children.push_back(std::move(control));
}

void Page::add_for(const Parameter& parameter, Control control, Binding binding) {
    binding.send = !limits().is_read_only(parameter);
    if (!binding.send) control.properties["color"] = locked_grey;
    add(std::move(control), std::move(binding));
}

void Page::caption(Frame frame, const std::string& text, Align align) {
    page_.children.push_back(label("caption", frame, text, pale, caption_size, align));
}

void Page::heading(Frame frame, const std::string& text, Colour colour) {
    page_.children.push_back(label("heading", frame, text, colour, read_out_size, Align::left));
}

void Page::read_out(Frame frame, const std::string& address, const std::string& text, Align align,
                    int text_size) {
    add(label(last_part(address) + "_text", frame, text, white, text_size, align),
        {.address = address, .send = false, .value = "text", .conversion = "STRING"});
}

/// A radio can't pass over an index, so each of the choices that a limit leaves sends its name.
void Page::choice_buttons(Frame frame, const Parameter& parameter, Colour colour) {
    const std::string name(parameter.name);
    const int width = frame.width / choice_count(parameter);
    heading({frame.x, frame.y, width, caption_height}, title(parameter), colour);
    read_out({frame.x + width, frame.y, width, caption_height}, address("text/" + name),
             format_value(parameter, value(parameter)), Align::left);
    Frame key{frame.x, frame.y + caption_height, width, frame.height - caption_height};
    for (const double step : limits().of(parameter).steps()) {
        const std::string choice = format_value(parameter, step);
        add(push_button(choice, key, colour), {.address = address(name),
                                               .receive = false,
                                               .condition = "RISE",
                                               .constant = true,
                                               .value = choice,
                                               .conversion = "STRING"});
        caption(key, choice);
        key.x += width;
    }
}

void Page::selector(Frame frame, const Parameter& parameter, Colour colour) {
    if (limits().narrows(parameter)) return choice_buttons(frame, parameter, colour);
    const std::string name(parameter.name);
    const int steps = choice_count(parameter);
    const int step_width = frame.width / steps;
    const Frame row{frame.x, frame.y + caption_height, step_width * steps,
                    frame.height - caption_height};
    heading(top_strip(frame), std::string(parameter.label), colour);
    add(radio_row(name, row, colour, steps, static_cast<int>(value(parameter))),
        {.address = address("norm/" + name), .conversion = "INTEGER"});
    for (int step = 0; step < steps; ++step) {
        caption({row.x + step * step_width, row.y, step_width, row.height},
                std::string(parameter.choices[step].name));
    }
}

void Page::parameter_fader(Frame frame, const Parameter& parameter, Colour colour) {
    const std::string name(parameter.name);
    caption(top_strip(frame), title(parameter));
    add_for(parameter,
            fader(name, travel_in(frame), colour, limits().of(parameter).to_norm(value(parameter))),
            {.address = address("norm/" + name)});
    read_out(bottom_strip(frame), address("text/" + name),
             display_value(parameter, value(parameter)), Align::centre);
}

void Page::band_fader(Frame frame, const Parameter& parameter, std::size_t band, Colour colour) {
    // `decay_bands` has `decay_band_1` and so on, which take the value itself.
    const std::string name = std::string(parameter.name.substr(0, parameter.name.size() - 1)) +
                             "_" + std::to_string(band + 1);
    const double now = std::get<Bands>(get_value(parameter, reverb_.settings))[band];
    const Limit travel = limits().of(parameter, band).travel();
    const double position = (now - travel.low) / (travel.high - travel.low);
    const auto hz = static_cast<int>(band_hz(static_cast<double>(band)));
    caption(top_strip(frame),
            hz < 1000 ? std::to_string(hz) + " Hz" : std::to_string(hz / 1000) + " kHz");
    frame.height += caption_height;  // It has no read-out.
    add_for(parameter, fader(name, travel_in(frame), colour, position),
            {.address = address(name), .minimum = travel.low, .maximum = travel.high});
}

void Page::parameter_switch(Frame frame, const Parameter& parameter, Colour colour) {
    const std::string name(parameter.name);
    add_for(parameter, toggle_button(name, frame, colour, value(parameter) != 0),
            {.address = address("norm/" + name)});
    caption(frame, title(parameter));
}

void Page::trigger(Frame frame, const std::string& name, const std::string& caption,
                   Colour colour) {
    add(push_button(name, frame, colour),
        {.address = address(name), .receive = false, .condition = "RISE"});
    this->caption(frame, caption);
}

void Page::cue_button(Frame frame, const std::string& address, const std::string& caption,
                      int text_size, Colour colour) {
    Control button = push_button(caption, frame, colour);
    button.properties["script"] = std::string(second_press_script);
    add(std::move(button), {.address = address, .receive = false, .condition = "RISE"});
    page_.children.push_back(label("caption", frame, caption, white, text_size));
}

void Page::progress_bar(Frame frame, const std::string& address, Colour colour) {
    Control bar = fader(last_part(address), frame, colour, 0);
    bar.properties["cursor"] = false;
    add(std::move(bar), {.address = address, .send = false});
}

void Page::preset_stepper(Frame frame, int steps, const std::string& caption, Colour colour) {
    add(push_button(caption, frame, colour), {.address = address("step/preset"),
                                              .receive = false,
                                              .condition = "RISE",
                                              .constant = true,
                                              .value = std::to_string(steps),
                                              .conversion = "INTEGER"});
    this->caption(frame, caption);
}

void Page::preset_button(Frame frame, const std::string& preset, Colour colour) {
    add(push_button("preset " + preset, frame, colour), {.address = address("preset"),
                                                         .receive = false,
                                                         .condition = "RISE",
                                                         .constant = true,
                                                         .value = preset,
                                                         .conversion = "STRING"});
    caption(frame, preset);
}

void Page::meter(Frame frame, const std::string& address, const std::string& caption,
                 double minimum, double maximum, Colour colour) {
    const int inset_by = frame.width / 4;
    Control bar = fader(last_part(address),
                        {frame.x + inset_by, frame.y + caption_height, frame.width - 2 * inset_by,
                         frame.height - caption_height},
                        colour, 0);
    bar.properties["cursor"] = false;
    this->caption(top_strip(frame), caption);
    add(bar, {.address = address, .send = false, .minimum = minimum, .maximum = maximum});
}

void Page::lamp(Frame frame, const std::string& address, const std::string& caption,
                Colour colour) {
    add(toggle_button(last_part(address), frame, colour, false),
        {.address = address, .send = false});
    this->caption(frame, caption);
}

}  // namespace ffdn::touchosc
