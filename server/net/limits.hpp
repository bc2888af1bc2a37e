// What the control port allows its clients. Constants, for any thread.
#pragma once

#include <chrono>
#include <cstddef>

namespace ffdn {

using NetClock = std::chrono::steady_clock;

inline constexpr std::size_t most_clients = 256;
inline constexpr std::size_t most_clients_of_another_machine = 64;
inline constexpr std::size_t most_subscribers = 64;
inline constexpr std::size_t most_unsent_bytes = std::size_t{1} << 20;

/// How long one socket may keep the thread before the others get their turn.
inline constexpr std::chrono::microseconds longest_turn{250};
/// For a client to read on once it is too far behind, or to hang up after the last reply.
inline constexpr std::chrono::seconds short_patience{2};
/// For a client to give the token, or to finish an HTTP exchange.
inline constexpr std::chrono::seconds long_patience{30};

/// An upload holds a place, so it may fall only this far behind the slowest rate.
inline constexpr std::chrono::seconds upload_patience{5};
inline constexpr std::size_t slowest_upload_bytes_per_second = 50'000;
/// From the end of an upload to its answer.
inline constexpr std::chrono::minutes longest_work_on_upload{10};

/// A stream that is silent for this long has sent all of an unframed OSC packet.
inline constexpr std::chrono::milliseconds stream_pause{50};

inline constexpr std::chrono::milliseconds feedback_period{33};

}  // namespace ffdn
