#include "protocol/touchosc/control.hpp"

#include "core/parameters/text.hpp"

namespace ffdn::touchosc {
namespace {

// The app's enumerations.
constexpr int north = 0;
constexpr int east = 1;
constexpr int full_outline = 0;
constexpr int rectangle = 1;
constexpr int momentary = 0;
constexpr int toggle_on_press = 2;

constexpr int tab_text_size = 16;

/// `own` adds to the properties that every control has, or overrides them.
Control control(const std::string& type, const std::string& name, Frame frame, Colour colour,
                std::map<std::string, Property> own) {
    own.insert({
        {"background", true},
        {"color", colour},
        {"cornerRadius", 4.0},
        {"frame", frame},
        {"grabFocus", true},
        {"interactive", true},
        {"locked", false},
        {"name", name},
        {"orientation", north},
        {"outline", true},
        {"outlineStyle", full_outline},
        {"pointerPriority", 0},
        {"shape", rectangle},
        {"visible", true},
    });
    return {type, std::move(own), {{"touch", "false"}}};
}

Control button(const std::string& name, Frame frame, Colour colour, int type, bool on) {
    Control result = control(
        "BUTTON", name, frame, colour,
        {{"buttonType", type}, {"press", true}, {"release", true}, {"valuePosition", false}});
    result.values["x"] = on ? "1" : "0";
    return result;
}

}  // namespace

Control group(const std::string& name, Frame frame, Colour colour) {
    return control("GROUP", name, frame, colour,
                   {{"grabFocus", false}, {"interactive", false}, {"outline", false}});
}

Control label(const std::string& name, Frame frame, const std::string& text, Colour colour,
              int text_size, Align align) {
    Control result = control("LABEL", name, frame, clear,
                             {
                                 {"background", false},
                                 {"font", 0},
                                 {"interactive", false},
                                 {"outline", false},
                                 {"textAlignH", static_cast<int>(align)},
                                 {"textAlignV", static_cast<int>(Align::centre)},
                                 {"textClip", true},
                                 {"textColor", colour},
                                 {"textLength", 0},
                                 {"textSize", text_size},
                             });
    result.values["text"] = text;
    return result;
}

Control fader(const std::string& name, Frame frame, Colour colour, double position) {
    Control result = control("FADER", name, frame, colour,
                             {
                                 {"bar", true},
                                 {"barDisplay", 0},
                                 {"cursor", true},
                                 {"cursorDisplay", 0},
                                 {"grid", false},
                                 {"gridSteps", 13},
                                 {"orientation", frame.width > frame.height ? east : north},
                                 {"response", 0},
                                 {"responseFactor", 100},
                             });
    result.values["x"] = format_number(rounded(position, 8));
    return result;
}

Control push_button(const std::string& name, Frame frame, Colour colour) {
    return button(name, frame, colour, momentary, false);
}

Control toggle_button(const std::string& name, Frame frame, Colour colour, bool on) {
    return button(name, frame, colour, toggle_on_press, on);
}

Control radio_row(const std::string& name, Frame frame, Colour colour, int steps, int chosen) {
    Control result = control("RADIO", name, frame, colour,
                             {{"orientation", east}, {"radioType", 0}, {"steps", steps}});
    result.values["x"] = std::to_string(chosen);
    return result;
}

Control pager(const std::string& name, Frame frame, Colour colour, int tab_height) {
    Control result = control("PAGER", name, frame, colour,
                             {
                                 {"grabFocus", false},
                                 {"outline", false},
                                 {"tabLabels", true},
                                 {"tabbar", true},
                                 {"tabbarDoubleTap", false},
                                 {"tabbarSize", tab_height},
                                 {"textSizeOff", tab_text_size},
                                 {"textSizeOn", tab_text_size},
                             });
    result.values["page"] = "0";
    return result;
}

Control page(const std::string& name, Frame frame, Colour tab_off, Colour tab_on) {
    Control result = group(name, frame, clear);
    result.properties.insert({
        {"tabColorOff", tab_off},
        {"tabColorOn", tab_on},
        {"tabLabel", name},
        {"textColorOff", white},
        {"textColorOn", white},
    });
    return result;
}

}  // namespace ffdn::touchosc
