#include "server/sound_files/sound_loop.hpp"

#include <algorithm>
#include <utility>

#include "server/sound_files/decoder.hpp"

namespace ffdn {
namespace {

/// 8 MB, or 22 s of stereo at 48 kHz.
constexpr std::size_t most_kept_samples = std::size_t{1} << 21;

}  // namespace

SoundLoop::SoundLoop(const std::filesystem::path& file, const Warn& warn)
    : name_(file.string()), warn_(warn), reader_(file, warn) {}

std::span<const float> SoundLoop::next() {
    while (!plays_from_memory_) {
        const std::span<const float> block = read_until_damage();
        if (block.empty()) {
            start_again();
            continue;
        }
        samples_read_ += block.size();
        if (samples_read_ <= most_kept_samples) {
            kept_.insert(kept_.end(), block.begin(), block.end());
        }
        return block;
    }
    return next_from_memory();
}

std::span<const float> SoundLoop::read_until_damage() {
    try {
        return reader_.read_block();
    } catch (const FileError& error) {
        if (samples_read_ == 0) throw;
        if (!std::exchange(has_reported_damage_, true)) {
            warn_(std::string(error.what()) + "; the sound before that is looped");
        }
        return {};
    }
}

void SoundLoop::start_again() {
    if (samples_read_ == 0) throw FileError(name_, "it holds no sound to loop");
    if (std::exchange(samples_read_, 0) > most_kept_samples) {
        kept_.clear();
        return reader_.rewind();
    }
    plays_from_memory_ = true;
    // A loop of a few frames is repeated to fill a block.
    const std::vector<float> once = kept_;
    while (kept_.size() < Decoder::block_frames * format().channels) {
        kept_.insert(kept_.end(), once.begin(), once.end());
    }
}

std::span<const float> SoundLoop::next_from_memory() {
    const std::size_t samples =
        std::min(Decoder::block_frames * format().channels, kept_.size() - position_in_memory_);
    const auto block = std::span<const float>(kept_).subspan(position_in_memory_, samples);
    position_in_memory_ = (position_in_memory_ + samples) % kept_.size();
    return block;
}

}  // namespace ffdn
