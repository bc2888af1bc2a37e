// The modal decomposition of a network: Schlecht and Habets 2020, section IV-B. Not for the audio
// thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/analysis/numerics/parallel.hpp"
#include "core/network/network.hpp"

namespace ffdn {

inline constexpr std::int64_t most_modes = 500'000;

struct Mode {
    Complex pole;
    /// A repeated pole is listed once for each multiplicity, with an equal share of its residue.
    Complex residue = 0;
    std::size_t multiplicity = 1;
    bool converged = true;
    /// It comes from a filter in the loop rather than a delay, and dies away far sooner.
    bool from_filter = false;

    /// The same for a pole and its conjugate.
    [[nodiscard]] double frequency_hz(double sample_rate) const;
    /// Infinite on the unit circle, and negative outside it.
    [[nodiscard]] double t60_seconds(double sample_rate) const;
};

struct ModeRequest {
    bool residues = true;
    /// The residues are those of the response from this input to this output, counted from 0.
    std::size_t input = 0;
    std::size_t output = 0;
};

struct ModalDecomposition {
    /// By angle, from −π to π. Poles at 0 are left out.
    std::vector<Mode> modes;
    /// h[n] = Σ residue·poleⁿ from this sample on, at the latest. It is 1 unless there are poles at
    /// 0, as with a delayed output.
    std::int64_t first_sample = 1;
};

/// Throws std::length_error at once if the network is too large.
ModalDecomposition decompose(const Network& network, const ModeRequest& request = {},
                             const Progress& progress = {});

/// Σ residue·poleⁿ.
double resynthesize(std::span<const Mode> modes, std::int64_t sample);

}  // namespace ffdn
