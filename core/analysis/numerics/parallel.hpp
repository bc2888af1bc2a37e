// Spreads long analyses over the processor's cores. Not for the audio thread.
#pragma once

#include <cstddef>
#include <functional>

namespace ffdn {

/// Told the fraction done, on the thread that started the work. May be empty.
using Progress = std::function<void(double)>;

/// Maps a step's own 0 to 1 onto its share of `whole`, which must outlive the result.
Progress part_of(const Progress& whole, double from, double to);

/// Calls `work(begin, end)` on runs of up to `grain` indices that cover 0 to `count`, and passes
/// on what it throws. A call from inside another's work stays on its thread.
void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t, std::size_t)>& work,
                  const Progress& progress = {});

}  // namespace ffdn
