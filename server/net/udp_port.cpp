#include "server/net/udp_port.hpp"

#include <cerrno>
#include <cstring>

#include <netinet/in.h>
#include <sys/socket.h>

namespace ffdn {
namespace {

constexpr std::size_t most_peers = 1024;

/// The port lies at the same place in both families.
union SocketAddress {
    sockaddr_in6 v6;
    sockaddr_in v4;
    sockaddr any;

    static SocketAddress of(const Endpoint& endpoint) {
        const IpAddress& address = endpoint.address;
        SocketAddress result{};
        if (address.is_v4()) {
            result.v4 = {AF_INET, htons(endpoint.port), {}, {}};
            std::memcpy(&result.v4.sin_addr, &address.bytes[12], sizeof(in_addr));
        } else {
            result.v6 = {AF_INET6, htons(endpoint.port), 0, {}, address.scope};
            std::memcpy(&result.v6.sin6_addr, address.bytes.data(), sizeof(in6_addr));
        }
        return result;
    }
};

/// The parts that recvmsg and sendmsg point at.
struct Envelope {
    Envelope(const char* bytes, std::size_t size) : data{const_cast<char*>(bytes), size} {}

    template <class Info>
    void attach(int level, int type, const Info& info) {
        header.msg_controllen = CMSG_SPACE(sizeof info);
        cmsghdr* entry = CMSG_FIRSTHDR(&header);
        entry->cmsg_len = CMSG_LEN(sizeof info);
        entry->cmsg_level = level;
        entry->cmsg_type = type;
        std::memcpy(CMSG_DATA(entry), &info, sizeof info);
    }

    void set_own_address(const IpAddress& own) {
        const SocketAddress address = SocketAddress::of({own});
        if (own.is_v4())
            return attach(IPPROTO_IP, IP_PKTINFO, in_pktinfo{0, address.v4.sin_addr, {}});
        attach(IPPROTO_IPV6, IPV6_PKTINFO, in6_pktinfo{address.v6.sin6_addr, 0});
    }

    std::optional<IpAddress> own_address() {
        const cmsghdr* entry = CMSG_FIRSTHDR(&header);
        if (entry == nullptr) return std::nullopt;
        SocketAddress address{};
        if (entry->cmsg_level == IPPROTO_IP) {
            in_pktinfo info{};
            std::memcpy(&info, CMSG_DATA(entry), sizeof info);
            address.v4 = {AF_INET, 0, info.ipi_spec_dst, {}};
        } else {
            in6_pktinfo info{};
            std::memcpy(&info, CMSG_DATA(entry), sizeof info);
            address.v6 = {AF_INET6, 0, 0, info.ipi6_addr, 0};
        }
        return IpAddress::of(&address.any);
    }

    SocketAddress peer{};
    iovec data;
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(in6_pktinfo))> control{};
    msghdr header{&peer, sizeof peer, &data, 1, control.data(), control.size(), 0};
};

}  // namespace

UdpPort::UdpPort(int socket, const IpAddress& address) : socket_(socket) {
    if (!address.is_unspecified()) return;
    const int on = 1;
    setsockopt(socket, address.is_v4() ? IPPROTO_IP : IPPROTO_IPV6,
               address.is_v4() ? IP_PKTINFO : IPV6_RECVPKTINFO, &on, sizeof on);
}

std::optional<Datagram> UdpPort::receive() {
    Envelope envelope(buffer_.data(), buffer_.size());
    const ssize_t size = recvmsg(socket_, &envelope.header, MSG_DONTWAIT);
    const std::optional<IpAddress> peer = IpAddress::of(&envelope.peer.any);
    if (size < 0 || !peer) return std::nullopt;
    if (const auto own = envelope.own_address()) {
        if (called_.size() >= most_peers) called_.clear();
        called_[peer->bytes] = *own;
    }
    const Endpoint source{*peer, ntohs(envelope.peer.v4.sin_port)};
    return Datagram{source, {buffer_.data(), static_cast<std::size_t>(size)}};
}

std::error_code UdpPort::send(const Endpoint& target, std::string_view bytes) {
    Envelope envelope(bytes.data(), bytes.size());
    envelope.peer = SocketAddress::of(target);
    if (const auto called = called_.find(target.address.bytes); called != called_.end()) {
        envelope.set_own_address(called->second);
        if (sendmsg(socket_, &envelope.header, MSG_DONTWAIT) >= 0 || errno == EAGAIN) return {};
        // That address has gone, or was a multicast group's.
        called_.erase(called);
    }
    envelope.header.msg_controllen = 0;
    const bool sent = sendmsg(socket_, &envelope.header, MSG_DONTWAIT) >= 0;
    if (sent || errno == EAGAIN || errno == ENOBUFS) return {};
    return {errno, std::generic_category()};
}

}  // namespace ffdn
