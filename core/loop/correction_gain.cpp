#include "core/loop/correction_gain.hpp"

#include <utility>

namespace ffdn {

CorrectionGain::CorrectionGain(std::vector<LineGains> steps, std::size_t lines, double sample_rate)
    : steps_(std::move(steps)),
      steps_left_(steps_.size()),
      work_(std::make_unique<Workspace>(
          Workspace{FadeTable(sample_rate), RowBuffer(lines), RowBuffer(lines)})) {
    steps_.push_back(unity_line_gains);
}

Rows CorrectionGain::scaled(Rows rows, BlockSize block_size) noexcept {
    const std::size_t next = steps_.size() - steps_left_;
    fade_line_gains(rows, work_->output.rows(), steps_[next - 1], steps_[next],
                    work_->fades.at(position_).in, work_->scratch.rows(), block_size);
    return work_->output.rows();
}

}  // namespace ffdn
