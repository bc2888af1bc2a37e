// IP addresses as plain data, so that the rules about them need no socket. For any thread.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <sys/socket.h>

namespace ffdn {

struct IpAddress {
    /// An IPv4 address is held as ::ffff:a.b.c.d.
    std::array<std::uint8_t, 16> bytes{};
    /// The interface of a link-local IPv6 address.
    std::uint32_t scope = 0;

    /// Looks no name up. An IPv6 address may stand in brackets.
    static std::optional<IpAddress> parse(std::string_view text);
    static std::optional<IpAddress> of(const sockaddr* address);

    [[nodiscard]] bool is_v4() const;
    [[nodiscard]] bool is_loopback() const;
    [[nodiscard]] bool is_unspecified() const;
    [[nodiscard]] bool is_multicast() const;
    /// `localhost` is 127.0.0.1 to some sockets of a program and ::1 to others.
    [[nodiscard]] bool is_same_host(const IpAddress& other) const;
    /// In a range that the Internet doesn't route.
    [[nodiscard]] bool is_private() const;
    [[nodiscard]] std::string text() const;

    bool operator==(const IpAddress&) const = default;
};

struct Endpoint {
    IpAddress address{};
    std::uint16_t port = 0;

    /// `127.0.0.1:7770` or `[::1]:7770`.
    [[nodiscard]] std::string text() const;

    bool operator==(const Endpoint&) const = default;
};

struct Subnet {
    IpAddress address{};
    /// Of all 128, also for IPv4.
    int prefix_bits = 128;
    /// The network interface, for a subnet of this machine.
    unsigned interface_index = 0;

    /// An address, or a range in CIDR notation. Throws std::invalid_argument.
    static Subnet parse(std::string_view text);

    [[nodiscard]] bool contains(const IpAddress& other) const;
    /// Nothing for IPv6, or for a subnet too small to have one.
    [[nodiscard]] std::optional<IpAddress> broadcast_address() const;
};

struct HostAndPort {
    std::string host;
    std::uint16_t port = 0;

    /// `host:port` or `[v6 address]:port`. Throws std::invalid_argument.
    static HostAndPort parse(std::string_view text);
};

}  // namespace ffdn
