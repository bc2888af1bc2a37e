#include "plugin/ports.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <tuple>

#include "core/parameters/values.hpp"

namespace ffdn::plugin {
namespace {

/// Some hosts store a port by its index, so no port may ever move. These parameters are newer than
/// `free_wheeling`, and their ports follow it in this order. A new one goes at the end.
constexpr auto added_parameters =
    std::to_array<std::string_view>({"output_rotation", "howl_guard"});

/// Counted from 1, or 0 for a parameter that comes before `free_wheeling`.
std::ptrdiff_t place_among_added(const Control& control) {
    const auto place = std::ranges::find(added_parameters, control.parameter->name);
    return place == added_parameters.end() ? 0 : place - added_parameters.begin() + 1;
}

std::vector<Control> list_controls() {
    std::vector<Control> all;
    for (const Parameter& parameter : parameters()) {
        // A view would have to move another control, and only the host can do that.
        if (!parameter.is_stored()) continue;
        std::string symbol(parameter.name);
        if (parameter.kind != Kind::bands) {
            all.push_back({symbol, &parameter});
            continue;
        }
        symbol.back() = '_';  // decay_bands gives decay_band_1
        for (std::size_t band = 0; band < band_count; ++band) {
            all.push_back({symbol + std::to_string(band + 1), &parameter, band});
        }
    }
    std::ranges::sort(all, {}, [](const Control& control) {
        return std::tuple(place_among_added(control), control.parameter->index(), control.band);
    });
    return all;
}

}  // namespace

double as_typed(float value) noexcept {
    std::array<char, 32> text{};
    const char* end = std::to_chars(text.data(), text.data() + text.size(), value).ptr;
    double number = 0;
    std::from_chars(text.data(), end, number);
    return number;
}

double Control::value_in(const Settings& settings) const {
    const Value value = get_value(*parameter, settings);
    const auto* bands = std::get_if<Bands>(&value);
    return bands != nullptr ? (*bands)[band] : std::get<double>(value);
}

bool Control::offers(double value) const { return parameter->needs(value) != Needs::network_file; }

void Control::apply(float value, Settings& settings) const {
    if (!std::isfinite(value)) return;
    // In LV2, a switch is on anywhere above zero.
    const double number = parameter->kind == Kind::toggle ? value > 0 : as_typed(value);
    Value wanted = get_value(*parameter, settings);
    if (auto* bands = std::get_if<Bands>(&wanted)) {
        (*bands)[band] = number;
    } else {
        wanted = number;
    }
    Settings changed = settings;
    try {
        set_value(*parameter, changed, nearest_value(*parameter, settings, wanted));
    } catch (const Refusal&) {
        return;
    }
    if (offers(value_in(changed))) settings = changed;
}

std::span<const Control> controls() {
    static const std::vector<Control> all = list_controls();
    return all;
}

std::size_t find_control(std::string_view symbol) {
    return std::ranges::find(controls(), symbol, &Control::symbol) - controls().begin();
}

Settings default_settings() { return {.mix = 0.3, .keep_dry = true}; }

ControlValues default_values() {
    ControlValues values;
    for (const Control& control : controls()) {
        values.push_back(static_cast<float>(control.value_in(default_settings())));
    }
    return values;
}

}  // namespace ffdn::plugin
