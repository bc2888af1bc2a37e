// A registry with no sockets, whose time the test moves on.
#include "protocol/framing.hpp"
#include "protocol/osc.hpp"
#include "server/net/address_lookup.hpp"
#include "server/net/client_registry.hpp"
#include "tests/server/control/fake_host.hpp"
#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;

Endpoint local(int port) {
    return {look_up("127.0.0.1").front(), static_cast<std::uint16_t>(port)};
}

struct Studio : test::Desk {
    Studio() {
        registry.send_datagram = [this](const Endpoint& target, std::string_view packet) {
            inboxes[target.port].push_back(decode_osc(packet).at(0));
            return std::error_code();
        };
    }
    void send(int port, const Message& message) {
        registry.datagrams.receive(local(port), encode_osc(message), now);
    }
    void tick(int count = 1) {
        while (count-- > 0) registry.tick(now += feedback_period);
    }
    /// Empties an inbox, and gives its lines other than meters.
    std::string take(int port) {
        std::string lines;
        for (const Message& message : std::exchange(inboxes[port], {})) {
            if (!message.address.starts_with("/status")) lines += format_line(message);
        }
        return lines;
    }
    /// Has a port send back all that it has got so far.
    void send_back(int port) {
        for (const Message& message : std::exchange(inboxes[port], {})) send(port, message);
    }
    /// Another client mutes, this one taps twice, and the other unmutes. Counts the lost taps.
    int lost_taps(int port, int rounds) {
        int lost = 0;
        while (rounds-- > 0) {
            text("mute on");
            tick(6);
            for (const int mute : {0, 1}) {
                send(port, {"/voice/mute", {mute}});
                lost += settings().mute != (mute == 1) ? 1 : 0;
            }
            tick(13);
            text("mute off");
            tick(14);
        }
        return lost;
    }
    void settle() {
        tick(40);
        inboxes.clear();
    }

    EventLoop loop;
    ClientRegistry registry{loop, controller, {}};
    NetClock::time_point now = NetClock::now();
    std::map<int, std::vector<Message>> inboxes;
};

TEST_CASE_METHOD(Studio, "changes are merged, and their maker gets the other views at rest") {
    send(5000, {"/subscribe", {9000}});
    send(5001, {"/subscribe"});
    settle();
    for (const float mix : {0.125F, 0.25F, 0.5F}) send(5000, {"/drums/norm/mix", {mix}});
    tick();
    CHECK(take(9000) == "/drums/text/mix 0.5\n");
    CHECK(take(5001) == "/drums/mix 0.5\n/drums/norm/mix 0.5\n/drums/text/mix 0.5\n");
    CHECK(take(5000).empty());
    tick(10);
    CHECK(take(9000) == "/drums/mix 0.5\n");

    send(5000, {"/drums/norm/mix", {2}});
    tick(11);
    CHECK(take(9000) == "/drums/text/mix 1\n/drums/mix 1\n/drums/norm/mix 1\n");
}

TEST_CASE_METHOD(Studio, "a status that was asked for between two samples is put right") {
    send(5000, {"/subscribe"});
    settle();
    host.status.learning = "/voice/decay";
    send(5000, {"/status/learning"});
    REQUIRE(std::exchange(inboxes[5000], {}) ==
            std::vector<Message>{{"/status/learning", {"/voice/decay"s}}});
    host.status.learning.clear();
    tick(10);
    CHECK(std::ranges::count(inboxes[5000], Message{"/status/learning", {""s}}) == 1);
}

TEST_CASE_METHOD(Studio, "a button moves its own client's fader") {
    send(5000, {"/subscribe"});
    settle();
    send(5000, {"/voice/decay", {100}});
    tick(11);
    CHECK(take(5000) == "/voice/text/decay \"100 s\"\n/voice/norm/decay 1\n");
}

TEST_CASE_METHOD(Studio, "a fixed target hears of what it may have done only after a pause") {
    registry.udp_subscribers.set_fixed({{local(9000)}}, now);
    settle();
    send(5000, {"/drums/mix", {0.5F}});
    tick();
    CHECK(take(9000) == "/drums/text/mix 0.5\n");
    tick(10);
    CHECK(take(9000) == "/drums/mix 0.5\n/drums/norm/mix 0.5\n");
}

TEST_CASE_METHOD(Studio, "two slow mirrors can't keep a value swinging") {
    std::deque<std::map<int, std::vector<Message>>> on_the_way(3);
    const auto reflect = [&](int ticks) {
        while (ticks-- > 0) {
            tick();
            on_the_way.push_back(std::exchange(inboxes, {}));
            for (const auto& [port, messages] : on_the_way.front()) {
                for (const Message& message : messages) send(port, message);
            }
            on_the_way.pop_front();
        }
    };
    send(5000, {"/subscribe"});
    send(5001, {"/subscribe"});
    reflect(8);
    host.requests.clear();
    for (const char* change : {"decay 3", "preset cave", "decay 5"}) {
        text(change);
        reflect(1);
    }
    reflect(12);
    CHECK(host.requests.size() == 3);
    CHECK(settings().decay_seconds == 5);
}

TEST_CASE_METHOD(Studio, "an echoed preset name keeps the edits, and one that is meant loads") {
    text("preset cave; decay 7");
    send(5000, {"/subscribe"});
    tick(2);
    send_back(5000);
    CHECK(settings().decay_seconds == 7);
    settle();
    send(5000, {"/voice/preset", {"cave"s}});
    CHECK(settings().decay_seconds == 9);
}

TEST_CASE_METHOD(Studio, "a fade's step is nobody's own, so its echo doesn't stop the fade") {
    send(5000, {"/subscribe"});
    tick(2);
    for (const Message& message : std::exchange(inboxes[5000], {})) {
        if (message.address == "/voice/decay") send(5000, message);
    }
    text("fade decay 20 2");
    host.clock += 48000;
    send(5000, {"/ping"});
    tick();
    for (const Message& message : std::exchange(inboxes[5000], {})) {
        if (message.address == "/voice/decay") send(5000, message);
    }
    CHECK(controller.is_fading());
}

TEST_CASE_METHOD(Studio, "a new subscriber can go straight back to what its snapshot said") {
    send(5000, {"/subscribe"});
    tick(2);
    text("ffm scalar");
    tick();
    send(5000, {"/voice/ffm", {"velvet"s}});
    CHECK(settings().ffm == MatrixType::velvet);

    text("preset cave");
    send(5001, {"/subscribe"});
    tick(2);
    send(5001, {"/voice/decay", {7}});
    send(5001, {"/voice/preset", {"cave"s}});
    CHECK(settings().decay_seconds == 9);
}

TEST_CASE_METHOD(Studio, "a cue sets all its values each time, though they were just sent") {
    const std::vector<Message> cue = {{"/voice/preset", {"cave"s}}, {"/voice/size", {21}},
                                      {"/voice/predelay", {33}},    {"/voice/width", {0.5F}},
                                      {"/voice/decay", {3.5F}},     {"/voice/low_cut", {120}}};
    run(cue);
    const Settings wanted = settings();
    send(5000, {"/subscribe"});
    for (const int pause : {0, 1, 2, 5, 20, 40}) {
        tick(pause);
        for (const Message& message : cue) send(5000, message);
        CHECK(settings() == wanted);
    }
}

TEST_CASE_METHOD(Studio, "a person who picks a value that was just sent is no mirror") {
    send(5000, {"/subscribe"});
    settle();
    text("freeze on");
    tick();
    for (const int freeze : {0, 1, 0, 1, 0, 1, 0}) {
        send(5000, {"/voice/freeze", {freeze}});
        CHECK(settings().freeze == (freeze == 1));
    }
}

TEST_CASE_METHOD(Studio, "two people on one switch lose no press") {
    send(5000, {"/subscribe"});
    settle();
    CHECK(lost_taps(5000, 4) == 0);
}

TEST_CASE_METHOD(Studio, "a subscriber that says no_echo is never doubted") {
    text("preset cave; decay 7");
    send(5000, {"/subscribe", {9000, "NO_ECHO"s}});
    send(5001, {"/subscribe"});
    tick(2);
    send(5000, {"/voice/preset", {"cave"s}});
    CHECK(settings().decay_seconds == 9);
    CHECK(lost_taps(5000, 30) == 0);
    CHECK(take(9000).find("/voice/mute") != std::string::npos);

    // Its neighbour has promised nothing, and a new subscription takes the promise back.
    CHECK(lost_taps(5001, 30) > 0);
    send(5000, {"/subscribe", {9000}});
    CHECK(lost_taps(5000, 30) > 0);
}

TEST_CASE_METHOD(Studio, "a mirror that starts long after its target was set is safe at once") {
    registry.udp_subscribers.set_fixed({{local(9000)}}, now);
    for (const char* change : {"decay 3", "decay 4", "decay 5", "decay 6"}) {
        text(change);
        settle();
    }
    tick(3);
    send_back(9000);
    for (const char* change : {"preset cave", "decay 7", "decay 8"}) {
        text(change);
        tick(5);
    }
    send_back(9000);
    CHECK(settings().decay_seconds == 8);
}

TEST_CASE_METHOD(Studio, "a patch that stops echoing is believed again") {
    send(5000, {"/subscribe"});
    tick(2);
    send_back(5000);
    for (const char* change : {"decay 3", "decay 4", "decay 5", "decay 6", "decay 7"}) {
        text(change);
        tick();
    }
    send(5000, {"/voice/decay", {6}});
    CHECK(settings().decay_seconds == 6);
}

TEST_CASE_METHOD(Studio, "a swing between two patches that echo only a switch dies out") {
    for (const int port : {5000, 5001}) send(port, {"/subscribe"});
    settle();
    for (const char* change : {"mute on", "mute off"}) {
        text(change);
        tick();
    }
    for (int round = 0; round < 40; ++round) {
        if (round == 30) host.requests.clear();
        const int port = 5000 + round % 2;
        for (const Message& message : std::exchange(inboxes[port], {})) {
            if (message.address != "/voice/mute") continue;
            send(port, message);
            tick();
        }
        tick(12);
    }
    CHECK(host.requests.empty());
    CHECK((take(5000) + take(5001)).empty());
}

TEST_CASE_METHOD(Studio, "any packet from its address renews a lease, which otherwise lapses") {
    send(5000, {"/subscribe", {9000}});
    now += 9min;
    send(6000, {"/ping"});
    now += 9min;
    tick();
    CHECK(registry.client_count() == 1);
    registry.udp_subscribers.renew({{local(0).address}, registry.new_id()}, now);  // by TCP
    now += 9min;
    tick();
    CHECK(registry.client_count() == 1);
    now += 2min;
    tick();
    CHECK(registry.client_count() == 0);
}

TEST_CASE_METHOD(Studio, "a subscriber that has been silent for long yields its place") {
    for (int port = 5000; port <= 5064; ++port) send(port, {"/subscribe"});
    CHECK(take(5064) == "/error /subscribe limit \"there are 64 subscribers already\"\n");
    registry.udp_subscribers.make_room_for(local(5064), now + 2min);
    CHECK(registry.client_count() == 63);
}

TEST_CASE_METHOD(Studio, "snapshots count against another machine's allowance") {
    registry.access = Access({.allow = {"192.0.2.1"}});
    const Endpoint tablet{look_up("192.0.2.1").front(), 5000};
    for (int count = 0; count < 100; ++count) {
        registry.datagrams.receive(tablet, encode_osc({"/subscribe"}), now);
    }
    CHECK(take(5000).starts_with("/error /subscribe limit"));
}

TEST_CASE_METHOD(Studio, "a refused bundle subscribes nobody") {
    std::string packet = "#bundle\0\0\0\0\0\0\0\0\1"s;
    for (const Message& message : {Message{"/subscribe"}, Message{"/voice/decy", {1}}}) {
        packet += framed(encode_osc(message), Framing::length_prefixed);
    }
    registry.datagrams.receive(local(5000), packet, now);
    CHECK(take(5000).starts_with("/error /voice/decy unknown"));
    CHECK(registry.client_count() == 0);
}

TEST_CASE_METHOD(Studio, "subscribers get a new snapshot when the reverbs change") {
    send(5000, {"/subscribe"});
    settle();
    text("drums/decay 7");
    controller.replace({{"choir"}});
    tick(5);
    const std::string lines = take(5000);
    CHECK(lines.starts_with("/scene \"\"\n/choir/preset hall\n"));
    CHECK(lines.find("/drums") == lines.npos);
}

TEST_CASE_METHOD(Studio, "datagrams can't pile up syncs without end") {
    for (int count = 0; count <= 256; ++count) send(5000, {"/sync"});
    CHECK(take(5000) == "/error /sync limit \"256 saves and syncs are waiting already\"\n");
}

}  // namespace
}  // namespace ffdn
