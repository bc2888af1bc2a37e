// For the benchmarks that start other programs.
#pragma once

#include <csignal>
#include <functional>
#include <stdexcept>

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ffdn {

inline void require(bool condition, const char* what) {
    if (!condition) throw std::runtime_error(what);
}

/// A process that ends with this object, or with the benchmark.
class Child {
public:
    explicit Child(const std::function<void()>& work) : id_(fork()) {
        require(id_ >= 0, "can't start a process");
        if (id_ > 0) return;
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        work();
        _exit(1);
    }
    ~Child() {
        kill(id_, SIGTERM);
        waitpid(id_, nullptr, 0);
    }
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;

private:
    pid_t id_;
};

}  // namespace ffdn
