// The tone of a reverb's tail and reflections: a few small stages in a row.
// Built off the audio thread, used on it.
//
// A chain's settings never change. A change builds a new chain, which takes over the old one's
// state, and the layer crossfades between the two. So a stage needs no smoothing of its own.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "core/dsp/fade.hpp"
#include "core/dsp/kernels.hpp"

namespace ffdn {

/// What a stage may want to know besides the tail.
struct WetContext {
    BlockSize block_size;
    /// Running only while this chain is being faded in.
    Fade fade{};
};

class WetStage {
public:
    virtual ~WetStage() = default;

    /// One block, with a row for each output. `out` may be `in`.
    virtual void run(Rows in, Rows out, const WetContext& context) noexcept = 0;

    /// Carries on from where the stage of the same type in the previous chain stands.
    virtual void take_state(const WetStage& previous) noexcept = 0;
};

class WetChain {
public:
    /// Each type of stage has its fixed place, which is null while that stage is off.
    explicit WetChain(std::vector<std::unique_ptr<WetStage>> stages) : stages_(std::move(stages)) {}

    /// Returns `buffer`, or `tail` itself if every stage is off.
    Rows run(Rows tail, Rows buffer, const WetContext& context) noexcept {
        for (const std::unique_ptr<WetStage>& stage : stages_) {
            if (stage) stage->run(std::exchange(tail, buffer), buffer, context);
        }
        return tail;
    }

    void take_state(const WetChain& previous) noexcept {
        for (std::size_t place = 0; place < stages_.size(); ++place) {
            if (stages_[place] && previous.stages_[place]) {
                stages_[place]->take_state(*previous.stages_[place]);
            }
        }
    }

private:
    std::vector<std::unique_ptr<WetStage>> stages_;
};

}  // namespace ffdn
