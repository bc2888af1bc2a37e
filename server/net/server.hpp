// The control port: OSC over UDP, and text, OSC, HTTP and WebSocket over TCP, with feedback, access
// checks and Zeroconf. For the thread that runs the EventLoop.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "server/net/event_loop.hpp"
#include "server/net/http.hpp"
#include "server/settings/control_options.hpp"

namespace ffdn {

class Controller;

class Server {
public:
    /// Listens at once, and serves while the loop runs. The loop and the controller must outlive
    /// it. Throws std::runtime_error with one clear line, such as for a busy port. `name` is what
    /// Zeroconf and OSCQuery clients show.
    Server(EventLoop& loop, Controller& controller, const ControlOptions& options,
           const std::string& name = "ffdnd");
    /// Closes every connection.
    ~Server();
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;

    /// For any thread: throws as the constructor would if `bind` is no address of this machine.
    static void check_address(const ControlOptions& options);

    /// Opens new sockets only if `bind` or `port` differ, and keeps the clients that are still
    /// allowed. If it throws, all is as it was.
    void reconfigure(ControlOptions options);

    /// For Zeroconf and OSCQuery clients.
    void rename(const std::string& name);

    void add_route(HttpRoute route);

    /// `127.0.0.1:7770`, with the port that was really taken.
    [[nodiscard]] std::string address() const;
    [[nodiscard]] std::uint16_t port() const;

private:
    struct Parts;
    std::shared_ptr<Parts> parts_;
};

}  // namespace ffdn
