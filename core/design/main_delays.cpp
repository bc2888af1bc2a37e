#include "core/design/main_delays.hpp"

#include <algorithm>
#include <cmath>

#include "core/parameters/settings.hpp"

namespace ffdn {
namespace {

constexpr double speed_of_sound = 343;
/// How far a line may stray from the middle of its slot, in slots.
constexpr double most_jitter = 0.4;

bool is_prime(int number) {
    for (int factor = 2; factor * factor <= number; ++factor) {
        if (number % factor == 0) return false;
    }
    return true;
}

bool is_near_multiple(double place, const std::vector<double>& earlier) {
    return std::ranges::any_of(earlier, [&](double other) {
        return std::abs(place - 2 * other) < 0.05 || std::abs(place - 3 * other) < 0.05;
    });
}

/// Line i lies near i + ½. The first lies exactly there, because it sets the first arrival.
std::vector<double> places_in_slots(std::size_t lines, Random& random) {
    std::vector<double> places{0.5};
    while (places.size() < lines) {
        const double middle = static_cast<double>(places.size()) + 0.5;
        double place = 0;
        do {
            place = middle + random.uniform(-most_jitter, most_jitter);
        } while (is_near_multiple(place, places));
        places.push_back(place);
    }
    return places;
}

std::vector<int> primes_at(const std::vector<double>& places, double size_metres,
                           double sample_rate) {
    const auto least = static_cast<int>(shortest_main_delay(sample_rate));
    const double mean = size_metres / speed_of_sound * sample_rate;
    const double slot_samples =
        2 * std::max(0.0, mean - least) / static_cast<double>(places.size());
    std::vector<int> delays;
    for (const double place : places) {
        int delay = least + static_cast<int>(place * slot_samples);
        if (!delays.empty()) delay = std::max(delay, delays.back() + 1);
        while (!is_prime(delay)) ++delay;
        delays.push_back(delay);
    }
    return delays;
}

}  // namespace

std::size_t shortest_main_delay(double sample_rate) {
    if (sample_rate >= 44000) return 64;
    return sample_rate >= 22000 ? 32 : 16;
}

std::vector<int> main_delays(std::size_t lines, double size_metres, double sample_rate,
                             Random& random) {
    return primes_at(places_in_slots(lines, random), size_metres, sample_rate);
}

std::vector<int> longest_main_delays(std::size_t lines, double sample_rate) {
    std::vector<double> places(lines);
    for (std::size_t i = 0; i < lines; ++i) places[i] = static_cast<double>(i) + 0.5 + most_jitter;
    return primes_at(places, largest_size_metres, sample_rate);
}

}  // namespace ffdn
