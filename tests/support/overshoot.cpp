#include "tests/support/overshoot.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/design/decay_curve.hpp"
#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "tests/support/random_designs.hpp"

namespace ffdn::test {
namespace {

/// In windows of 50 ms that overlap by half.
double loudest_window_db(Rig& rig, double seconds) {
    double loudest = 0;
    double last_half = 0;
    for (int half = 0; half < 40 * seconds; ++half) {
        const double power = std::pow(10, level_db(rig.play(0.025)) / 10) / 2;
        loudest = std::max(loudest, power + std::exchange(last_half, power));
    }
    return 10 * std::log10(loudest);
}

}  // namespace

Move random_move(Random& random, double sample_rate) {
    const auto any_settings = [&] {
        return random.sign() > 0 ? random_settings(random) : extreme_settings(random);
    };
    Move move{.before = any_settings(), .after = any_settings()};
    const double kind = random.uniform();
    if (kind < 0.1) {
        move.after = sound("freeze=on", move.before);
    } else if (kind < 0.5) {
        for (const Parameter& parameter : parameters()) {
            if (parameter.scope != Scope::preset || random.uniform() < 0.25) continue;
            set_value(parameter, move.after, get_value(parameter, move.before, sample_rate));
        }
    }
    if (random.sign() > 0) move.tone_hz = 40 * std::pow(sample_rate / 3 / 40, random.uniform());
    return move;
}

namespace {

double overshoot(const Move& move, double sample_rate, double patience_seconds, bool has_twin) {
    // Quiet enough for the output's limiter never to help.
    const Signal signal = move.tone_hz > 0 ? sine(move.tone_hz, 1e-4F, sample_rate) : noise(1e-4F);
    const auto settling_seconds = [&](const Settings& settings) {
        const DecayCurve curve(settings, sample_rate);
        const double longest = curve.longest_seconds();
        return 2 + std::min(patience_seconds, longest / 2);
    };
    const auto steady_db = [&](Rig& rig) {
        loudest_window_db(rig, settling_seconds(rig.settings));
        // Modulation makes a tone's level wander, so it has to be watched for a whole turn.
        const bool wanders = move.tone_hz > 0 && rig.settings.modulation > 0;
        return loudest_window_db(rig, wanders ? 1 + 1 / rig.settings.modulation_rate_hz : 1);
    };

    Rig rig(move.before, signal, {.sample_rate = sample_rate});
    // Some sounds let nothing through at all, and 120 dB under the input is no burst.
    double louder_db = std::max(steady_db(rig), -200.0);
    if (!move.after.freeze) {
        Rig other(move.after, signal, {.sample_rate = sample_rate});
        louder_db = std::max(louder_db, steady_db(other));
    }
    const double watched_seconds = 1 + settling_seconds(move.after);
    if (has_twin) {
        Rig twin(move.after, signal, {.sample_rate = sample_rate});
        twin.play_frames(rig.processor.frames());
        louder_db = std::max(louder_db, loudest_window_db(twin, watched_seconds));
    }
    rig.set(move.after);
    return loudest_window_db(rig, watched_seconds) - louder_db;
}

}  // namespace

double overshoot_db(const Move& move, double sample_rate, double patience_seconds) {
    return overshoot(move, sample_rate, patience_seconds, false);
}

double overshoot_by_the_change_db(const Move& move, double sample_rate, double patience_seconds) {
    return overshoot(move, sample_rate, patience_seconds, true);
}

std::string describe(const Move& move) {
    std::string words = move.tone_hz > 0 ? format_number(move.tone_hz) + " Hz:" : "noise:";
    std::string changes = " ->";
    for (const Parameter& parameter : parameters()) {
        if (parameter.scope == Scope::view) continue;
        const auto word = [&](const Settings& settings) {
            std::string value = format_value(parameter, get_value(parameter, settings, 48000));
            std::ranges::replace(value, ' ', ',');
            return " " + std::string(parameter.name) + "=" + value;
        };
        if (word(move.before) != word({})) words += word(move.before);
        if (word(move.after) != word(move.before)) changes += word(move.after);
    }
    return words + changes;
}

}  // namespace ffdn::test
