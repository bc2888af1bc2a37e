// A stereo convolution by zita-convolver, with no added latency. The library is GPL, so only the
// benchmark links it.
#pragma once

#include <cstddef>
#include <memory>

#include "core/api/offline.hpp"

class Convproc;

namespace ffdn::bench {

/// Its longer partitions run on threads of their own, which each block waits for.
class ZitaConvolver {
public:
    /// Left to left and right to right.
    ZitaConvolver(Audio response, std::size_t block);
    ~ZitaConvolver();
    ZitaConvolver(const ZitaConvolver&) = delete;
    ZitaConvolver& operator=(const ZitaConvolver&) = delete;

    /// Takes exactly one block.
    void process(const float* const* inputs, float* const* outputs, std::size_t frames);

private:
    std::unique_ptr<Convproc> convolver_;
};

}  // namespace ffdn::bench
