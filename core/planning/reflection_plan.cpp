#include "core/planning/reflection_plan.hpp"

#include <cmath>
#include <tuple>

#include "core/design/image_sources.hpp"
#include "core/design/main_delays.hpp"
#include "core/design/reflections.hpp"
#include "core/parameters/changes.hpp"

namespace ffdn {
namespace {

/// Empty where the model plays.
RecordedReflections recording_of(const Settings& settings) {
    return settings.early_type == EarlyType::recorded ? settings.recorded : RecordedReflections{};
}

/// What the reflections take from parameters that aren't their own.
auto borrowed_by_reflections(const Settings& settings) {
    return std::tie(settings.early_db, settings.predelay_ms, settings.width, settings.seed,
                    settings.decay_low, settings.decay_high, settings.crossover_low_hz,
                    settings.crossover_high_hz, settings.decay_bands);
}

std::shared_ptr<Reflections> make_reflections(const RecordedReflections& recording,
                                              const ReverbFormat& format, BlockSize block_size) {
    const auto frames_in = [&](double seconds) {
        return static_cast<std::size_t>(std::ceil(seconds * format.sample_rate));
    };
    Reflections::Shape shape{format.inputs, format.outputs,
                             frames_in(longest_predelay_ms / 1000 + 2 * longest_burst_seconds), 0};
    if (recording.is_empty()) {
        shape.longest_placing = frames_in(latest_reflection_seconds);
        return std::make_shared<Reflections>(shape, nullptr, block_size);
    }
    const StereoResponse response = recorded_response(recording, format.sample_rate);
    return std::make_shared<Reflections>(shape, &response, block_size);
}

}  // namespace

ReflectionSetup plan_reflections(ReflectionSetup setup, const Settings& before,
                                 const Settings& settings, const ReverbFormat& format) {
    if (settings.early_db == level_off_db) return {};
    const BlockSize block_size(shortest_main_delay(format.sample_rate));
    const RecordedReflections recording = recording_of(settings);
    const bool is_new = !setup.reflections || recording != recording_of(before);
    if (is_new) setup.reflections = make_reflections(recording, format, block_size);

    if (is_new || differ_in({Change::reflections}, settings, before) ||
        borrowed_by_reflections(settings) != borrowed_by_reflections(before)) {
        ReflectionFilter filter = recording.is_empty() ? modelled_reflections(settings, format)
                                                       : around_recorded_response(settings, format);
        scale_taps(filter.placing, level_gain(settings.early_db));
        setup.program = std::make_shared<ReflectionProgram>(filter);
    }
    setup.send = settings.freeze ? 0 : 1;
    return setup;
}

}  // namespace ffdn
