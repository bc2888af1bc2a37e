#include "server/audio/backends/priority.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "server/common/log.hpp"

namespace ffdn {
namespace {

constexpr rlim_t usual_priority = 70;

rlim_t limit_on(decltype(RLIMIT_RTPRIO) resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : 0;
}

}  // namespace

int wanted_priority() {
    // Root needs no limit, so 0 is no reason not to ask.
    const rlim_t limit = limit_on(RLIMIT_RTPRIO);
    return static_cast<int>(limit > 0 && limit < usual_priority ? limit : usual_priority);
}

void take_realtime_priority() {
    const sched_param priority{.sched_priority = wanted_priority()};
    pthread_setschedparam(pthread_self(), SCHED_RR, &priority);
}

std::string how_to_get_priority(const Api& api) {
    const std::string jack_hint = "start the JACK server in real-time mode (jackd -R)";
    if (api == pipewire_api && limit_on(RLIMIT_RTPRIO) == 0) {
        return "join the group pipewire and log in again, or install rtkit, which serves only a "
               "user who is logged in";
    }
    if (limit_on(RLIMIT_RTPRIO) > 0) {
        return api == jack_api ? jack_hint : "look for a container or cgroup that forbids it";
    }
    return "run ffdnd as the system service, or add '@audio - rtprio 95' to "
           "/etc/security/limits.d/audio.conf, join the group audio and log in again" +
           (api == jack_api ? "; and " + jack_hint : "");
}

void lock_memory_if_allowed() {
    const bool locked = limit_on(RLIMIT_MEMLOCK) == RLIM_INFINITY &&
                        mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) == 0;
    log::debug("memory is ", locked ? "locked" : "not locked");
}

}  // namespace ffdn
