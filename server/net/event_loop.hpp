// The control thread's loop: posted work, timers and signals. `post` and `stop` are for any thread;
// the rest is for the thread that calls `run`.
#pragma once

#include <chrono>
#include <functional>
#include <memory>

namespace boost::asio {
class io_context;  // NOLINT(readability-identifier-naming)
}

namespace ffdn {

class EventLoop {
public:
    EventLoop();
    ~EventLoop();
    EventLoop(const EventLoop&) = delete;
    EventLoop& operator=(const EventLoop&) = delete;

    void post(std::function<void()> work);
    void after(std::chrono::milliseconds delay, std::function<void()> work);
    void every(std::chrono::milliseconds period, std::function<void()> work);

    /// Catches the signal from now on, and runs `work` in the loop each time it comes.
    void on_signal(int signal, std::function<void()> work);

    /// Returns after `stop`. An exception from any work passes through, and `run` may be called
    /// again.
    void run();
    void stop();

    /// For the sockets in this folder.
    [[nodiscard]] boost::asio::io_context& context();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
