// The audio thread under a storm of changes. In a plain build this program watches the allocator
// and the mutexes itself. Under a sanitizer, which needs those for itself, the sanitizer watches.
#include <atomic>
#include <cstdlib>
#include <mutex>
#include <thread>

#include <dlfcn.h>
#include <pthread.h>

#include "core/network/evaluate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_designs.hpp"
#include "tests/support/rig.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

thread_local bool is_watched = false;
std::atomic<int> offences{0};

void watch(const auto& action) {
    is_watched = true;
    action();
    is_watched = false;
}

}  // namespace

#ifndef FFDN_SANITIZED
// NOLINTBEGIN(bugprone-reserved-identifier,readability-*): these names are the C library's.
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* memory);

void* malloc(std::size_t size) noexcept {
    if (is_watched) ++offences;
    return __libc_malloc(size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    if (is_watched) ++offences;
    return __libc_memalign(alignment, size);
}
void free(void* memory) noexcept {
    if (is_watched) ++offences;
    __libc_free(memory);
}
int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
    static const auto real =
        reinterpret_cast<int (*)(pthread_mutex_t*)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
    if (is_watched) ++offences;
    return real(mutex);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-*)

TEST_CASE("the watch sees an allocation, its release and a lock") {
    std::mutex mutex;
    offences = 0;
    watch([] { const std::vector<int> numbers(100); });
    CHECK(offences == 2);
    watch([&] { const std::scoped_lock lock(mutex); });
    CHECK(offences == 3);
}
#endif

TEST_CASE("the audio thread neither allocates nor locks during 10,000 changes") {
    Network custom = design_structure(sound("lines=4 stages=2 spread=10 size=10"), {});
    custom.feedback = {expand(custom.feedback, 4, filter_length(custom.feedback))};
    Layout layout{.sample_rate = 8000};
    layout.reverbs.push_back({{1, 0}, {0, 1}, std::make_shared<const Network>(custom)});
    Rig rig({}, noise(), layout);
    Planner& planner = rig.processor.planner();

    offences = 0;
    std::atomic<bool> is_done{false};
    double loudest = 0;
    std::thread audio([&] {
        const Audio input = record(noise(), 2, 256);
        Audio output = input;
        const auto from = sources(input);
        const auto to = targets(output);
        for (std::size_t turn = 0; !is_done; ++turn) {
            watch([&] { rig.processor.process(from.data(), to.data(), 1 + turn * 37 % 256); });
            loudest = std::max(loudest, peak(output));
        }
    });

    Random random(5);
    std::array<Settings, 2> settings;
    for (int change = 0; change < 10000; ++change) {
        const std::size_t reverb = change % 2;
        Settings& next = settings[reverb];
        const Settings other = random_settings(random);
        Arrival arrival = Arrival{};
        switch (random.integer(0, 11)) {
            case 0: next = other; break;
            case 1:
                next.ffm = reverb == 1 && random.sign() > 0 ? MatrixType::custom : other.ffm;
                break;
            case 2: next.size_metres = other.size_metres; break;
            case 3: next.decay_seconds = other.decay_seconds; break;
            case 4: next.predelay_ms = other.predelay_ms; break;
            case 5: next.low_cut_hz = other.low_cut_hz; break;
            case 6: next.freeze = random.uniform() < 0.2; break;
            case 7: next.mix = random.uniform(); break;
            case 8: planner.trigger(reverb, Trigger::impulse); break;
            case 9:
                next.spillover = true;
                next.seed = other.seed;
                arrival = Arrival{.is_preset = true};
                break;
            case 10:
                // Its equalizer is slow to design under a sanitizer.
                next = change % 8 < 2 ? with_random_room(next, random)
                                      : sound("early=-3 duck=6 gate=50");
                break;
            default: planner.trigger(reverb, Trigger::clear); break;
        }
        next.howl_guard = change % 1000 > 100;
        if (change % 50 == 10) planner.begin_cue();
        planner.request(reverb, next, arrival);
        if (change % 50 == 11) planner.end_cue();
        planner.poll();
        // Now and then it lets the audio thread catch up, however the two are scheduled.
        while (change % 25 == 24 && planner.sounding() < planner.mark()) {
            std::this_thread::yield();
            planner.poll();
        }
    }
    is_done = true;
    audio.join();

    CHECK(offences == 0);
    CHECK(loudest > 0.01);
    CHECK(loudest <= 1);
    CHECK(rig.processor.readout(1).ffm == settings[1].ffm);
}
