// One TCP connection, whatever it speaks: its token, its subscription and its commands. The
// subclasses hold the sockets. For the control thread.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "server/net/client_registry.hpp"

namespace ffdn {

class Client : public std::enable_shared_from_this<Client> {
public:
    Client(ClientRegistry& registry, const IpAddress& peer);
    virtual ~Client() = default;
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;

    [[nodiscard]] ClientId id() const { return id_; }
    [[nodiscard]] const IpAddress& peer() const { return peer_; }
    [[nodiscard]] bool is_behind_proxy() const { return behind_proxy_; }
    /// Until it has given a command, and the token if need be, a newcomer may take its place.
    [[nodiscard]] bool is_settled() const { return settled_; }
    /// When the registry is to close it.
    [[nodiscard]] NetClock::time_point deadline() const { return deadline_; }

    /// At once. From then on it must leave the registry alone, which it may outlive.
    void close();
    /// The same, after saying why if it can.
    virtual void turn_away(const Refusal&) { close(); }
    /// Must not close anything.
    virtual void path_changed(const std::string&) {}

protected:
    static constexpr NetClock::time_point never = NetClock::time_point::max();

    /// Calls `answer`, now or later. Give it no more while it `is_waiting`.
    void execute(std::vector<Message> messages, Dialect dialect);

    /// Answers and logs what could not be read as a command.
    void refuse_input(const Refusal& refusal);

    virtual void answer(const Reply&) {}
    /// Must not close anything.
    virtual void push(std::span<const Message>) {}
    /// The answer that it was waiting for has come.
    virtual void resume() {}
    virtual void close_socket() = 0;
    /// Whether a browser opened it.
    [[nodiscard]] virtual bool is_web_page() const { return false; }

    [[nodiscard]] ClientRegistry& registry() const { return registry_; }
    [[nodiscard]] Sender sender() const { return {{peer_}, id_}; }
    [[nodiscard]] Outlet outlet(Dialect dialect, Owner::OtherSockets other_sockets);
    [[nodiscard]] bool is_open() const { return open_; }
    [[nodiscard]] bool is_waiting() const { return waiting_; }
    [[nodiscard]] bool has_quit() const { return quit_; }
    void settle();
    void note_proxy() { behind_proxy_ = true; }
    void set_deadline(NetClock::time_point deadline) { deadline_ = deadline; }

private:
    void check(const SessionCommands& session, bool has_commands);
    void finish(const SessionCommands& session, Dialect dialect, const Reply& reply);
    void subscribe(Dialect dialect, bool never_echoes, NetClock::time_point now);

    ClientRegistry& registry_;
    ClientId id_;
    IpAddress peer_;
    bool owes_token_;
    NetClock::time_point deadline_;
    bool open_ = true;
    bool behind_proxy_ = false;
    bool settled_ = false;
    bool waiting_ = false;
    bool executing_ = false;
    bool quit_ = false;
};

}  // namespace ffdn
