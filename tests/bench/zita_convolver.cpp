#include "tests/bench/zita_convolver.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <stdexcept>
#include <thread>

#include <sched.h>
#include <zita-convolver.h>

namespace ffdn::bench {

ZitaConvolver::ZitaConvolver(Audio response, std::size_t block)
    : convolver_(std::make_unique<Convproc>()) {
    const auto frames = static_cast<std::int32_t>(response[0].size());
    const auto quantum = static_cast<std::uint32_t>(block);
    convolver_->set_options(Convproc::OPT_FFTW_MEASURE);
    int status = convolver_->configure(2, 2, frames, quantum, quantum, Convproc::MAXPART, 0.5F);
    for (std::uint32_t side = 0; side < 2 && status == 0; ++side) {
        status = convolver_->impdata_create(side, side, 1, response[side].data(), 0, frames);
    }
    if (status != 0 || convolver_->start_process(0, SCHED_OTHER) != 0) {
        throw std::runtime_error("zita-convolver refused the response");
    }
    // It doesn't tell when its threads are up, and until then it would do their work in each block.
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
}

ZitaConvolver::~ZitaConvolver() = default;

void ZitaConvolver::process(const float* const* inputs, float* const* outputs, std::size_t frames) {
    for (std::uint32_t side = 0; side < 2; ++side) {
        std::copy_n(inputs[side], frames, convolver_->inpdata(side));
    }
    convolver_->process(true);
    for (std::uint32_t side = 0; side < 2; ++side) {
        std::copy_n(convolver_->outdata(side), frames, outputs[side]);
    }
}

}  // namespace ffdn::bench
