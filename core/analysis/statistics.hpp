// Straight-line fits and quantiles. For any thread but the audio thread.
#pragma once

#include <vector>

namespace ffdn {

/// The least-squares line through the points added so far.
class LineFit {
public:
    void add(double x, double y) {
        ++count_;
        const double x_offset = x - mean_x_;
        mean_x_ += x_offset / count_;
        mean_y_ += (y - mean_y_) / count_;
        spread_ += x_offset * (x - mean_x_);
        covariance_ += x_offset * (y - mean_y_);
    }

    /// NaN until there are two distinct x.
    [[nodiscard]] double slope() const { return covariance_ / spread_; }
    [[nodiscard]] double at(double x) const { return mean_y_ + slope() * (x - mean_x_); }

private:
    double count_ = 0;
    double mean_x_ = 0;
    double mean_y_ = 0;
    double spread_ = 0;
    double covariance_ = 0;
};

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
