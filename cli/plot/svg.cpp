#include "cli/plot/svg.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

std::string number(double pixels) { return format_number(std::round(pixels * 10) / 10); }

std::string pair(Place place) { return number(place.x) + " " + number(place.y); }

std::string attribute(const std::string& name, std::string_view value) {
    return " " + name + "=\"" + std::string(value) + "\"";
}

std::string escaped(std::string_view words) {
    std::string text;
    for (const char letter : printable(words)) {
        switch (letter) {
            case '&': text += "&amp;"; break;
            case '<': text += "&lt;"; break;
            case '>': text += "&gt;"; break;
            default: text += letter;
        }
    }
    return text;
}

}  // namespace

Path& Path::move_to(Place place) {
    data_ += "M" + pair(place);
    return *this;
}

Path& Path::line_to(Place place) {
    data_ += "L" + pair(place);
    return *this;
}

Svg::Svg(double width, double height, std::string_view title) {
    const std::string size =
        attribute("width", number(width)) + attribute("height", number(height));
    markup_ = R"(<svg xmlns="http://www.w3.org/2000/svg" role="img")" + size +
              attribute("viewBox", "0 0 " + pair({width, height})) +
              R"( font-family="Helvetica, Arial, sans-serif" fill="#222")" +
              R"( stroke-linecap="round" stroke-linejoin="round">)" + "\n<title>" + escaped(title) +
              "</title>\n<rect fill=\"#fff\"" + size + "/>\n";
    // A long title shrinks to fit.
    const double fitting = 1.6 * (width - 40) / static_cast<double>(title.size() + 1);
    text({20, 30}, title, {.size = std::min(17.0, fitting), .bold = true});
}

void Svg::stroke(const Path& path, const Pen& pen) {
    if (path.data().empty()) return;
    markup_ += "<path fill=\"none\"" + attribute("stroke", pen.colour) +
               attribute("stroke-width", number(pen.width)) +
               (pen.dashed ? attribute("stroke-dasharray", "5 5") : "") +
               attribute("d", path.data()) + "/>\n";
}

void Svg::line(Place from, Place to, const Pen& pen) {
    stroke(Path().move_to(from).line_to(to), pen);
}

void Svg::frame(const Box& box, const Pen& pen) {
    Path path;
    path.move_to({box.left, box.top}).line_to({box.right(), box.top});
    path.line_to({box.right(), box.bottom()}).line_to({box.left, box.bottom()});
    stroke(path.line_to({box.left, box.top}), pen);
}

void Svg::text(Place place, std::string_view words, const Font& font) {
    constexpr std::array anchors{"start", "middle", "end"};
    markup_ += "<text" + attribute("x", number(place.x)) + attribute("y", number(place.y)) +
               attribute("font-size", number(font.size)) +
               attribute("text-anchor", anchors.at(static_cast<std::size_t>(font.anchor)));
    if (font.bold) markup_ += attribute("font-weight", "bold");
    if (font.upright) markup_ += attribute("transform", "rotate(-90 " + pair(place) + ")");
    markup_ += ">" + escaped(words) + "</text>\n";
}

}  // namespace ffdn
