// Straight-line fits, means and quantiles. For any thread but the audio thread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace ffdn {

/// The least-squares line through the points added so far.
class LineFit {
public:
    void add(double x, double y) {
        ++count_;
        const double x_offset = x - mean_x_;
        const double y_offset = y - mean_y_;
        mean_x_ += x_offset / count_;
        mean_y_ += y_offset / count_;
        spread_ += x_offset * (x - mean_x_);
        y_spread_ += y_offset * (y - mean_y_);
        covariance_ += x_offset * (y - mean_y_);
    }

    /// NaN until there are two distinct x.
    [[nodiscard]] double slope() const { return covariance_ / spread_; }
    [[nodiscard]] double at(double x) const { return mean_y_ + slope() * (x - mean_x_); }
    /// The root mean square of the points' distances from the line.
    [[nodiscard]] double deviation() const;

private:
    double count_ = 0;
    double mean_x_ = 0;
    double mean_y_ = 0;
    double spread_ = 0;
    double y_spread_ = 0;
    double covariance_ = 0;
};

double mean(std::span<const double> values);

/// The mean of each whole block of `size` values.
std::vector<double> block_means(std::span<const double> values, std::size_t size);

/// The mean of the `size` values from each one on, while there are that many.
std::vector<double> moving_means(std::span<const double> values, std::size_t size);

/// The value that `fraction` of the values lie under, interpolated. NaN if there are none.
double quantile(std::vector<double> values, double fraction);

struct Spread {
    double least;
    double lower_quartile;
    double median;
    double upper_quartile;
    double most;
};

Spread spread_of(std::vector<double> values);

}  // namespace ffdn
