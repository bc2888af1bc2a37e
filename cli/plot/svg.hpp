// The few SVG elements that the plots are made of. Coordinates are pixels from the top left.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ffdn {

struct Place {
    double x;
    double y;
};

struct Box {
    double left;
    double top;
    double width;
    double height;

    [[nodiscard]] double right() const { return left + width; }
    [[nodiscard]] double bottom() const { return top + height; }
};

struct Pen {
    std::string_view colour;
    double width = 1;
    bool dashed = false;
};

class Path {
public:
    Path& move_to(Place place);
    Path& line_to(Place place);
    [[nodiscard]] const std::string& data() const { return data_; }

private:
    std::string data_;
};

enum class Anchor : std::uint8_t { start, middle, end };

struct Font {
    Anchor anchor = Anchor::start;
    double size = 12;
    bool bold = false;
    /// Reads from bottom to top.
    bool upright = false;
};

class Svg {
public:
    /// A white page with a title, which also names the picture to a screen reader.
    Svg(double width, double height, std::string_view title);

    /// Ends are round, so a line of no length is a dot.
    void stroke(const Path& path, const Pen& pen);
    void line(Place from, Place to, const Pen& pen);
    void frame(const Box& box, const Pen& pen);
    void text(Place place, std::string_view words, const Font& font = {});

    [[nodiscard]] std::string finish() const { return markup_ + "</svg>\n"; }

private:
    std::string markup_;
};

}  // namespace ffdn
