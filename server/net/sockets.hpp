// Asio's sockets, and the ways to serve one. It is slow to compile, so only the files that hold a
// socket include it. For the control thread.
#pragma once

#include <string_view>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>

#include "server/net/client_registry.hpp"

namespace ffdn {

namespace asio = boost::asio;

using SocketError = boost::system::error_code;
using Executor = asio::io_context::executor_type;
using TcpSocket = asio::basic_stream_socket<asio::ip::tcp, Executor>;

/// Takes a new connection, and finds out what it speaks.
void serve_stream(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer);

/// Takes over a connection of which `first_bytes` have been read.
void serve_http(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer,
                std::string_view first_bytes);

/// Takes over a connection whose request for a WebSocket has passed the access checks.
void serve_websocket(ClientRegistry& registry, TcpSocket socket, const IpAddress& peer,
                     const HttpRequest& request);

/// Sends what fits without waiting, as last words.
inline void write_at_once(TcpSocket& socket, std::string_view bytes) {
    SocketError ignored;
    socket.write_some(asio::buffer(bytes.data(), bytes.size()), ignored);
}

inline void close_quietly(TcpSocket& socket) {
    SocketError ignored;
    socket.close(ignored);
}

}  // namespace ffdn
