#include "tests/bench/subjects.hpp"

#include "core/network/evaluate.hpp"
#include "tests/support/rig.hpp"

#if __has_include("core/api/network_player.hpp")
#include "core/api/network_player.hpp"
#else
#include "core/engine/network_player.hpp"  // Its place in release 1.0.
#endif

namespace ffdn::bench {
namespace {

Process make_reverb(const std::string& words, std::size_t count, double silent_seconds) {
    const auto rig = std::make_shared<test::Rig>(
        test::sound(words), test::noise(), Layout{.reverbs = std::vector<ReverbLayout>(count)});
    rig->play(0.1);
    rig->input = test::silence();
    rig->play(silent_seconds);
    return process_of(std::shared_ptr<Processor>(rig, &rig->processor));
}

Process make_long_matrix(bool by_fast_convolution) {
    Network network = design_network(test::sound("lines=4 stages=3 spread=40" + test::bare), {});
    network.input_stage.reset();
    if (by_fast_convolution) {
        network.feedback = {expand(network.feedback, 4, filter_length(network.feedback))};
    }
    return process_of(std::make_shared<NetworkPlayer>(network));
}

}  // namespace

const Subjects engine_subjects{make_reverb, make_long_matrix};

}  // namespace ffdn::bench
