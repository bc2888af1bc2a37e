#include "core/analysis/decay.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/analysis/statistics.hpp"

namespace ffdn {
namespace {

/// The decay is followed down to this multiple of the power at the end.
constexpr double knee_ratio = 3;
/// A fit ends this far above the knee, which makes the standard's 10 dB above the noise.
constexpr double margin_db = 6;

double power_ratio(double decibels) { return std::pow(10, decibels / 10); }

double mean(std::span<const double> values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

/// Blocks vote with a bounded weight, so that neither gaps between echoes nor a cough in the noise
/// moves the knee.
std::size_t find_knee(std::span<const double> energy, double threshold, double sample_rate) {
    const auto block = static_cast<std::size_t>(std::ceil(sample_rate / 200));
    std::size_t knee = 0;
    double votes = 0;
    double most_votes = 0;
    const std::size_t peak = std::ranges::max_element(energy) - energy.begin();
    for (std::size_t start = peak; start + block <= energy.size(); start += block) {
        const double power = mean(energy.subspan(start, block));
        votes += power > 10 * threshold ? 9 : power / threshold - 1;
        if (votes > most_votes) {
            most_votes = votes;
            knee = start + block;
        }
    }
    return knee;
}

class SchroederIntegral {
public:
    SchroederIntegral(std::span<const double> energy, double sample_rate) {
        while (!energy.empty() && energy.back() == 0) energy = energy.first(energy.size() - 1);
        if (energy.size() < 10) return;
        frames_ = energy.size();
        end_power_ = mean(energy.last(frames_ / 10));
        remaining_.resize(find_knee(energy, knee_ratio * end_power_, sample_rate));
        if (knee() == 0) return;
        integrate(energy, 0);
        if (noise_floor()) integrate(energy, end_power_);
    }

    [[nodiscard]] std::size_t knee() const { return remaining_.size(); }
    [[nodiscard]] double db_at(std::size_t frame) const {
        return 10 * std::log10((remaining_[frame] + beyond_) / (remaining_[0] + beyond_));
    }

    [[nodiscard]] Figure decay_seconds(double top_db, double bottom_db, double sample_rate) const {
        if (frames_ == 0) return Figure::missing("the response is too short");
        if (knee() == 0) return Figure::missing("the response does not decay");
        if (db_at(knee() - 1) > bottom_db - margin_db) {
            return Figure::missing(noise_floor()
                                       ? "the noise floor is too high"
                                       : "the response ends before it has decayed enough");
        }
        const double slope = db_per_frame(top_db, bottom_db);
        if (!(slope < 0)) return Figure::missing("the level falls in a step, not a slope");
        return {-60 / slope / sample_rate};
    }

    /// There is one if the decay, had it gone on, would have ended far lower than the response
    /// does.
    [[nodiscard]] std::optional<NoiseFloor> noise_floor() const {
        const double frames_on = 0.95 * static_cast<double>(frames_) - static_cast<double>(knee());
        if (knee() == 0 || late_db_per_frame_ * frames_on > -20) return std::nullopt;
        return NoiseFloor{knee(), end_power_};
    }

private:
    [[nodiscard]] std::size_t first_under(double decibels) const {
        const double level = (remaining_[0] + beyond_) * power_ratio(decibels) - beyond_;
        return std::ranges::partition_point(remaining_, [level](double x) { return x > level; }) -
               remaining_.begin();
    }

    [[nodiscard]] double db_per_frame(double top_db, double bottom_db) const {
        const std::size_t begin = first_under(top_db);
        const std::size_t end = first_under(bottom_db);
        LineFit line;
        for (std::size_t n = begin; n < end; n += 1 + (end - begin) / 4096) {
            line.add(static_cast<double>(n), db_at(n));
        }
        return line.slope();
    }

    void integrate(std::span<const double> energy, double noise_power) {
        double sum = 0;
        double highest = 0;
        for (std::size_t n = knee(); n-- > 0;) {
            sum += energy[n] - noise_power;
            remaining_[n] = highest = std::max(highest, sum);
        }
        // The energy after the knee and the slope before it depend on each other.
        const double knee_power = knee_ratio * end_power_ - noise_power;
        beyond_ = knee_power * static_cast<double>(knee()) / 10;
        for (int pass = 0; pass < 3; ++pass) {
            const double bottom_db = db_at(knee() - 1);
            const double slope = db_per_frame(std::min(bottom_db + 25, bottom_db / 4), bottom_db);
            if (!(slope < 0)) return;
            late_db_per_frame_ = slope;
            beyond_ = knee_power * -10 / (slope * std::numbers::ln10);
        }
    }

    std::size_t frames_ = 0;
    double end_power_ = 0;
    std::vector<double> remaining_;
    double beyond_ = 0;
    double late_db_per_frame_ = 0;
};

DecayTimes decay_times(std::span<const double> energy, double sample_rate) {
    const SchroederIntegral integral(energy, sample_rate);
    return {integral.decay_seconds(-5, -35, sample_rate),
            integral.decay_seconds(0, -10, sample_rate)};
}

}  // namespace

Figure t30(std::span<const double> energy, double sample_rate) {
    return decay_times(energy, sample_rate).t30;
}

Figure edt(std::span<const double> energy, double sample_rate) {
    return decay_times(energy, sample_rate).edt;
}

std::vector<double> decay_curve_db(std::span<const double> energy, double sample_rate,
                                   std::size_t hop) {
    const SchroederIntegral integral(energy, sample_rate);
    std::vector<double> curve;
    for (std::size_t n = 0; n < integral.knee(); n += hop) curve.push_back(integral.db_at(n));
    return curve;
}

std::optional<NoiseFloor> find_noise_floor(std::span<const double> energy, double sample_rate) {
    return SchroederIntegral(energy, sample_rate).noise_floor();
}

DecayTimes broadband_decay(const Response& response) {
    return decay_times(energy_of(sounding_part(response)), response.sample_rate);
}

DecayTimes octave_decay(const Response& response, double centre_hz) {
    if (centre_hz * std::numbers::sqrt2 >= response.sample_rate / 2) {
        const Figure missing = Figure::missing("the band is too high for the sample rate");
        return {missing, missing};
    }
    DecayTimes times =
        decay_times(octave_energy(sounding_part(response), centre_hz), response.sample_rate);
    // The band-pass itself rings for 8 over its width.
    const double shortest_seconds = 10 / (centre_hz / std::numbers::sqrt2);
    for (Figure* figure : {&times.t30, &times.edt}) {
        if (figure->value < shortest_seconds) {
            *figure = Figure::missing("the decay is as short as the band filter's own");
        }
    }
    return times;
}

Response sounding_part(const Response& response) {
    const Response sounding = without_silence(response);
    return sounding.part(first_arrival_above_noise(sounding));
}

std::size_t first_arrival_above_noise(const Response& response) {
    const auto floor = find_noise_floor(energy_of(response), response.sample_rate);
    if (!floor) return first_arrival(response);
    const double noise_level =
        std::sqrt(floor->power / static_cast<double>(response.channels.size()));
    return first_arrival(response, 6 * noise_level);
}

}  // namespace ffdn
