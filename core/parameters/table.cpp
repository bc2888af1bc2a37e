#include "core/parameters/table.hpp"

#include <array>

#include "core/matrices/matrix_types.hpp"
#include "core/parameters/refusal.hpp"
#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

// In the order of the enumeration.
constexpr auto unitaries =
    std::to_array<Choice>({{"hadamard"}, {"householder"}, {"circulant"}, {"random"}});
constexpr auto early_types = std::to_array<Choice>(
    {{"model", {}, "The walls, floor and ceiling of a modelled room"},
     {"recorded", {}, "The reflections of a real room, which came with the preset"}});

constexpr Condition no_reflections[] = {{"early", level_off_db}};
constexpr Condition no_modelled_room[] = {{"early", level_off_db},
                                          {"early_type", static_cast<double>(EarlyType::recorded)}};
constexpr Condition no_ducking[] = {{"duck", 0}};
constexpr Condition no_gate[] = {{"gate", 0}};

std::span<const Choice> matrix_choices() {
    static const std::vector<Choice> choices = [] {
        std::vector<Choice> all;
        for (const MatrixTypeRow& type : matrix_types()) {
            all.push_back({type.name, type.alias, type.help});
        }
        return all;
    }();
    return choices;
}

bool is_generated(const MatrixTypeRow& type) { return type.build != nullptr; }
bool uses_unitary(const MatrixTypeRow& type) { return type.uses_unitary; }
bool uses_stages(const MatrixTypeRow& type) { return type.uses_stages; }
bool uses_degree(const MatrixTypeRow& type) { return type.uses_degree; }
bool uses_spread(const MatrixTypeRow& type) { return type.uses_spread; }
bool has_density(const MatrixTypeRow& type) { return type.uses_stages && type.uses_spread; }

}  // namespace

std::span<const Parameter> parameters() {
    // clang-format off
    static const Parameter table[] = {
        {.name = "ffm", .label = "Matrix", .group = "Matrix", .field = &Settings::ffm,
         .change = Change::structure, .kind = Kind::choice,
         .minimum = 0, .maximum = static_cast<double>(matrix_choices().size() - 1), .choices = matrix_choices(),
         .last_choice_needs = Needs::network_file,
         .help = "How each echo is scattered on every pass, from single echoes to a smooth wash",
         .also_called = "matrix algorithm type mode"},
        {.name = "unitary", .label = "Unitary", .group = "Matrix", .field = &Settings::unitary,
         .change = Change::structure, .kind = Kind::choice,
         .minimum = 0, .maximum = unitaries.size() - 1, .choices = unitaries,
         .is_used_by = uses_unitary,
         .help = "How the lines are mixed; each choice gives a slightly different tail"},
        {.name = "lines", .label = "Lines", .group = "Matrix", .field = &Settings::lines,
         .change = Change::structure, .kind = Kind::power_of_two, .minimum = 2, .maximum = 32,
         .is_used_by = is_generated,
         .help = "How many delay lines; more sound smoother and take more processor time",
         .also_called = "quality"},
        {.name = "stages", .label = "Stages", .group = "Matrix", .field = &Settings::stages,
         .change = Change::structure, .kind = Kind::integer, .minimum = 1, .maximum = 6,
         .is_used_by = uses_stages,
         .help = "How often each echo is split; more stages thicken the tail sooner",
         .also_called = "diffusion"},
        {.name = "degree", .label = "Degree", .group = "Matrix", .field = &Settings::degree,
         .change = Change::structure, .kind = Kind::integer, .minimum = 1, .maximum = 256,
         .is_used_by = uses_degree,
         .help = "How far each echo is smeared",
         .also_called = "diffusion"},
        {.name = "spread", .label = "Spread", .group = "Matrix", .field = &Settings::spread_ms,
         .change = Change::structure, .minimum = 0.1, .maximum = longest_spread_ms, .unit = "ms",
         .is_used_by = uses_spread,
         .help = "How long each echo is spread out; longer gives a softer, slower onset",
         .also_called = "diffusion attack"},
        {.name = "density", .label = "Density", .group = "Matrix", .view_of = "spread",
         .change = Change::structure, .minimum = 0, .maximum = 1,
         .is_used_by = has_density, .scope = Scope::view,
         .help = "How closely the pulses lie within spread; setting it moves spread"},
        {.name = "seed", .label = "Seed", .group = "Matrix", .field = &Settings::seed,
         .change = Change::structure, .kind = Kind::integer, .minimum = 0, .maximum = (1 << 24) - 1,
         .is_used_by = is_generated,
         .help = "Picks another room with the same size and decay",
         .also_called = "random"},
        {.name = "size", .label = "Size", .group = "Space", .field = &Settings::size_metres,
         .change = Change::structure, .minimum = 1, .maximum = largest_size_metres, .unit = "m",
         .is_used_by = is_generated, .is_everyday = true,
         .help = "How large the room sounds: the mean distance between reflections",
         .also_called = "roomsize room_size"},
        {.name = "predelay", .label = "Pre-delay", .group = "Space", .field = &Settings::predelay_ms,
         .change = Change::predelay, .minimum = 0, .maximum = longest_predelay_ms, .unit = "ms",
         .is_everyday = true,
         .help = "The gap before the reverb begins; a longer one keeps a voice in front",
         .also_called = "pre_delay pre-delay"},
        {.name = "width", .label = "Width", .group = "Space", .field = &Settings::width,
         .change = Change::output_tuning, .minimum = 0, .maximum = 1,
         .help = "How wide the reverb sounds, from mono to fully spread",
         .also_called = "stereo mono"},
        {.name = "modulation", .label = "Modulation", .group = "Space", .field = &Settings::modulation,
         .change = Change::tuning, .minimum = 0, .maximum = 1,
         .help = "Makes the tail shimmer slowly, which softens ringing on held notes",
         .also_called = "chorus depth wander"},
        {.name = "modulation_rate", .label = "Modulation rate", .group = "Space", .field = &Settings::modulation_rate_hz,
         .change = Change::tuning, .minimum = 0.05, .maximum = 5, .unit = "Hz",
         .help = "How fast the tail shimmers",
         .also_called = "speed spin"},
        {.name = "decay", .label = "Decay", .group = "Decay", .field = &Settings::decay_seconds,
         .change = Change::tuning, .minimum = 0.1, .maximum = 100, .unit = "s",
         .is_everyday = true,
         .help = "How long the tail rings: the time to fall by 60 dB in the middle frequencies",
         .also_called = "rt60 t60 rt time length tail reverb_time"},
        {.name = "decay_low", .label = "Low decay", .group = "Decay", .field = &Settings::decay_low,
         .change = Change::tuning, .minimum = 0.1, .maximum = 4,
         .help = "How long the bass rings, as a multiple of decay; lower it against boom",
         .also_called = "bass"},
        {.name = "decay_high", .label = "High decay", .group = "Decay", .field = &Settings::decay_high,
         .change = Change::tuning, .minimum = 0.1, .maximum = 4,
         .help = "How long the treble rings, as a multiple of decay; lower it for a darker tail",
         .also_called = "damping damp treble brightness"},
        {.name = "crossover_low", .label = "Low crossover", .group = "Decay", .field = &Settings::crossover_low_hz,
         .change = Change::tuning, .minimum = 50, .maximum = 1000, .unit = "Hz",
         .help = "The frequency below which decay_low and level_low apply",
         .also_called = "bass"},
        {.name = "crossover_high", .label = "High crossover", .group = "Decay", .field = &Settings::crossover_high_hz,
         .change = Change::tuning, .minimum = 1000, .maximum = 16000, .unit = "Hz",
         .help = "The frequency above which decay_high and level_high apply",
         .also_called = "damping damp"},
        {.name = "decay_bands", .label = "Decay bands", .group = "Decay", .field = &Settings::decay_bands,
         .change = Change::tuning, .kind = Kind::bands, .minimum = 0.1, .maximum = 4,
         .help = "How long each octave from 31.5 Hz to 16 kHz rings, as further multiples of decay",
         .also_called = "eq"},
        {.name = "early", .label = "Early", .group = "Reflections", .field = &Settings::early_db,
         .change = Change::balance, .minimum = level_off_db, .maximum = 12, .unit = "dB", .off_at = level_off_db,
         .help = "How loud the first reflections are, which place a source in a room; off at -60",
         .also_called = "er reflections early_level"},
        {.name = "late", .label = "Late", .group = "Reflections", .field = &Settings::late_db,
         .change = Change::balance, .minimum = level_off_db, .maximum = 12, .unit = "dB", .off_at = level_off_db,
         .help = "How loud the tail is beside the reflections; off at -60",
         .also_called = "tail late_level"},
        {.name = "late_delay", .label = "Late delay", .group = "Reflections", .field = &Settings::late_delay_ms,
         .change = Change::predelay, .minimum = 0, .maximum = longest_late_delay_ms, .unit = "ms",
         .help = "Holds the tail back behind the reflections",
         .also_called = "reverb_delay"},
        {.name = "early_type", .label = "Early type", .group = "Reflections", .field = &Settings::early_type,
         .change = Change::reflections, .kind = Kind::choice,
         .minimum = 0, .maximum = early_types.size() - 1, .choices = early_types,
         .last_choice_needs = Needs::recording, .unused_while = no_reflections,
         .help = "Whether the reflections are a modelled room's, or came with a fitted preset",
         .also_called = "reflections"},
        {.name = "early_size", .label = "Early size", .group = "Reflections", .field = &Settings::early_size_metres,
         .change = Change::reflections, .minimum = 2, .maximum = 60, .unit = "m",
         .unused_while = no_modelled_room,
         .help = "How long the modelled room is; a longer one has later reflections",
         .also_called = "reflections"},
        {.name = "early_distance", .label = "Distance", .group = "Reflections", .field = &Settings::early_distance,
         .change = Change::reflections, .minimum = 0, .maximum = 1,
         .unused_while = no_modelled_room,
         .help = "Where one listens in the modelled room, from beside the source to the far wall",
         .also_called = "reflections distance position"},
        {.name = "early_diffusion", .label = "Early diffusion", .group = "Reflections", .field = &Settings::early_diffusion,
         .change = Change::reflections, .minimum = 0, .maximum = 1,
         .unused_while = no_modelled_room,
         .help = "How rough the modelled walls are, from sharp echoes to short, soft bursts",
         .also_called = "reflections diffusion"},
        {.name = "level_low", .label = "Low level", .group = "Tone", .field = &Settings::level_low_db,
         .change = Change::wet_chain, .minimum = -24, .maximum = 12, .unit = "dB",
         .help = "How loud the reverb's bass is, below crossover_low",
         .also_called = "bass eq tone shelf"},
        {.name = "level_high", .label = "High level", .group = "Tone", .field = &Settings::level_high_db,
         .change = Change::wet_chain, .minimum = -24, .maximum = 12, .unit = "dB",
         .help = "How loud the reverb's treble is, above crossover_high",
         .also_called = "treble eq tone shelf brightness"},
        {.name = "level_bands", .label = "Level bands", .group = "Tone", .field = &Settings::level_bands_db,
         .change = Change::wet_chain, .kind = Kind::bands, .minimum = -24, .maximum = 12, .unit = "dB",
         .help = "How loud each octave of the reverb is, from 31.5 Hz to 16 kHz",
         .also_called = "eq tone"},
        {.name = "width_bands", .label = "Width bands", .group = "Tone", .field = &Settings::width_bands,
         .change = Change::wet_chain, .kind = Kind::bands, .minimum = 0, .maximum = 1,
         .help = "How wide each octave is, as multiples of width; a real room's bass is nearly mono",
         .also_called = "stereo mono"},
        {.name = "duck", .label = "Duck", .group = "Dynamics", .field = &Settings::duck_db,
         .change = Change::dynamics, .minimum = 0, .maximum = 40, .unit = "dB",
         .help = "How far the reverb drops while the input is loud, to get out of a singer's way",
         .also_called = "ducking ducker sidechain"},
        {.name = "duck_threshold", .label = "Duck threshold", .group = "Dynamics", .field = &Settings::duck_threshold_db,
         .change = Change::dynamics, .minimum = -60, .maximum = 0, .unit = "dB",
         .unused_while = no_ducking,
         .help = "The input level at which ducking starts; it is whole 10 dB above",
         .also_called = "ducking ducker threshold"},
        {.name = "duck_release", .label = "Duck release", .group = "Dynamics", .field = &Settings::duck_release_ms,
         .change = Change::dynamics, .minimum = 20, .maximum = 2000, .unit = "ms",
         .unused_while = no_ducking,
         .help = "How long the reverb takes to come all the way back",
         .also_called = "ducking ducker release"},
        {.name = "gate", .label = "Gate", .group = "Dynamics", .field = &Settings::gate_ms,
         .change = Change::dynamics, .minimum = 0, .maximum = 2000, .unit = "ms", .off_at = 0, .is_off_beyond_maximum = true,
         .help = "Cuts the reverb off this long after the input falls below the threshold; off at 0",
         .also_called = "gated nonlinear"},
        {.name = "gate_threshold", .label = "Gate threshold", .group = "Dynamics", .field = &Settings::gate_threshold_db,
         .change = Change::dynamics, .minimum = -60, .maximum = 0, .unit = "dB",
         .unused_while = no_gate,
         .help = "The input level that opens the gate",
         .also_called = "gated threshold"},
        {.name = "low_cut", .label = "Low cut", .group = "Output", .field = &Settings::low_cut_hz,
         .change = Change::wet_chain, .minimum = low_cut_off_hz, .maximum = 1000, .unit = "Hz", .off_at = low_cut_off_hz,
         .help = "Takes the bass below this out of the reverb; off at 20",
         .also_called = "hpf highpass lowcut eq tone"},
        {.name = "high_cut", .label = "High cut", .group = "Output", .field = &Settings::high_cut_hz,
         .change = Change::wet_chain, .minimum = 1000, .maximum = high_cut_off_hz, .unit = "Hz", .off_at = high_cut_off_hz,
         .help = "Takes the treble above this out of the reverb; off at 20000",
         .also_called = "lpf lowpass highcut eq tone brightness"},
        {.name = "output_rotation", .label = "Output rotation", .group = "Output", .field = &Settings::output_rotation_hz,
         .change = Change::balance, .minimum = 0, .maximum = 5, .unit = "Hz", .off_at = 0,
         .help = "Turns pairs of outputs into each other, for more gain before feedback; off at 0",
         .also_called = "feedback howl rotate frequency_shift"},
        {.name = "mix", .label = "Mix", .group = "Output", .field = &Settings::mix,
         .change = Change::gains, .minimum = 0, .maximum = 1,
         .scope = Scope::reverb, .is_everyday = true,
         .help = "From only the dry sound at 0 to only the reverb at 1",
         .also_called = "wet dry blend balance"},
        {.name = "gain", .label = "Gain", .group = "Output", .field = &Settings::gain_db,
         .change = Change::gains, .minimum = -60, .maximum = 12, .unit = "dB",
         .scope = Scope::reverb, .is_everyday = true,
         .help = "How loud the reverb is; the dry sound stays as it is",
         .also_called = "wet level volume output"},
        {.name = "freeze", .label = "Freeze", .group = "Switches", .field = &Settings::freeze,
         .change = Change::tuning, .kind = Kind::toggle,
         .scope = Scope::reverb, .saved = Saved::never, .is_everyday = true,
         .help = "Holds the tail for as long as it is on, and lets no new sound in",
         .also_called = "hold infinite sustain"},
        {.name = "bypass", .label = "Bypass", .group = "Switches", .field = &Settings::bypass,
         .change = Change::gains, .kind = Kind::toggle,
         .scope = Scope::reverb, .is_everyday = true,
         .help = "For an insert: passes the dry sound at full level while the tail rings out",
         .also_called = "dry"},
        {.name = "mute", .label = "Mute", .group = "Switches", .field = &Settings::mute,
         .change = Change::gains, .kind = Kind::toggle,
         .scope = Scope::reverb, .saved = Saved::once_chosen, .is_everyday = true,
         .help = "For a send: shuts the input, dry sound included, while the tail rings out",
         .also_called = "silence kill"},
        {.name = "keep_dry", .label = "Keep dry", .group = "Switches", .field = &Settings::keep_dry,
         .change = Change::gains, .kind = Kind::toggle,
         .scope = Scope::reverb,
         .help = "For a pedalboard: the dry sound stays at full level, and mix only adds reverb",
         .also_called = "dry unity"},
        {.name = "spillover", .label = "Spillover", .group = "Switches", .field = &Settings::spillover,
         .change = Change::gains, .kind = Kind::toggle,
         .scope = Scope::reverb,
         .help = "When a preset loads, what is ringing dies away as the old sound",
         .also_called = "trails tails spill"},
        {.name = "howl_guard", .label = "Howl guard", .group = "Switches", .field = &Settings::howl_guard,
         .change = Change::gains, .kind = Kind::toggle,
         .scope = Scope::reverb,
         .help = "Turns the reverb down when it feeds back through a microphone, and slowly up again",
         .also_called = "feedback howlround larsen suppressor"},
    };
    // clang-format on
    return table;
}

bool Parameter::applies_to(MatrixType type) const {
    return is_used_by == nullptr || is_used_by(row_of(type));
}

std::size_t Parameter::index() const { return this - parameters().data(); }

const Parameter& Parameter::as_stored() const {
    return is_stored() ? *this : parameter_named(view_of);
}

bool Parameter::is_also_called(std::string_view word) const {
    return !word.empty() && word.find(' ') == word.npos &&
           (" " + std::string(also_called) + " ").find(" " + lower_case(word) + " ") != word.npos;
}

std::vector<std::string_view> parameter_names() {
    std::vector<std::string_view> names;
    for (const Parameter& parameter : parameters()) names.push_back(parameter.name);
    return names;
}

const Parameter* find_parameter(std::string_view name) {
    for (const Parameter& parameter : parameters()) {
        if (equal_ignoring_case(parameter.name, name)) return &parameter;
    }
    return nullptr;
}

const Parameter& parameter_named(std::string_view name) {
    if (const Parameter* parameter = find_parameter(name)) return *parameter;
    throw Refusal(ErrorCode::unknown,
                  "no parameter " + in_quotes(name) + did_you_mean(name, parameter_names()));
}

std::string_view name_of(MatrixType type) { return row_of(type).name; }

}  // namespace ffdn
