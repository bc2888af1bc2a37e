#include "server/net/zeroconf.hpp"

#include "core/parameters/words.hpp"
#include "server/common/log.hpp"
#include "server/net/address_lookup.hpp"

#ifdef FFDN_HAS_AVAHI

#include <chrono>
#include <memory>
#include <set>
#include <stop_token>
#include <utility>

#include <avahi-client/client.h>
#include <avahi-client/publish.h>
#include <avahi-common/alternative.h>
#include <avahi-common/error.h>
#include <avahi-common/malloc.h>
#include <avahi-common/simple-watch.h>

namespace ffdn {
namespace {

constexpr const char* service_types[] = {"_osc._udp", "_osc._tcp", "_oscjson._tcp"};
constexpr std::chrono::milliseconds retry_period{2000};
/// A DNS label, less room for the number that makes a name unique.
constexpr std::size_t longest_name_bytes = 56;

/// An interface and an address family, as Avahi numbers them.
using Link = std::pair<AvahiIfIndex, AvahiProtocol>;

std::set<Link> links_of(const std::vector<Endpoint>& endpoints) {
    std::set<Link> links;
    const std::vector<Subnet> subnets = local_subnets();
    for (const Endpoint& endpoint : endpoints) {
        const IpAddress& address = endpoint.address;
        const AvahiProtocol family = address.is_v4() ? AVAHI_PROTO_INET : AVAHI_PROTO_INET6;
        if (address.is_unspecified()) links.emplace(AVAHI_IF_UNSPEC, family);
        for (const Subnet& own : subnets) {
            if (own.address.bytes == address.bytes && !address.is_loopback()) {
                links.emplace(static_cast<AvahiIfIndex>(own.interface_index), family);
            }
        }
    }
    return links;
}

/// Follows Avahi's state by looking at it after each event, which spares callbacks.
class Announcer {
public:
    Announcer(std::string name, std::vector<Endpoint> endpoints)
        : name_(std::move(name)), endpoints_(std::move(endpoints)) {}

    void run(const std::stop_token& stop) {
        if (!poll_) return;
        const std::stop_callback wake(stop, [&] { avahi_simple_poll_wakeup(poll_.get()); });
        while (!stop.stop_requested()) {
            if (!client_) connect();
            if (client_) follow_client();
            avahi_simple_poll_prepare(poll_.get(), static_cast<int>(retry_period.count()));
            // Preparing forgets a wake-up that came before it.
            if (stop.stop_requested()) avahi_simple_poll_wakeup(poll_.get());
            avahi_simple_poll_run(poll_.get());
            avahi_simple_poll_dispatch(poll_.get());
        }
    }

private:
    template <auto release>
    struct Release {
        void operator()(auto* object) const { release(object); }
    };

    void connect() {
        int error = 0;
        client_.reset(avahi_client_new(avahi_simple_poll_get(poll_.get()), AvahiClientFlags(0),
                                       nullptr, nullptr, &error));
        if (!client_) note_absence(error);
    }

    void follow_client() {
        const AvahiClientState state = avahi_client_get_state(client_.get());
        if (state != AVAHI_CLIENT_S_RUNNING) {
            group_.reset();
            if (state == AVAHI_CLIENT_FAILURE) client_.reset();
            return;
        }
        // An adapter that is plugged in again comes back under another index.
        if (std::set<Link> links = links_of(endpoints_); links != links_) {
            links_ = std::move(links);
            group_.reset();
        }
        if (links_.empty()) return;
        if (!group_) return publish();
        const AvahiEntryGroupState outcome = outcome_;
        if (outcome == AVAHI_ENTRY_GROUP_COLLISION) {
            choose_another_name();
            publish();
        } else if (outcome == AVAHI_ENTRY_GROUP_ESTABLISHED && !std::exchange(announced_, true)) {
            log::info("announced as '", name_, "' by Zeroconf");
        }
    }

    void publish() {
        announced_ = false;
        const auto note = [](AvahiEntryGroup*, AvahiEntryGroupState state, void* self) {
            static_cast<Announcer*>(self)->outcome_ = state;
        };
        group_.reset(avahi_entry_group_new(client_.get(), note, this));
        if (!group_) return note_absence(avahi_client_errno(client_.get()));
        int error = 0;
        for (const auto& [index, family] : links_) {
            for (const char* type : service_types) {
                if (error < 0) break;
                error = avahi_entry_group_add_service(
                    group_.get(), index, family, AvahiPublishFlags(0), name_.c_str(), type, nullptr,
                    nullptr, endpoints_.front().port, nullptr);
            }
        }
        if (error >= 0) error = avahi_entry_group_commit(group_.get());
        if (error == AVAHI_ERR_COLLISION) {
            choose_another_name();
            group_.reset();
        } else if (error < 0) {
            note_absence(error);
        }
    }

    void choose_another_name() {
        const std::unique_ptr<char, Release<avahi_free>> other(
            avahi_alternative_service_name(name_.c_str()));
        if (other) name_ = other.get();
    }

    void note_absence(int error) {
        if (std::exchange(absence_noted_, true)) return;
        log::info("not announced by Zeroconf until avahi-daemon answers: ", avahi_strerror(error));
    }

    std::string name_;
    std::vector<Endpoint> endpoints_;
    std::set<Link> links_;
    AvahiEntryGroupState outcome_ = AVAHI_ENTRY_GROUP_UNCOMMITED;
    bool announced_ = false;
    bool absence_noted_ = false;
    std::unique_ptr<AvahiSimplePoll, Release<avahi_simple_poll_free>> poll_{
        avahi_simple_poll_new()};
    std::unique_ptr<AvahiClient, Release<avahi_client_free>> client_;
    std::unique_ptr<AvahiEntryGroup, Release<avahi_entry_group_free>> group_;
};

}  // namespace

Zeroconf::Zeroconf(const std::string& name, const std::vector<Endpoint>& endpoints)
    : thread_([name, endpoints](const std::stop_token& stop) {
          Announcer(printable(name.substr(0, longest_name_bytes)), endpoints).run(stop);
      }) {}

}  // namespace ffdn

#else

ffdn::Zeroconf::Zeroconf(const std::string&, const std::vector<Endpoint>&) {
    log::info("not announced by Zeroconf: this build has no Avahi");
}

#endif
