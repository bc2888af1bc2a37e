#include "protocol/touchosc/layout.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "core/parameters/text.hpp"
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
constexpr int widest_fader = 140;
constexpr int choice_width = 116;

constexpr Colour night{0.06, 0.07, 0.09};
constexpr Colour slate{0.16, 0.18, 0.22};
constexpr Colour steel{0.28, 0.32, 0.4};
constexpr Colour grey{0.5, 0.55, 0.62};
constexpr Colour amber{0.85, 0.55, 0.15};
constexpr Colour teal{0.15, 0.65, 0.62};
constexpr Colour blue{0.3, 0.52, 0.9};
constexpr Colour violet{0.62, 0.45, 0.88};
constexpr Colour green{0.3, 0.75, 0.4};
constexpr Colour red{0.88, 0.3, 0.28};

/// Meters and load keep coming while the subscription lives, so a silence means that the daemon
/// was restarted or is not there yet. No control has TouchOSC's feedback flag on, hence `no_echo`.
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
    sendOSC({'/subscribe', {{tag = 'i', value = receive_port}, {tag = 's', value = 'no_echo'}}})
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

using Members = std::vector<const Parameter*>;

template <class Predicate>
Members those_of(const Members& members, Predicate wanted) {
    Members found;
    std::ranges::copy_if(members, std::back_inserter(found),
                         [&](const Parameter* parameter) { return wanted(*parameter); });
    return found;
}

Members of_kind(const Members& members, Kind kind) {
    return those_of(members, [&](const Parameter& parameter) { return parameter.kind == kind; });
}

Members stored_parameters() {
    Members stored;
    for (const Parameter& parameter : parameters()) {
        if (parameter.is_stored()) stored.push_back(&parameter);
    }
    return stored;
}

bool is_one_number(const Parameter& parameter) {
    return parameter.kind == Kind::real || parameter.kind == Kind::integer ||
           parameter.kind == Kind::power_of_two;
}

/// What the first tab and the side panel leave, by group. No parameter has two controls, since the
/// daemon doesn't echo a value to the client that set it.
std::vector<Members> tab_groups() {
    std::vector<Members> groups;
    for (const Parameter* parameter : stored_parameters()) {
        if (parameter->kind == Kind::toggle ||
            (parameter->is_everyday && is_one_number(*parameter)))
            continue;
        if (groups.empty() || groups.back().front()->group != parameter->group) {
            groups.emplace_back();
        }
        groups.back().push_back(parameter);
    }
    return groups;
}

void add_preset_bar(Page& page, Frame row, const std::string& current) {
    constexpr int key_width = 110;
    page.preset_stepper(take_left(row, key_width, gap), -1, "Previous", amber);
    page.preset_stepper(take_left(row, key_width, margin), 1, "Next", amber);
    page.read_out(take_left(row, row.width - 2 * key_width - 2 * gap, gap),
                  page.address("text/preset"), current, Align::left);
    page.lamp(take_left(row, key_width, gap), page.status("edited"), "Edited", amber);
    page.trigger(row, "undo", "Undo", grey);
}

void add_presets(Page& page, Frame& area, const std::vector<std::string>& presets) {
    constexpr std::size_t columns = 7;
    Frame row;
    for (std::size_t index = 0; index < std::min(presets.size(), most_preset_buttons); ++index) {
        if (index % columns == 0) row = take_top(area, finger, gap);
        page.preset_button(take_left(row, share(area.width, columns, gap), gap), presets[index],
                           grey);
    }
}

void add_faders(Page& page, Frame row, const Members& numbers, Colour colour) {
    const int width = std::min(share(row.width, numbers.size(), 0), widest_fader);
    for (const Parameter* parameter : numbers) {
        page.parameter_fader(take_left(row, width, 0), *parameter, colour);
    }
}

void add_bands(Page& page, Frame row, const Parameter& parameter, Colour colour) {
    const Limit travel = page.limits().of(parameter).travel();
    const std::string title = page.title(parameter) + ", " + format_number(travel.low) + " to " +
                              format_number(travel.high) + " " + std::string(parameter.unit);
    page.heading(take_top(row, caption_height, 0), title, colour);
    const int width = share(row.width, band_count, 0);
    for (std::size_t band = 0; band < band_count; ++band) {
        page.band_fader(take_left(row, width, 0), parameter, band, colour);
    }
}

void add_group(Page& page, Frame area, const Members& members, Colour colour) {
    for (const Parameter* parameter : of_kind(members, Kind::choice)) {
        const int choices = page.choice_count(*parameter);
        if (choices < 2) continue;
        Frame row = take_top(area, caption_height + finger, gap);
        row.width = std::min(row.width, choices * choice_width);
        page.selector(row, *parameter, colour);
    }
    const Members numbers = those_of(members, is_one_number);
    const Members bands = of_kind(members, Kind::bands);
    const int height = share(area.height, bands.size() + 1, gap);
    if (!numbers.empty()) add_faders(page, take_top(area, height, gap), numbers, colour);
    for (const Parameter* parameter : bands) {
        add_bands(page, take_top(area, height, gap), *parameter, colour);
    }
}

/// A tab to play on, and one for each group.
Control sections(Frame frame, const Reverb& reverb, const std::vector<std::string>& presets) {
    constexpr std::array colours{teal, blue, violet};
    const Frame below_tabs{0, finger, frame.width, frame.height - finger};
    const Frame area{0, margin, below_tabs.width, below_tabs.height - margin};
    Control tabs = pager("sections", frame, night, finger);

    Page play(tabs.children.emplace_back(page("Play", below_tabs, slate, steel)), reverb);
    Frame rest = area;
    add_presets(play, rest, presets);
    add_faders(play, rest,
               those_of(those_of(stored_parameters(), is_one_number),
                        [](const Parameter& parameter) { return parameter.is_everyday; }),
               amber);

    for (const Members& members : tab_groups()) {
        const std::string title(members.front()->group);
        Page filling(tabs.children.emplace_back(page(title, below_tabs, slate, steel)), reverb);
        add_group(filling, area, members, colours[tabs.children.size() % colours.size()]);
    }
    return tabs;
}

void add_audio_status(Page& page, Frame& area) {
    for (const auto& [caption, address] :
         {std::pair{"Audio", "/status/audio"}, std::pair{"Dropouts", "/status/xruns"}}) {
        Frame row = take_top(area, caption_height, 0);
        page.caption(take_left(row, area.width / 2, 0), caption, Align::left);
        page.read_out(row, address, "-", Align::right);
    }
}

void add_meters(Page& page, Frame area) {
    constexpr double lowest_level_db = -60;
    add_audio_status(page, area);
    Frame bars = take_top(area, area.height - caption_height - gap, gap);
    const int width = share(bars.width, 3, 0);
    page.meter(take_left(bars, width, 0), page.status("level_in"), "In", lowest_level_db, 0, green);
    page.meter(take_left(bars, width, 0), page.status("level_out"), "Out", lowest_level_db, 0,
               green);
    page.meter(take_left(bars, width, 0), "/status/load", "Load", 0, 1, grey);
    page.lamp(area, page.status("limited"), "Limiting", red);
}

void add_side_panel(Page& page, Frame area) {
    page.trigger(take_top(area, finger, margin), "panic", "Panic", red);
    const Members switches = of_kind(stored_parameters(), Kind::toggle);
    const int buttons = static_cast<int>(switches.size()) + 2;
    add_meters(page, take_top(area, area.height - buttons * (finger + gap) - gap, 2 * gap));
    for (const Parameter* parameter : switches) {
        page.parameter_switch(take_top(area, finger, gap), *parameter, blue);
    }
    Frame row = take_top(area, finger, gap);
    page.trigger(take_left(row, share(row.width, 2, gap), gap), "clear", "Clear", grey);
    page.trigger(row, "impulse", "Impulse", grey);
    // As far from Panic as can be, so that a hasty finger never opens what it meant to silence.
    page.trigger(take_top(area, finger, gap), "resume", "Resume", green);
}

Control reverb_page(const Reverb& reverb, const std::vector<std::string>& presets) {
    const Frame frame{0, finger, canvas_width, canvas_height - finger};
    Control result = page(reverb.name, frame, slate, steel);
    Page filling(result, reverb);
    Frame area{margin, margin, frame.width - 2 * margin, frame.height - 2 * margin};
    Frame left = take_left(area, area.width - side_width - 2 * margin, 2 * margin);
    add_preset_bar(filling, take_top(left, finger, margin), reverb.preset);
    result.children.push_back(sections(left, reverb, presets));
    add_side_panel(filling, area);
    return result;
}

/// A reverb that has the name of one of the daemon's addresses moves it below the first reverb.
std::string daemon_address(const std::vector<Reverb>& reverbs, const std::string& name) {
    const bool is_taken = std::ranges::count(reverbs, name, &Reverb::name) > 0;
    return (is_taken ? "/" + reverbs.front().name : "") + "/" + name;
}

/// It holds no scene's name, so it runs any show.
Control scenes_page(const std::vector<Reverb>& reverbs) {
    // Nothing else that acts lies within a finger of Go or Back.
    constexpr int clearance = finger + margin;
    const Frame frame{0, finger, canvas_width, canvas_height - finger};
    Control result = page("Scenes", frame, slate, steel);
    Page filling(result, reverbs.front());
    Frame side{margin, margin, frame.width - 2 * margin, frame.height - 2 * margin};
    Frame area = take_left(side, side.width - side_width - clearance, clearance);

    Frame row = take_top(area, finger, 0);
    filling.heading(take_left(row, 60, 0), "Place", amber);
    filling.read_out(take_left(row, row.width - 170, 0), "/status/scene_place", "-", Align::left);
    filling.lamp(row, "/status/scene_edited", "Edited", amber);
    filling.read_out(take_top(area, 110, gap), daemon_address(reverbs, "scene"), "", Align::left,
                     56);
    filling.progress_bar(take_top(area, 24, finger), "/status/scene_progress", amber);
    filling.heading(take_top(area, caption_height, 0), "Next", green);
    filling.read_out(take_top(area, 80, finger), "/status/scene_next", "", Align::left, 40);

    const std::string scenes = daemon_address(reverbs, "scenes");
    area.height -= finger;  // A hand that holds the tablet rests on its edge.
    Frame back = take_left(area, 200, clearance);
    take_top(back, back.height - 3 * finger, 0);
    filling.cue_button(back, scenes + "/previous", "Back", 28, grey);
    filling.cue_button(area, scenes + "/next", "Go", 96, green);

    // These two are where every other page has them.
    filling.trigger(take_top(side, finger, margin), "panic", "Panic", red);
    Frame status = take_top(side, side.height - finger - gap, gap);
    add_audio_status(filling, status);
    filling.trigger(side, "resume", "Resume", green);
    return result;
}

}  // namespace

Control tablet_layout(const std::vector<Reverb>& reverbs, const std::vector<std::string>& presets,
                      std::uint16_t receive_port) {
    const Frame canvas{0, 0, canvas_width, canvas_height};
    Control pages = pager("reverbs", canvas, night, finger);
    for (const Reverb& reverb : reverbs) pages.children.push_back(reverb_page(reverb, presets));
    pages.children.push_back(scenes_page(reverbs));

    Control root = group("ffdnd", canvas, night);
    root.properties["script"] =
        "local receive_port = " + std::to_string(receive_port) + std::string(subscription_script);
    root.children.push_back(std::move(pages));
    return root;
}

}  // namespace ffdn::touchosc
