#include "protocol/touchosc/layout.hpp"

#include <algorithm>
#include <array>

#include "protocol/touchosc/page.hpp"

namespace ffdn::touchosc {
namespace {

// An 11-inch tablet on its side, in points. The app scales it to any other screen.
constexpr int canvas_width = 1180;
constexpr int canvas_height = 820;
constexpr int finger = 44;
constexpr int margin = 12;
constexpr int gap = 6;
constexpr int side_width = 156;

constexpr Colour night{0.06, 0.07, 0.09};
constexpr Colour slate{0.16, 0.18, 0.22};
constexpr Colour grey{0.5, 0.55, 0.62};
constexpr Colour amber{0.85, 0.55, 0.15};
constexpr Colour teal{0.15, 0.65, 0.62};
constexpr Colour blue{0.3, 0.52, 0.9};
constexpr Colour violet{0.62, 0.45, 0.88};
constexpr Colour green{0.3, 0.75, 0.4};
constexpr Colour red{0.88, 0.3, 0.28};

/// Meters and load keep coming while the subscription lives, so a silence means that the daemon
/// was restarted or is not there yet.
constexpr std::string_view subscription_script = R"lua(
local heard, asked, renewed = -math.huge, -math.huge, 0

function onReceiveOSC(message)
  if string.sub(message[1], 1, 8) == '/status/' then heard = getMillis() end
  return false
end

function update()
  local now = getMillis()
  if now - heard > 3000 and now - asked > 3000 then
    asked = now
    sendOSC('/subscribe', receive_port)
  elseif now - renewed > 30000 then
    renewed = now
    sendOSC('/ping')
  end
end
)lua";

// Each of these cuts a strip off the free area, and leaves a space after it.
Frame take_top(Frame& area, int height, int space) {
    const Frame strip{area.x, area.y, area.width, height};
    area.y += height + space;
    area.height -= height + space;
    return strip;
}

Frame take_left(Frame& area, int width, int space) {
    const Frame strip{area.x, area.y, width, area.height};
    area.x += width + space;
    area.width -= width + space;
    return strip;
}

/// The size of each of `count` equal parts with spaces between them.
int share(int length, std::size_t count, int space) {
    return (length + space) / static_cast<int>(count) - space;
}

std::vector<const Parameter*> parameters_of(Kind kind) {
    std::vector<const Parameter*> found;
    for (const Parameter& parameter : parameters()) {
        if (parameter.kind == kind) found.push_back(&parameter);
    }
    return found;
}

/// The parameters that are one stored number, by group.
std::vector<std::vector<const Parameter*>> fader_groups() {
    std::vector<std::vector<const Parameter*>> groups;
    for (const Parameter& parameter : parameters()) {
        const bool is_number = parameter.kind == Kind::real || parameter.kind == Kind::integer ||
                               parameter.kind == Kind::power_of_two;
        if (!is_number || !parameter.is_stored()) continue;
        if (groups.empty() || groups.back().front()->group != parameter.group)
            groups.emplace_back();
        groups.back().push_back(&parameter);
    }
    return groups;
}

void add_selectors(Page& page, Frame& area) {
    Frame row = take_top(area, caption_height + finger, gap);
    const auto selectors = parameters_of(Kind::choice);
    int steps = 0;
    for (const Parameter* parameter : selectors) steps += page.choice_count(*parameter);
    const int spaces = 2 * margin * (static_cast<int>(selectors.size()) - 1);
    const int step_width = (row.width - spaces) / std::max(steps, 1);
    for (const Parameter* parameter : selectors) {
        const int width = step_width * page.choice_count(*parameter);
        page.selector(take_left(row, width, 2 * margin), *parameter, amber);
    }
}

void add_presets(Page& page, Frame& area, const std::vector<std::string>& presets,
                 const std::string& current) {
    constexpr std::size_t columns = 10;
    Frame title = take_top(area, caption_height, 0);
    page.heading(take_left(title, 64, 0), "Preset", grey);
    page.read_out(title, page.address("text/preset"), current, Align::left);
    Frame row;
    for (std::size_t index = 0; index < std::min(presets.size(), most_preset_buttons); ++index) {
        if (index % columns == 0) row = take_top(area, finger, gap);
        page.preset_button(take_left(row, share(area.width, columns, gap), gap), presets[index],
                           grey);
    }
}

void add_faders(Page& page, Frame area) {
    constexpr std::array colours{amber, teal, blue, violet};
    constexpr std::size_t per_row = 2;
    const auto groups = fader_groups();
    const int height = share(area.height, (groups.size() + per_row - 1) / per_row, gap);
    std::size_t columns = 1;
    for (const auto& members : groups) columns = std::max(columns, members.size());
    Frame row;
    for (std::size_t index = 0; index < groups.size(); ++index) {
        if (index % per_row == 0) row = take_top(area, height, gap);
        const Colour colour = colours[index % colours.size()];
        Frame panel = take_left(row, share(area.width, per_row, margin), margin);
        page.heading(take_top(panel, caption_height, 0), std::string(groups[index].front()->group),
                     colour);
        const int width = share(panel.width, columns, 0);
        for (const Parameter* parameter : groups[index]) {
            page.parameter_fader(take_left(panel, width, 0), *parameter, colour);
        }
    }
}

void add_meters(Page& page, Frame area) {
    constexpr double lowest_level_db = -60;
    for (const auto& [caption, address] :
         {std::pair{"Audio", "/status/audio"}, std::pair{"Dropouts", "/status/xruns"}}) {
        Frame row = take_top(area, caption_height, 0);
        page.caption(take_left(row, area.width / 2, 0), caption, Align::left);
        page.read_out(row, address, "-", Align::right);
    }
    Frame bars = take_top(area, area.height - caption_height - gap, gap);
    const int width = share(bars.width, 3, 0);
    page.meter(take_left(bars, width, 0), page.status("level_in"), "In", lowest_level_db, 0, green);
    page.meter(take_left(bars, width, 0), page.status("level_out"), "Out", lowest_level_db, 0,
               green);
    page.meter(take_left(bars, width, 0), "/status/load", "Load", 0, 1, grey);
    page.lamp(area, page.status("limited"), "Limiting", red);
}

void add_side_panel(Page& page, Frame area) {
    const auto switches = parameters_of(Kind::toggle);
    const int buttons = static_cast<int>(switches.size()) + 2;
    add_meters(page, take_top(area, area.height - buttons * (finger + gap) - gap, 2 * gap));
    for (const Parameter* parameter : switches) {
        page.parameter_switch(take_top(area, finger, gap), *parameter, blue);
    }
    page.trigger(take_top(area, finger, gap), "clear", "Clear", red);
    page.trigger(take_top(area, finger, gap), "impulse", "Impulse", grey);
}

Control reverb_page(const Reverb& reverb, const std::vector<std::string>& presets) {
    const Frame frame{0, finger, canvas_width, canvas_height - finger};
    Control result = page(reverb.name, frame, slate, {0.28, 0.32, 0.4});
    Page filling(result, reverb);
    Frame area{margin, gap, frame.width - 2 * margin, frame.height - gap - margin};
    add_selectors(filling, area);
    add_presets(filling, area, presets, reverb.preset);
    add_faders(filling, take_left(area, area.width - side_width - margin, margin));
    add_side_panel(filling, area);
    return result;
}

}  // namespace

Control tablet_layout(const std::vector<Reverb>& reverbs, const std::vector<std::string>& presets,
                      std::uint16_t receive_port) {
    const Frame canvas{0, 0, canvas_width, canvas_height};
    Control pages = pager("reverbs", canvas, night, finger);
    for (const Reverb& reverb : reverbs) pages.children.push_back(reverb_page(reverb, presets));

    Control root = group("ffdnd", canvas, night);
    root.properties["script"] =
        "local receive_port = " + std::to_string(receive_port) + std::string(subscription_script);
    root.children.push_back(std::move(pages));
    return root;
}

}  // namespace ffdn::touchosc
