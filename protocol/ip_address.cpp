#include "protocol/ip_address.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <stdexcept>

#include <arpa/inet.h>
#include <net/if.h>

#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

constexpr int v4_offset = 12;
constexpr int v4_prefix_bits = 8 * v4_offset;

constexpr IpAddress v4(std::uint8_t first = 0, std::uint8_t second = 0) {
    return {{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff, first, second}};
}

constexpr IpAddress v4_loopback{{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff, 127, 0, 0, 1}};
constexpr IpAddress v6_loopback{{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}};

// RFC 1918, 3927, 4193 and 4291.
constexpr Subnet private_ranges[] = {
    {v4(10), v4_prefix_bits + 8},
    {v4(172, 16), v4_prefix_bits + 12},
    {v4(192, 168), v4_prefix_bits + 16},
    {v4(169, 254), v4_prefix_bits + 16},
    {IpAddress{{0xfc}}, 7},
    {IpAddress{{0xfe, 0x80}}, 10},
};

std::optional<int> number_between(std::string_view text, int lowest, int highest) {
    int number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    const bool whole = error == std::errc() && end == text.data() + text.size();
    return whole && number >= lowest && number <= highest ? std::optional(number) : std::nullopt;
}

}  // namespace

std::optional<IpAddress> IpAddress::parse(std::string_view text) {
    if (text.find('\0') != text.npos) return std::nullopt;
    if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
    IpAddress address = v4();
    if (inet_pton(AF_INET, std::string(text).c_str(), &address.bytes[v4_offset]) == 1) {
        return address;
    }
    const std::string digits(text.substr(0, text.find('%')));
    if (inet_pton(AF_INET6, digits.c_str(), address.bytes.data()) != 1) return std::nullopt;
    if (digits.size() < text.size()) {
        address.scope = if_nametoindex(std::string(text.substr(digits.size() + 1)).c_str());
    }
    return address;
}

std::optional<IpAddress> IpAddress::of(const sockaddr* address) {
    IpAddress result = v4();
    if (address != nullptr && address->sa_family == AF_INET) {
        std::memcpy(&result.bytes[v4_offset],
                    &reinterpret_cast<const sockaddr_in*>(address)->sin_addr, 4);
        return result;
    }
    if (address == nullptr || address->sa_family != AF_INET6) return std::nullopt;
    const auto* v6 = reinterpret_cast<const sockaddr_in6*>(address);
    std::memcpy(result.bytes.data(), &v6->sin6_addr, result.bytes.size());
    result.scope = v6->sin6_scope_id;
    return result;
}

bool IpAddress::is_v4() const { return Subnet{v4(), v4_prefix_bits}.contains(*this); }

bool IpAddress::is_loopback() const {
    return is_v4() ? bytes[v4_offset] == 127 : bytes == v6_loopback.bytes;
}

bool IpAddress::is_unspecified() const { return *this == v4() || *this == IpAddress{}; }

bool IpAddress::is_multicast() const {
    return is_v4() ? bytes[v4_offset] >> 4 == 0xe : bytes[0] == 0xff;
}

bool IpAddress::is_same_host(const IpAddress& other) const {
    const auto is_localhost = [](const IpAddress& address) {
        return address == v4_loopback || address == v6_loopback;
    };
    return *this == other || (is_localhost(*this) && is_localhost(other));
}

bool IpAddress::is_private() const {
    return std::ranges::any_of(private_ranges,
                               [&](const Subnet& range) { return range.contains(*this); });
}

std::string IpAddress::text() const {
    std::array<char, INET6_ADDRSTRLEN> text{};
    inet_ntop(is_v4() ? AF_INET : AF_INET6, &bytes[is_v4() ? v4_offset : 0], text.data(),
              text.size());
    return text.data();
}

std::string Endpoint::text() const {
    const std::string host = address.is_v4() ? address.text() : "[" + address.text() + "]";
    return host + ":" + std::to_string(port);
}

Subnet Subnet::parse(std::string_view text) {
    const std::size_t slash = text.find('/');
    const auto address = IpAddress::parse(text.substr(0, slash));
    if (!address) {
        throw std::invalid_argument(in_quotes(text) +
                                    " is no IP address, nor a range such as 192.168.1.0/24");
    }
    if (slash == text.npos) return {*address};
    const int length = text.find(':') == text.npos ? 32 : 128;
    const auto bits = number_between(text.substr(slash + 1), 0, length);
    if (!bits) {
        throw std::invalid_argument("the number after the slash in " + in_quotes(text) +
                                    " must be 0 to " + std::to_string(length));
    }
    return {*address, *bits + 128 - length};
}

bool Subnet::contains(const IpAddress& other) const {
    const int whole_bytes = prefix_bits / 8;
    const int spare_bits = 8 - prefix_bits % 8;
    return std::equal(other.bytes.begin(), other.bytes.begin() + whole_bytes,
                      address.bytes.begin()) &&
           (spare_bits == 8 ||
            (other.bytes[whole_bytes] ^ address.bytes[whole_bytes]) >> spare_bits == 0);
}

std::optional<IpAddress> Subnet::broadcast_address() const {
    if (!address.is_v4() || prefix_bits > 126) return std::nullopt;
    IpAddress broadcast = address;
    for (int bit = prefix_bits; bit < 128; ++bit) broadcast.bytes[bit / 8] |= 0x80 >> bit % 8;
    return broadcast;
}

HostAndPort HostAndPort::parse(std::string_view text) {
    const std::size_t colon = text.rfind(':');
    const std::string host = lower_case(text.substr(0, colon));
    const bool is_name =
        host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") == host.npos &&
        host.find_first_not_of("0123456789.") != host.npos;
    const bool is_address =
        IpAddress::parse(host) && (host.starts_with('[') || host.find(':') == host.npos);
    if (colon == text.npos || !(is_name || is_address)) {
        throw std::invalid_argument(in_quotes(text) +
                                    " is not HOST:PORT, such as 192.168.1.20:9000 or [::1]:9000");
    }
    const auto port = number_between(text.substr(colon + 1), 1, 65535);
    if (!port)
        throw std::invalid_argument("the port in " + in_quotes(text) + " must be 1 to 65535");
    return {std::string(text.substr(0, colon)), static_cast<std::uint16_t>(*port)};
}

}  // namespace ffdn
