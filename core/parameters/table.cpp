#include "core/parameters/table.hpp"

#include <array>
#include <initializer_list>

#include "core/parameters/refusal.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

using enum MatrixType;

// In the order of the enumerations.
constexpr auto matrix_types = std::to_array<Choice>({
    {"scalar", "sfm"},
    {"delay", "dfm"},
    {"elemental", "ebfm"},
    {"dense", "rdfm"},
    {"hadamard"},
    {"velvet", "vfm"},
    {"allpass"},
    {"custom"},
});
constexpr auto unitaries =
    std::to_array<Choice>({{"hadamard"}, {"householder"}, {"circulant"}, {"random"}});

constexpr unsigned only(std::initializer_list<MatrixType> types) {
    unsigned bits = 0;
    for (const MatrixType type : types) bits |= 1U << static_cast<unsigned>(type);
    return bits;
}

constexpr unsigned generated = ~only({custom});

// clang-format off
constexpr Parameter table[] = {
    {.name = "ffm", .label = "Matrix", .group = "Matrix", .field = &Settings::ffm,
     .kind = Kind::choice, .minimum = 0, .maximum = matrix_types.size() - 1,
     .choices = matrix_types,
     .help = "Feedback matrix type"},
    {.name = "unitary", .label = "Unitary", .group = "Matrix", .field = &Settings::unitary,
     .kind = Kind::choice, .minimum = 0, .maximum = unitaries.size() - 1, .choices = unitaries,
     .types = only({scalar, delay, elemental, velvet, allpass}),
     .help = "The mixing matrix that the feedback matrix is built from"},
    {.name = "lines", .label = "Lines", .group = "Matrix", .field = &Settings::lines,
     .kind = Kind::power_of_two, .minimum = 2, .maximum = 32, .types = generated,
     .help = "Number of main delays"},
    {.name = "stages", .label = "Stages", .group = "Matrix", .field = &Settings::stages,
     .kind = Kind::integer, .minimum = 1, .maximum = 6, .types = only({dense, hadamard, velvet}),
     .help = "Inner delay stages; fewer are used where the pulses do not fit"},
    {.name = "degree", .label = "Degree", .group = "Matrix", .field = &Settings::degree,
     .kind = Kind::integer, .minimum = 1, .maximum = 256, .types = only({elemental}),
     .help = "Number of elemental blocks"},
    {.name = "spread", .label = "Spread", .group = "Matrix", .field = &Settings::spread_ms,
     .minimum = 0.1, .maximum = longest_spread_ms, .unit = "ms",
     .types = only({delay, velvet, allpass}),
     .help = "Length of the matrix's filters"},
    {.name = "density", .label = "Density", .group = "Matrix",
     .minimum = 0, .maximum = 1, .types = only({velvet}), .scope = Scope::view,
     .help = "Pulses per sample: another view of spread"},
    {.name = "seed", .label = "Seed", .group = "Matrix", .field = &Settings::seed,
     .kind = Kind::integer, .minimum = 0, .maximum = (1 << 24) - 1, .types = generated,
     .help = "Picks the delays, signs and matrices"},
    {.name = "size", .label = "Size", .group = "Space", .field = &Settings::size_metres,
     .minimum = 1, .maximum = largest_size_metres, .unit = "m", .types = generated,
     .help = "Mean free path; the mean main delay is size / 343 m/s"},
    {.name = "predelay", .label = "Pre-delay", .group = "Space", .field = &Settings::predelay_ms,
     .minimum = 0, .maximum = longest_predelay_ms, .unit = "ms",
     .help = "Silence before the reverb begins"},
    {.name = "width", .label = "Width", .group = "Space", .field = &Settings::width,
     .minimum = 0, .maximum = 1,
     .help = "From mono to fully decorrelated"},
    {.name = "modulation", .label = "Modulation", .group = "Space", .field = &Settings::modulation,
     .minimum = 0, .maximum = 1,
     .help = "Slow movement of the tail; at 0 the reverb is time-invariant"},
    {.name = "modulation_rate", .label = "Modulation rate", .group = "Space", .field = &Settings::modulation_rate_hz,
     .minimum = 0.05, .maximum = 5, .unit = "Hz",
     .help = "Speed of that movement"},
    {.name = "decay", .label = "Decay", .group = "Decay", .field = &Settings::decay_seconds,
     .minimum = 0.1, .maximum = 100, .unit = "s",
     .help = "Time to fall by 60 dB, between the crossovers"},
    {.name = "decay_low", .label = "Low decay", .group = "Decay", .field = &Settings::decay_low,
     .minimum = 0.1, .maximum = 4,
     .help = "Decay below the low crossover, as a multiple of decay"},
    {.name = "decay_high", .label = "High decay", .group = "Decay", .field = &Settings::decay_high,
     .minimum = 0.1, .maximum = 4,
     .help = "Decay above the high crossover, as a multiple of decay"},
    {.name = "crossover_low", .label = "Low crossover", .group = "Decay", .field = &Settings::crossover_low_hz,
     .minimum = 50, .maximum = 1000, .unit = "Hz",
     .help = "Where decay_low takes over"},
    {.name = "crossover_high", .label = "High crossover", .group = "Decay", .field = &Settings::crossover_high_hz,
     .minimum = 1000, .maximum = 16000, .unit = "Hz",
     .help = "Where decay_high takes over"},
    {.name = "decay_bands", .label = "Decay bands", .group = "Decay", .field = &Settings::decay_bands,
     .kind = Kind::bands, .minimum = 0.1, .maximum = 4,
     .help = "Further multiples of decay, for the octaves from 31.5 Hz to 16 kHz"},
    {.name = "low_cut", .label = "Low cut", .group = "Output", .field = &Settings::low_cut_hz,
     .minimum = low_cut_off_hz, .maximum = 1000, .unit = "Hz",
     .help = "High-pass filter on the wet signal; off at 20"},
    {.name = "high_cut", .label = "High cut", .group = "Output", .field = &Settings::high_cut_hz,
     .minimum = 1000, .maximum = high_cut_off_hz, .unit = "Hz",
     .help = "Low-pass filter on the wet signal; off at 20000"},
    {.name = "mix", .label = "Mix", .group = "Output", .field = &Settings::mix,
     .minimum = 0, .maximum = 1, .scope = Scope::reverb,
     .help = "From dry to wet"},
    {.name = "gain", .label = "Gain", .group = "Output", .field = &Settings::gain_db,
     .minimum = -60, .maximum = 12, .unit = "dB", .scope = Scope::reverb,
     .help = "Wet level"},
    {.name = "freeze", .label = "Freeze", .group = "Switches", .field = &Settings::freeze,
     .kind = Kind::toggle, .scope = Scope::reverb,
     .help = "Holds the tail and shuts the input"},
    {.name = "bypass", .label = "Bypass", .group = "Switches", .field = &Settings::bypass,
     .kind = Kind::toggle, .scope = Scope::reverb,
     .help = "For an insert: passes the input dry while the tail rings out"},
    {.name = "mute", .label = "Mute", .group = "Switches", .field = &Settings::mute,
     .kind = Kind::toggle, .scope = Scope::reverb,
     .help = "For a send: shuts the input, dry path included, while the tail rings out"},
};
// clang-format on

}  // namespace

std::span<const Parameter> parameters() { return table; }

std::vector<std::string_view> parameter_names() {
    std::vector<std::string_view> names;
    for (const Parameter& parameter : table) names.push_back(parameter.name);
    return names;
}

const Parameter* find_parameter(std::string_view name) {
    for (const Parameter& parameter : table) {
        if (equal_ignoring_case(parameter.name, name)) return &parameter;
    }
    return nullptr;
}

const Parameter& parameter_named(std::string_view name) {
    if (const Parameter* parameter = find_parameter(name)) return *parameter;
    throw Refusal(ErrorCode::unknown,
                  "no parameter " + in_quotes(name) + did_you_mean(name, parameter_names()));
}

std::string_view name_of(MatrixType type) {
    return matrix_types.at(static_cast<std::size_t>(type)).name;
}

}  // namespace ffdn
