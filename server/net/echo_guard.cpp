#include "server/net/echo_guard.hpp"

#include <algorithm>
#include <functional>

#include "protocol/osc.hpp"

namespace ffdn {
namespace {

constexpr std::chrono::seconds longest_round_trip{1};
constexpr int most_coincidences = 3;

}  // namespace

EchoGuard::Sent EchoGuard::record(const Message& message, NetClock::time_point now) {
    const std::hash<std::string> hash;
    return {now, hash(message.address), hash(encode_osc(with_basic_types(message)))};
}

void EchoGuard::note_sent(const Message& message, NetClock::time_point now) {
    forget_old(now);
    sent_.push_back(record(message, now));
}

bool EchoGuard::is_echo(const Message& message, NetClock::time_point now) {
    if (message.arguments.empty()) return false;
    forget_old(now);
    const Sent heard = record(message, now);
    if (const auto sent = std::ranges::find(sent_, heard.message_hash, &Sent::message_hash);
        sent != sent_.end()) {
        sent_.erase(sent);
        if (now >= mirror_until_ && ++echoes_in_a_row_ <= most_coincidences) return false;
        mirror_until_ = now + longest_round_trip;
        echoes_in_a_row_ = 0;
        return true;
    }
    // Having moved a value itself, the client may well move it back.
    std::erase_if(sent_, [&](const Sent& sent) { return sent.address_hash == heard.address_hash; });
    echoes_in_a_row_ = 0;
    return false;
}

void EchoGuard::forget_old(NetClock::time_point now) {
    while (!sent_.empty() && sent_.front().time + longest_round_trip < now) sent_.pop_front();
}

}  // namespace ffdn
