// Runs a Tank through a change: from one program or matrix to the next, and until what the old one
// left in the delays has come out. Built off the audio thread, used on it.
#pragma once

#include "core/loop/correction_gains.hpp"
#include "core/loop/tank.hpp"
#include "core/loop/tap_crossfade.hpp"

namespace ffdn {

struct CorrectedPath : FeedbackPath {
    std::shared_ptr<CorrectionGains> corrections;
};

struct TankSetup {
    CorrectedPath sounding;
    /// The matrix before, if any. It gets no more input, and lets out what it still holds.
    CorrectedPath draining;

    /// Whether the last change has run its course, so that Tank::step will do.
    [[nodiscard]] bool is_steady() const noexcept {
        return !draining.memory && !sounding.corrections->are_running();
    }
};

class TankCrossfade {
public:
    TankCrossfade(Tank& tank, const Network& network);

    /// As Tank::step. Once the fade is over, `before` is `now`.
    void step(const TankSetup& before, const TankSetup& now, Fade fade, Rows input,
              Rows output) noexcept;

private:
    /// One program on its way through a block.
    struct Pass {
        const CorrectedPath& path;
        Rows lines;
        Rows input;
    };

    Rows read_main(const CorrectedPath& path) noexcept;
    void feed_back(const CorrectedPath& before, const CorrectedPath& now, Fade fade,
                   Rows input) noexcept;
    void run_faded(const CorrectedPath& path, const float* weight, Rows input, Rows out) noexcept;
    /// As Tank::feed_back. With `before`, which has the same memory, both programs run from each
    /// bank to the next and what they write is blended, so the delays' contents never see a step.
    void run(Pass now, Rows out, Pass* before = nullptr, const float* weight = nullptr) noexcept;
    void blend_outputs(const CorrectedPath& before, const CorrectedPath& now, Fade fade,
                       Rows output) noexcept;

    Tank& tank_;
    BlockSize block_size_;
    TapCrossfade tap_crossfade_;
    RowBuffer faded_lines_;
    RowBuffer faded_input_;
    RowBuffer old_result_;
    RowBuffer drained_;
    RowBuffer silence_;
    RowBuffer old_output_;
};

}  // namespace ffdn
