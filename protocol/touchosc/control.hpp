// The controls of a TouchOSC document as plain data, each with all the properties that the app's
// own editor writes. Not for the audio thread.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace ffdn::touchosc {

/// In points from the parent's top left corner.
struct Frame {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
};

struct Colour {
    double red = 0;
    double green = 0;
    double blue = 0;
    double alpha = 1;
};

using Property = std::variant<bool, int, double, std::string, Frame, Colour>;

/// An OSC message with one argument.
struct Binding {
    std::string address;
    bool send = true;
    bool receive = true;
    /// `ANY` change of the control's value sends it, or only a `RISE`.
    std::string condition = "ANY";
    /// Whether `value` is the argument itself, or the key of one of the control's values.
    bool constant = false;
    std::string value = "x";
    /// `FLOAT`, `INTEGER` or `STRING`.
    std::string conversion = "FLOAT";
    /// What the control's 0 and 1 stand for.
    double minimum = 0;
    double maximum = 1;
};

struct Control {
    std::string type;
    std::map<std::string, Property> properties{};
    /// Each value's default.
    std::map<std::string, std::string> values{};
    std::vector<Binding> bindings{};
    /// Later ones draw on top.
    std::vector<Control> children{};
};

inline constexpr Colour clear{0, 0, 0, 0};
inline constexpr Colour white{1, 1, 1};

enum class Align : std::uint8_t { left = 1, centre = 2, right = 3 };

Control group(const std::string& name, Frame frame, Colour colour);
Control label(const std::string& name, Frame frame, const std::string& text, Colour colour,
              int text_size, Align align = Align::centre);
/// Upright, or sideways if the frame is wider than it is high.
Control fader(const std::string& name, Frame frame, Colour colour, double position);
Control push_button(const std::string& name, Frame frame, Colour colour);
Control toggle_button(const std::string& name, Frame frame, Colour colour, bool on);
Control radio_row(const std::string& name, Frame frame, Colour colour, int steps, int chosen);
Control pager(const std::string& name, Frame frame, Colour colour, int tab_height);
/// A child for a pager.
Control page(const std::string& name, Frame frame, Colour tab_off, Colour tab_on);

}  // namespace ffdn::touchosc
