// A delay's loss is applied as sound leaves it. So after a change to a slower decay, what is
// already inside would come out louder than it should, and after a very fast decay by tens of
// decibels. This remembers the loss that such sound still owes. For the planner's thread.
#pragma once

#include <cstddef>
#include <vector>

namespace ffdn {

class DecayHistory {
public:
    explicit DecayHistory(double sample_rate) : sample_rate_(sample_rate) {}

    /// The rate of decay from now on.
    void note(double decibels_per_second);
    void elapse(std::size_t frames);
    void forget() { spans_.clear(); }

    [[nodiscard]] double current_rate() const { return spans_.front().decibels_per_second; }

    /// What sound that now leaves a delay owes on top of the current rate.
    [[nodiscard]] double owed_gain(int delay_samples) const;

    /// Whether any delay up to this length owes enough to hear.
    [[nodiscard]] bool is_owed(std::size_t longest_delay) const;

private:
    struct Span {
        double decibels_per_second;
        double seconds;
    };

    [[nodiscard]] double owed_decibels(double seconds) const;

    double sample_rate_;
    /// The newest first.
    std::vector<Span> spans_;
};

}  // namespace ffdn
