#include "core/analysis/numerics/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>
#include <thread>
#include <utility>
#include <vector>

namespace ffdn {
namespace {

thread_local bool working = false;

class WorkingScope {
public:
    WorkingScope() : before_(std::exchange(working, true)) {}
    ~WorkingScope() { working = before_; }
    WorkingScope(const WorkingScope&) = delete;
    WorkingScope& operator=(const WorkingScope&) = delete;

private:
    bool before_;
};

}  // namespace

Progress part_of(const Progress& whole, double from, double to) {
    if (!whole) return {};
    return [&whole, from, to](double done) { whole(std::lerp(from, to, done)); };
}

void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t, std::size_t)>& work,
                  const Progress& progress) {
    std::atomic<std::size_t> next = 0;
    const auto take_runs = [&](const Progress& report) {
        const WorkingScope scope;
        for (std::size_t begin = next.fetch_add(grain); begin < count;
             begin = next.fetch_add(grain)) {
            if (report) report(static_cast<double>(begin) / static_cast<double>(count));
            try {
                work(begin, std::min(begin + grain, count));
            } catch (...) {
                next = count;
                throw;
            }
        }
    };
    static const std::size_t cores = std::thread::hardware_concurrency();
    const std::size_t threads = working ? 1 : std::min(cores, (count + grain - 1) / grain);
    std::vector<std::future<void>> others;
    while (others.size() + 1 < threads) {
        others.push_back(std::async(std::launch::async, take_runs, Progress{}));
    }
    take_runs(progress);
    for (auto& other : others) other.get();
}

}  // namespace ffdn
