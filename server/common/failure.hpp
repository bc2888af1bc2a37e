// What keeps an unforeseen exception, above all a lack of memory, from ending the daemon. For any
// thread but the audio thread.
#pragma once

#include <exception>
#include <string_view>

namespace ffdn {

/// The exception's message, or plain words for std::bad_alloc.
const char* cause_of(const std::exception& error) noexcept;

/// Logs that `activity` failed. What is retried fails often, so it logs once a second at most.
void log_failure(std::string_view activity, const std::exception& error) noexcept;

void pause_after_failure() noexcept;

/// Runs `work`, and logs what it throws. Returns whether it ran to its end.
template <class Work>
bool survive(std::string_view activity, const Work& work) noexcept {
    try {
        work();
        return true;
    } catch (const std::exception& error) {
        log_failure(activity, error);
        return false;
    }
}

/// For a small step that nothing would take up later, such as waiting for a socket's next event.
template <class Work>
void retry_until_done(std::string_view activity, const Work& work) noexcept {
    while (!survive(activity, work)) pause_after_failure();
}

}  // namespace ffdn
