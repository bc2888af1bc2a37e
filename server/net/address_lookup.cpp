#include "server/net/address_lookup.hpp"

#include <bit>
#include <memory>

#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>

#include "core/parameters/words.hpp"

namespace ffdn {

std::vector<Subnet> local_subnets() {
    ifaddrs* list = nullptr;
    if (getifaddrs(&list) != 0) return {};
    const std::unique_ptr<ifaddrs, decltype(&freeifaddrs)> owner(list, freeifaddrs);
    std::vector<Subnet> subnets;
    for (const ifaddrs* entry = list; entry != nullptr; entry = entry->ifa_next) {
        const auto address = IpAddress::of(entry->ifa_addr);
        const auto mask = IpAddress::of(entry->ifa_netmask);
        if (!address || !mask) continue;
        int bits = address->is_v4() ? 128 - 32 : 0;
        for (int byte = bits / 8; byte < 16; ++byte) bits += std::popcount(mask->bytes[byte]);
        subnets.push_back({*address, bits, if_nametoindex(entry->ifa_name)});
    }
    return subnets;
}

std::vector<IpAddress> look_up(const std::string& host) {
    if (const auto address = IpAddress::parse(host)) return {*address};
    if (equal_ignoring_case(host, "localhost")) {
        return {Subnet::parse("127.0.0.1").address, Subnet::parse("::1").address};
    }
    addrinfo* list = nullptr;
    if (getaddrinfo(host.c_str(), nullptr, nullptr, &list) != 0) return {};
    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(list, freeaddrinfo);
    std::vector<IpAddress> found;
    for (const int family : {AF_INET, AF_INET6}) {
        const addrinfo* entry = list;
        while (entry != nullptr && entry->ai_family != family) entry = entry->ai_next;
        if (const auto address = IpAddress::of(entry != nullptr ? entry->ai_addr : nullptr)) {
            found.push_back(*address);
        }
    }
    return found;
}

}  // namespace ffdn
