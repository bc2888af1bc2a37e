// Several clients set, poll, echo and reconnect at random, each behind a delay of its own. A second
// controller, which gets the deliberate sets and nothing else, says what is true.
//
// Until a client has shown whether it echoes, a few of its sets could be either, as
// docs/protocol.md says. There the daemon may decide as it likes, but the displays must follow.
// There is no such excuse with a client that says `no_echo`, nor with one that has sent back a
// read-only value.
#include <array>
#include <cstdlib>
#include <set>

#include "core/matrices/random.hpp"
#include "tests/server/net/simulated_network.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

using std::chrono::milliseconds;

constexpr std::array faders = {"/voice/decay", "/voice/size", "/voice/predelay", "/drums/decay"};
constexpr std::array switches = {"/voice/freeze", "/drums/mute"};
constexpr milliseconds time_to_be_true{500};

enum class Echoes : std::uint8_t { nothing, its_controls, everything };

std::vector<std::string> controls() {
    std::vector<std::string> addresses(faders.begin(), faders.end());
    addresses.insert(addresses.end(), switches.begin(), switches.end());
    addresses.emplace_back("/voice/preset");
    return addresses;
}

bool shows(const Message& shown, const Message& truth) {
    return fingerprint(shown.arguments) == fingerprint(truth.arguments);
}

struct Tally {
    int sets = 0;
    int echoes = 0;
    int displays = 0;
    /// The sets and echoes that could have been either, and were taken for the wrong one.
    int sets_misread = 0;
    int echoes_misread = 0;
};

class Show {
public:
    explicit Show(std::uint64_t seed) : random_(seed) {
        const int count = 2 + pick(4);
        for (int index = 0; index < count; ++index) add_surface(index);
    }

    /// Returns the first rule that was broken, with what led to it, or nothing.
    std::string run() {
        for (int step = 0; step < 1200 && fault_.empty(); ++step) {
            network_.run_for(milliseconds(10));
            if (step < 1100 && pick(100) < 4) act(surfaces_[pick(surfaces_.size())]);
            check_displays();
        }
        return fault_;
    }

    [[nodiscard]] const Tally& tally() const { return tally_; }

private:
    struct Surface {
        std::string name;
        Echoes echoes;
        /// Each way.
        milliseconds delay;
        /// It gathers its echoes, and sends them this often.
        milliseconds burst_period;
        SimulatedNetwork::Peer* peer = nullptr;
        std::map<std::string, Message> display{};
        /// The fader under a finger, from when the daemon gets its first value to its last.
        std::string moving{};
        NetClock::time_point busy_until{};
        NetClock::time_point online_since = NetClock::time_point::max();
        /// The first value that each subscription brought at an address, and when.
        std::vector<std::pair<Message, NetClock::time_point>> first_values{};
        /// These three count from its last subscription.
        std::set<std::string> addresses_heard{};
        std::map<std::string, int> echoes_for_others{};
        bool has_shown_habit = false;
        /// When it last set or polled an address.
        std::map<std::string, NetClock::time_point> last_used{};
    };

    int pick(std::size_t count) { return random_.integer(0, static_cast<int>(count) - 1); }

    void add_surface(int index) {
        const auto link = static_cast<Link>(pick(5));
        const auto echoes = static_cast<Echoes>(std::max(pick(4) - 1, 0));
        const int host = pick(2) == 0 ? 1 : 2 + index;
        Surface& surface = surfaces_.emplace_back(
            Surface{"client " + std::to_string(index), echoes, milliseconds(1 + pick(100)),
                    milliseconds(echoes == Echoes::everything ? 1 + 350 * pick(3) : 1)});
        note(surface.name + ": link " + std::to_string(static_cast<int>(link)) + ", echoes " +
             std::to_string(static_cast<int>(echoes)) + ", host " + std::to_string(host) +
             ", delay " + std::to_string(surface.delay.count()) + "\n");
        surface.peer = &network_.add_peer(
            link, host, [this, &surface](const Message& message) { sent_to(surface, message); });
        const bool subscribes = link != Link::fixed_target && link != Link::websocket_and_udp;
        surface.peer->says_no_echo = subscribes && echoes == Echoes::nothing && pick(2) == 0;
        connect(surface, milliseconds(pick(1000)));
    }

    void act(Surface& surface) {
        if (network_.now() < surface.busy_until) return;
        switch (pick(8)) {
            case 0: return move_fader(surface);
            case 1: return fire_cue(surface);
            case 2: return poll(surface);
            case 3: return reconnect(surface);
            case 4: return press_switch(surface);
            case 5: return load_preset(surface);
            default: return set(surface, {fader_value(surface, pick(faders.size()))});
        }
    }

    /// A client that echoes and also means a value that it was just sent can't be understood by
    /// anyone, so these take new values. The others keep coming back to the same few.
    Message fader_value(const Surface& surface, int fader) {
        if (surface.echoes == Echoes::nothing) {
            return {faders.at(fader), {static_cast<float>(3 + pick(3))}};
        }
        return new_value(fader);
    }

    Message new_value(int fader) {
        return {faders.at(fader), {10 + static_cast<float>(++values_used_) / 64}};
    }

    void move_fader(Surface& surface) {
        const int fader = pick(faders.size());
        const int steps = 5 + pick(20);
        const milliseconds interval(15 + pick(100));
        for (int step = 0; step < steps; ++step) {
            network_.after(step * interval,
                           [=, this, &surface] { set(surface, {new_value(fader)}); });
        }
        const auto last = (steps - 1) * interval + surface.delay;
        network_.after(surface.delay + milliseconds(1),
                       [=, &surface] { surface.moving = faders.at(fader); });
        network_.after(last, [&surface] { surface.moving.clear(); });
        surface.busy_until = network_.now() + last;
    }

    void fire_cue(Surface& surface) {
        std::vector<Message> cue;
        cue.reserve(faders.size() + 1);
        for (std::size_t fader = 0; fader < faders.size(); ++fader) {
            cue.push_back(fader_value(surface, static_cast<int>(fader)));
        }
        const bool is_bundle = pick(2) == 0;
        const bool starts_with_preset = surface.echoes == Echoes::nothing && pick(2) == 0;
        if (starts_with_preset) cue.insert(cue.begin(), {"/voice/preset", {std::string("cave")}});
        const auto fire = [=, this, &surface] {
            if (is_bundle) return set(surface, cue);
            for (const Message& message : cue) set(surface, {message});
        };
        fire();
        if (surface.echoes != Echoes::nothing) return;
        const milliseconds pause(pick(800));
        network_.after(pause, fire);
        surface.busy_until = network_.now() + pause + surface.delay;
    }

    void press_switch(Surface& surface) {
        if (surface.echoes != Echoes::nothing) return;
        set(surface, {{switches.at(pick(switches.size())), {pick(2)}}});
    }

    void load_preset(Surface& surface) {
        if (surface.echoes != Echoes::nothing) return;
        set(surface, {{"/voice/preset", {std::string("cave")}}});
    }

    void poll(Surface& surface) {
        const std::string address = pick(2) == 0 ? "/status/load" : faders.at(pick(faders.size()));
        const milliseconds interval(20 + pick(200));
        for (int count = 0; count < 10; ++count) {
            network_.after(count * interval + surface.delay, [=, this, &surface] {
                // The daemon remembers its answers only to those who have subscribed.
                if (surface.moving == address || surface.online_since > network_.now()) return;
                surface.last_used[address] = network_.now();
                network_.send(*surface.peer, {{address}});
            });
        }
    }

    void reconnect(Surface& surface) {
        note(surface.name + " leaves\n");
        surface.online_since = NetClock::time_point::max();
        network_.after(surface.delay, [this, &surface] { network_.unsubscribe(*surface.peer); });
        connect(surface, surface.delay + milliseconds(pick(600)));
    }

    void connect(Surface& surface, milliseconds wait) {
        surface.busy_until = network_.now() + wait + surface.delay + milliseconds(1);
        network_.after(wait + surface.delay, [this, &surface] {
            note(surface.name + " subscribes\n");
            surface.online_since = network_.now();
            surface.addresses_heard.clear();
            surface.echoes_for_others.clear();
            surface.has_shown_habit = false;
            is_fetching_ = surface.peer->link == Link::websocket_and_udp;
            network_.subscribe(*surface.peer, controls());
            is_fetching_ = false;
        });
    }

    void set(Surface& surface, const std::vector<Message>& messages) {
        for (const Message& message : messages) {
            surface.display[message.address] = message;
            unsettled_until_[message.address] =
                std::max(unsettled_until_[message.address], network_.now() + surface.delay);
        }
        network_.after(surface.delay, [=, this, &surface] {
            ++tally_.sets;
            change_truth([&] { truth_.run(messages); });
            const bool could_be_echo = std::ranges::all_of(
                messages, [&](const Message& each) { return repeats_first_value(surface, each); });
            for (const Message& message : messages) {
                note(surface.name + " sets " + format_line(message));
                surface.last_used[message.address] = network_.now();
                // It has let no value go by there, so the next is as doubtful as the first.
                if (could_be_echo) surface.addresses_heard.erase(message.address);
            }
            if (deliver(surface, messages)) return;
            ++tally_.sets_misread;
            if (could_be_echo && !surface.peer->says_no_echo) return;
            fail("a deliberate set was lost: " + format_line(messages.front()));
        });
    }

    void echo(Surface& surface, const Message& message, NetClock::time_point sent) {
        ++tally_.echoes;
        const bool is_control = std::ranges::count(controls_, message.address) > 0;
        if (is_control) note(surface.name + " echoes " + format_line(message));
        const bool has_used_it =
            network_.now() < surface.last_used[message.address] + 2 * longest_echo_delay;
        // The fake host refuses the name `hall`, so this misreading would leave no trace.
        const bool is_old_preset = message == Message{"/voice/preset", {std::string("hall")}} &&
                                   truth_.controller.reverbs().front().preset != "hall";
        if (is_old_preset) note_use(surface, message);
        if (!deliver(surface, {message})) {
            ++tally_.echoes_misread;
            const bool is_unknown =
                !surface.has_shown_habit || surface.online_since > network_.now();
            const bool could_be_meant =
                is_unknown && (has_used_it || repeats_first_value(surface, message));
            note_use(surface, message);  // to the daemon it was a set
            if (!could_be_meant) fail("an echo changed something: " + format_line(message));
        }
        if (sent < surface.online_since) return;  // it shows nothing to the new subscription
        int& in_a_row = surface.echoes_for_others[message.address];
        in_a_row = has_used_it ? 0 : in_a_row + 1;
        const bool is_read_only = !truth_.controller.tree().at(message.address)->is_writable();
        surface.has_shown_habit |= is_read_only || in_a_row > 4;
    }

    void note_use(Surface& surface, const Message& set) const {
        for (const std::string& address : controls_) {
            if (address != set.address && set.address != "/voice/preset") continue;
            surface.last_used[address] = network_.now();
        }
    }

    /// Programs on one machine can't always be told apart, so the value may be a neighbour's.
    [[nodiscard]] bool repeats_first_value(const Surface& surface, const Message& message) const {
        const auto is_repeated = [&](const auto& first) {
            return first.first.address == message.address && shows(first.first, message) &&
                   network_.now() <= first.second + longest_echo_delay;
        };
        return std::ranges::any_of(surfaces_, [&](const Surface& other) {
            return other.peer->sends_from.address == surface.peer->sends_from.address &&
                   std::ranges::any_of(other.first_values, is_repeated);
        });
    }

    void change_truth(const std::function<void()>& change) {
        const std::vector<Message> before = true_values();
        change();
        const std::vector<Message> after = true_values();
        for (std::size_t at = 0; at < after.size(); ++at) {
            NetClock::time_point& until = unsettled_until_[after[at].address];
            if (after[at] != before[at]) until = std::max(until, network_.now());
        }
    }

    void sent_to(Surface& surface, const Message& message) {
        const bool is_control = std::ranges::count(controls_, message.address) > 0;
        if (is_control) note(surface.name + " is sent " + format_line(message));
        if (message.address == surface.moving) fail("a moving fader was dragged");
        const bool echoes = surface.echoes == Echoes::everything ||
                            (surface.echoes == Echoes::its_controls && is_control);
        if (is_control) {
            network_.after(surface.delay,
                           [=, &surface] { surface.display[message.address] = message; });
        }
        if (is_fetching_ || message.address == "/error") return;
        if (is_control && surface.addresses_heard.insert(message.address).second) {
            surface.first_values.emplace_back(message, network_.now());
        }
        if (!echoes) return;
        const auto to_burst =
            surface.burst_period - (network_.now() - start_) % surface.burst_period;
        network_.after(
            2 * surface.delay + to_burst,
            [=, this, &surface, used = surface.peer->connection, sent = network_.now()] {
                if (surface.peer->link == Link::connection && surface.peer->connection != used)
                    return;
                echo(surface, message, sent);
            });
    }

    /// Returns whether the daemon still has the true values. If not, its own count from here on.
    bool deliver(const Surface& surface, const std::vector<Message>& messages) {
        network_.send(*surface.peer, messages);
        if (network_.controller.reverbs() == truth_.controller.reverbs()) return true;
        change_truth([&] { truth_.controller.replace(network_.controller.reverbs()); });
        return false;
    }

    [[nodiscard]] std::vector<Message> true_values() const {
        std::vector<Message> values;
        values.reserve(controls_.size());
        for (const std::string& address : controls_) {
            values.push_back(truth_.controller.read(*truth_.controller.tree().at(address)));
        }
        return values;
    }

    void check_displays() {
        for (const Message& truth : true_values()) {
            for (Surface& surface : surfaces_) {
                const auto quiet_since =
                    std::max(surface.online_since, unsettled_until_[truth.address]);
                if (quiet_since > network_.now() - time_to_be_true - surface.delay) continue;
                ++tally_.displays;
                if (shows(surface.display[truth.address], truth)) continue;
                fail(surface.name + " doesn't show " + format_line(truth));
            }
        }
    }

    void note(const std::string& line) {
        const auto time = std::chrono::duration_cast<milliseconds>(network_.now() - start_);
        history_ += std::to_string(time.count()) + " ms: " + line;
    }

    void fail(const std::string& rule) {
        if (fault_.empty()) fault_ = history_ + rule;
    }

    Random random_;
    SimulatedNetwork network_;
    Desk truth_;
    std::vector<std::string> controls_ = controls();
    NetClock::time_point start_ = network_.now();
    std::deque<Surface> surfaces_;
    std::map<std::string, NetClock::time_point> unsettled_until_;
    /// An OSCQuery client builds its controls from the values that it fetches, and sends nothing.
    bool is_fetching_ = false;
    int values_used_ = 0;
    Tally tally_;
    std::string history_;
    std::string fault_;
};

TEST_CASE("sets take effect, echoes don't, displays end true and no fader is dragged") {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): there is one thread
    const char* wanted = std::getenv("FFDN_MODEL_SEEDS");
    const int seeds = wanted != nullptr ? std::stoi(wanted) : 100;
    Tally all;
    for (int seed = 1; seed <= seeds; ++seed) {
        Show show(seed);
        const std::string fault = show.run();
        INFO("seed " << seed << "\n" << fault);
        CHECK(fault.empty());
        all.sets += show.tally().sets;
        all.echoes += show.tally().echoes;
        all.displays += show.tally().displays;
        all.sets_misread += show.tally().sets_misread;
        all.echoes_misread += show.tally().echoes_misread;
    }
    CAPTURE(all.sets, all.echoes, all.displays, all.sets_misread, all.echoes_misread);
    CHECK(all.echoes > 100 * seeds);
    CHECK(all.displays > 1000 * seeds);
    CHECK(all.sets_misread < all.sets / 100);
    CHECK(all.echoes_misread < all.echoes / 100);
}

}  // namespace
}  // namespace ffdn::test
