#include "core/design/main_delays.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parameters/settings.hpp"

namespace ffdn {
namespace {

/// How far a line may stray from the middle of its slot, in slots.
constexpr double most_jitter = 0.4;

bool is_prime(int number) {
    for (int factor = 2; factor * factor <= number; ++factor) {
        if (number % factor == 0) return false;
    }
    return true;
}

/// Bends even slots so that short lines outnumber long ones, as short paths do in a room. The tail
/// then starts near the level at which it goes on.
double place_at(double slot, std::size_t lines) {
    const double along = slot / static_cast<double>(lines);
    return slot * (1 + along * along);
}

bool is_near_multiple(double place, const std::vector<double>& earlier) {
    return std::ranges::any_of(earlier, [&](double other) {
        return std::abs(place - 2 * other) < 0.05 || std::abs(place - 3 * other) < 0.05;
    });
}

/// Line i lies near slot i + ½. The first lies exactly there, because it sets the first arrival.
std::vector<double> jittered_places(std::size_t lines, Random& random) {
    std::vector<double> places{place_at(0.5, lines)};
    while (places.size() < lines) {
        const double middle = static_cast<double>(places.size()) + 0.5;
        double place = 0;
        do {
            place = place_at(middle + random.uniform(-most_jitter, most_jitter), lines);
        } while (is_near_multiple(place, places));
        places.push_back(place);
    }
    return places;
}

double mean_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

std::vector<int> primes_at(const std::vector<double>& places, double mean_place, double size_metres,
                           double sample_rate) {
    const auto least = static_cast<int>(shortest_main_delay(sample_rate));
    const double mean = size_metres / speed_of_sound * sample_rate;
    const double scale = std::max(0.0, mean - least) / mean_place;
    std::vector<int> delays;
    for (const double place : places) {
        int delay = least + static_cast<int>(place * scale);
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
    const std::vector<double> places = jittered_places(lines, random);
    return primes_at(places, mean_of(places), size_metres, sample_rate);
}

std::vector<int> longest_main_delays(std::size_t lines, double sample_rate) {
    const auto all_shifted = [&](double jitter) {
        std::vector<double> places(lines);
        std::iota(places.begin(), places.end(), 0.5 + jitter);
        for (double& place : places) place = place_at(place, lines);
        return places;
    };
    return primes_at(all_shifted(most_jitter), mean_of(all_shifted(-most_jitter)),
                     largest_size_metres, sample_rate);
}

}  // namespace ffdn
