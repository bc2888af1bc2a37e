// The thread that polls a Processor's Planner, so that design work holds up neither the network nor
// the audio. The control thread calls it.
#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "core/engine/processor.hpp"

namespace ffdn {

class Designer {
public:
    /// `on_sounding` runs on the designer's thread whenever more requests have begun to sound.
    explicit Designer(std::function<void()> on_sounding);

    void work_for(std::shared_ptr<Processor> processor);

    /// Call it after each request.
    void wake();

private:
    void run(const std::stop_token& stop);
    std::shared_ptr<Processor> wait_for_work(const std::stop_token& stop);

    std::function<void()> on_sounding_;
    std::mutex mutex_;
    std::condition_variable_any woken_;
    std::shared_ptr<Processor> processor_;
    bool has_work_ = false;
    std::jthread thread_;
};

}  // namespace ffdn
