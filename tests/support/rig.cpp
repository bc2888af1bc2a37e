#include "tests/support/rig.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <sstream>

#include "core/dsp/simd.hpp"
#include "core/parameters/values.hpp"

namespace ffdn::test {

Settings sound(const std::string& words, Settings base) {
    std::istringstream stream(words);
    for (std::string word; stream >> word;) {
        std::ranges::replace(word, ',', ' ');
        const std::size_t equals = word.find('=');
        assign(base, word.substr(0, equals), word.substr(equals + 1));
    }
    return base;
}

Rig::Rig(const Settings& first, Signal signal, const Layout& layout)
    : settings(first),
      input(std::move(signal)),
      processor(layout, std::vector<Settings>(layout.reverbs.size(), first)) {}

void Rig::set(const Settings& next, Arrival arrival) {
    settings = next;
    processor.planner().request(0, settings, arrival);
}

Audio Rig::play(double seconds) {
    return play_frames(std::lround(seconds * processor.layout().sample_rate));
}

Audio Rig::play_frames(std::size_t frames) {
    const Layout& layout = processor.layout();
    const Audio in = record(input, layout.input_channels, frames, processor.frames());
    Audio out(layout.output_channels, std::vector<float>(frames));
    process_offline(processor, sources(in).data(), targets(out).data(), frames);
    return out;
}

SimdCap::SimdCap(std::string_view name) : before_(instruction_set()) {
    setenv("FFDN_SIMD", std::string(name).c_str(), 1);
}

SimdCap::~SimdCap() { setenv("FFDN_SIMD", before_.c_str(), 1); }

}  // namespace ffdn::test
