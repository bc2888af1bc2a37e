#include "core/analysis/response/sorted_density.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "core/analysis/numerics/fourier.hpp"

namespace ffdn {
namespace {

/// Sums of `width` values from each place on. Each joins the end of one block to the start of the
/// next, with no subtraction, so a loud echo leaves no rounding error in the quiet after it.
void sliding_sums(std::span<const double> values, std::size_t width, std::span<double> sums) {
    for (std::size_t start = 0; start + 2 * width <= values.size(); start += width) {
        double sum = 0;
        for (std::size_t n = start + width; n-- > start;) sums[n] = sum += values[n];
        sum = 0;
        for (std::size_t n = start + 1; n < start + width; ++n) {
            sums[n] += sum += values[n + width - 1];
        }
    }
}

/// Applies a Tukey window that is half taper at every place of a chunk, at a cost that does not
/// depend on its size: a raised cosine is a plain sum less a modulated one.
class TukeySums {
public:
    explicit TukeySums(std::size_t size)
        : size_(size), ramp_((size + 2) / 4), squares_(places() + 2 * size) {
        const double step = 4 * std::numbers::pi / static_cast<double>(size - 1);
        for (std::size_t n = 0; n < squares_.size(); ++n) {
            turns_.push_back(std::polar(1.0, step * static_cast<double>(n)));
        }
        modulated_ = flat_ = plain_ = cosine_ = sine_ = squares_;
    }

    [[nodiscard]] std::size_t places() const { return 8 * size_; }

    /// Place 0 of the chunk has its window start `lead` samples before `start`.
    void load(std::span<const float> samples, std::size_t start, std::size_t lead) {
        for (std::size_t n = 0; n < squares_.size(); ++n) {
            const bool inside = start + n >= lead && start + n - lead < samples.size();
            const double sample = inside ? samples[start + n - lead] : 0;
            squares_[n] = sample * sample;
        }
        sliding_sums(squares_, size_ - 2 * ramp_, flat_);
        sliding_sums(squares_, ramp_, plain_);
        std::ranges::transform(squares_, turns_, modulated_.begin(),
                               [](double square, Complex turn) { return square * turn.real(); });
        sliding_sums(modulated_, ramp_, cosine_);
        std::ranges::transform(squares_, turns_, modulated_.begin(),
                               [](double square, Complex turn) { return square * turn.imag(); });
        sliding_sums(modulated_, ramp_, sine_);
    }

    /// The window's ends are whole turns apart, so both ramps have one phase.
    [[nodiscard]] double at(std::size_t place) const {
        const std::size_t fall = place + size_ - ramp_;
        const double modulated = turns_[place].real() * (cosine_[place] + cosine_[fall]) +
                                 turns_[place].imag() * (sine_[place] + sine_[fall]);
        return flat_[place + ramp_] + (plain_[place] + plain_[fall] - modulated) / 2;
    }

private:
    std::size_t size_;
    std::size_t ramp_;
    std::vector<double> squares_;
    std::vector<Complex> turns_;
    std::vector<double> modulated_, flat_, plain_, cosine_, sine_;
};

/// Each squared sample over its local mean. At the ends the window is cut short.
std::vector<float> levelled_energy(std::span<const float> samples, std::size_t size) {
    const std::size_t lead = (size - 1) / 2;
    const std::vector<double> window = tukey_window(size, 0.5);
    std::vector<double> weight_before(size + 1);
    std::partial_sum(window.begin(), window.end(), weight_before.begin() + 1);

    std::vector<float> energy(samples.size());
    TukeySums sums(size);
    for (std::size_t start = 0; start < samples.size(); start += sums.places()) {
        sums.load(samples, start, lead);
        for (std::size_t n = start; n < std::min(start + sums.places(), samples.size()); ++n) {
            const double square = double{samples[n]} * samples[n];
            if (square == 0) continue;
            const double weight = weight_before[std::min(size, samples.size() - n + lead)] -
                                  weight_before[lead - std::min(lead, n)];
            energy[n] = static_cast<float>(square * weight / std::max(sums.at(n - start), square));
        }
    }
    return energy;
}

/// Stands in for sorting each window. Values within 1/128 of each other share their mean rank,
/// which moves the centre by less than 1e-6, and the negligible ones are left out.
class RankedValues {
public:
    explicit RankedValues(float largest) : bins_(bin_of(2 * largest) + 1) {}

    /// Adds a value with a count of 1, and takes it out again with −1.
    void change(float value, std::int64_t count) {
        if (value < smallest) return;
        Bin& bin = bins_[bin_of(value)];
        bin.count += count;
        bin.sum += count * static_cast<std::int64_t>(value * 0x1p32F);
    }

    /// The mean rank, from 1 for the largest, weighted by value.
    [[nodiscard]] double centre() const {
        std::int64_t above = 0;
        std::int64_t total = 0;
        double moment = 0;
        for (auto bin = bins_.rbegin(); bin != bins_.rend(); ++bin) {
            moment +=
                static_cast<double>(bin->sum) * static_cast<double>(2 * above + bin->count + 1);
            above += bin->count;
            total += bin->sum;
        }
        return total > 0 ? moment / 2 / static_cast<double>(total) : 0;
    }

private:
    static constexpr float smallest = 0x1p-20F;

    /// Sums are in fixed point, so that taking a value out leaves nothing behind.
    struct Bin {
        std::int64_t count = 0;
        std::int64_t sum = 0;
    };

    static std::size_t bin_of(float value) {
        return (std::bit_cast<std::uint32_t>(value) - std::bit_cast<std::uint32_t>(smallest)) >> 16;
    }

    std::vector<Bin> bins_;
};

}  // namespace

DensityProfile sorted_density_profile(const Response& response, std::size_t hop) {
    const std::size_t frames = response.frames();
    const std::size_t level_size = std::max<std::size_t>(response.frames_in(0.025), 8);
    const std::size_t half = std::max<std::size_t>(response.frames_in(0.1), 1);
    const double scale =
        1 / (gaussian_sorted_centre * static_cast<double>(response.channels.size()));

    DensityProfile profile{static_cast<double>(hop) / response.sample_rate,
                           std::vector<double>((frames + hop - 1) / hop)};
    for (const auto channel : response.channels) {
        const std::vector<float> energy = levelled_energy(channel, level_size);
        RankedValues ranked(static_cast<float>(level_size));
        std::size_t begin = 0;
        std::size_t end = 0;
        for (std::size_t index = 0; index < profile.density.size(); ++index) {
            const std::size_t next = index * hop + 1;
            for (; end < std::min(next + half, frames); ++end) ranked.change(energy[end], 1);
            for (; begin + half < next; ++begin) ranked.change(energy[begin], -1);
            profile.density[index] += scale * ranked.centre() / static_cast<double>(end - begin);
        }
    }
    return profile;
}

}  // namespace ffdn
