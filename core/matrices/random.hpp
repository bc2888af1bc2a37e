// Seeded randomness that is the same on every platform. Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace ffdn {

class Random {
public:
    /// Streams of one seed are independent, so one part of a design can change and leave the rest.
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0);

    /// From 0 up to, not including, 1.
    double uniform();
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    /// Both ends included.
    int integer(int low, int high);
    double sign() { return uniform() < 0.5 ? -1 : 1; }
    double gaussian();

    template <class Item>
    void shuffle(std::vector<Item>& items) {
        for (std::size_t left = items.size(); left > 1; --left) {
            std::swap(items[left - 1], items[engine_() % left]);
        }
    }

private:
    // The standard fixes this engine's output, though not that of its distributions.
    std::mt19937_64 engine_;
};

}  // namespace ffdn
