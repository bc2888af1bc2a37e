#include "server/net/event_loop.hpp"

#include <list>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

#include "server/common/failure.hpp"

namespace ffdn {
namespace {

namespace asio = boost::asio;

// Each of these waits again before it does the work, so that an exception can't end the series.

struct RepeatingTimer {
    asio::steady_timer timer;
    std::chrono::milliseconds period;
    std::function<void()> work;

    RepeatingTimer(asio::io_context& context, std::chrono::milliseconds interval,
                   std::function<void()> on_time)
        : timer(context), period(interval), work(std::move(on_time)) {}

    void wait() {
        timer.expires_after(period);
        timer.async_wait([this](const boost::system::error_code& error) {
            if (error) return;
            retry_until_done("waiting for an event", [this] { wait(); });
            work();
        });
    }
};

struct SignalWatch {
    asio::signal_set signals;
    std::function<void()> work;

    SignalWatch(asio::io_context& context, int signal, std::function<void()> on_signal)
        : signals(context, signal), work(std::move(on_signal)) {}

    void wait() {
        signals.async_wait([this](const boost::system::error_code& error, int) {
            if (error) return;
            retry_until_done("waiting for an event", [this] { wait(); });
            work();
        });
    }
};

}  // namespace

struct EventLoop::Parts {
    asio::io_context context{1};
    asio::executor_work_guard<asio::io_context::executor_type> busy{context.get_executor()};
    std::list<SignalWatch> watches;
    std::list<RepeatingTimer> timers;
};

EventLoop::EventLoop() : parts_(std::make_unique<Parts>()) {}
EventLoop::~EventLoop() = default;

void EventLoop::post(std::function<void()> work) { asio::post(parts_->context, std::move(work)); }

void EventLoop::after(std::chrono::milliseconds delay, std::function<void()> work) {
    const auto timer = std::make_shared<asio::steady_timer>(parts_->context, delay);
    timer->async_wait([timer, work = std::move(work)](const boost::system::error_code& error) {
        if (!error) work();
    });
}

void EventLoop::every(std::chrono::milliseconds period, std::function<void()> work) {
    parts_->timers.emplace_back(parts_->context, period, std::move(work)).wait();
}

void EventLoop::on_signal(int signal, std::function<void()> work) {
    parts_->watches.emplace_back(parts_->context, signal, std::move(work)).wait();
}

void EventLoop::run() {
    parts_->context.run();
    parts_->context.restart();
}

void EventLoop::stop() { parts_->context.stop(); }

asio::io_context& EventLoop::context() { return parts_->context; }

}  // namespace ffdn
