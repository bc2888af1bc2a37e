// Any bytes as an HTTP connection, cut into pieces of any size. A route gets exactly the body that
// was announced and never more than its limit, and the connection ends and leaves nothing held.
#include <algorithm>
#include <array>
#include <memory>
#include <string>

#include <sys/socket.h>
#include <unistd.h>

#include "server/net/sockets.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

namespace {

constexpr std::size_t most_body_bytes = 1000;

struct Site {
    Site() {
        const auto admit = [this](const HttpRequest& request) -> UploadHandler {
            if (request.query.contains("busy")) throw HttpRefusal(429, "busy");
            const std::size_t announced = std::stoull(request.headers.at("content-length"));
            return [this, announced, held = place](const Upload& upload,
                                                   const HttpResponder& respond) {
                require(held != nullptr && upload.body.size() == announced);
                require(announced <= most_body_bytes && sent.find(upload.body) != sent.npos);
                respond({.body = "taken"});
            };
        };
        registry.routes.push_back(
            {.path = "/server/upload", .admit = admit, .most_body_bytes = most_body_bytes});
        registry.endpoints.push_back({loopback, 7770});
    }

    /// Lets the daemon do all that it can, and reads what it has written.
    void serve(int client) {
        std::array<char, 65536> replies{};
        do {
            loop.context().restart();
            loop.context().poll();
        } while (::read(client, replies.data(), replies.size()) > 0);
    }

    IpAddress loopback = IpAddress::parse("127.0.0.1").value_or(IpAddress{});
    EventLoop loop;
    ClientRegistry registry{loop, fresh_controller(),
                            ControlOptions{.token = "sesame", .hosts = {"proxy.example"}}};
    std::shared_ptr<int> place = std::make_shared<int>();
    std::string_view sent;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    if (size == 0) return 0;
    static Site site;
    fresh_controller();
    const std::size_t piece = 1 + std::size_t{bytes[0]} * bytes[0];
    std::string_view rest = site.sent = as_text(bytes + 1, size - 1);
    const auto next_piece = [&] {
        const std::string_view taken = rest.substr(0, piece);
        rest.remove_prefix(taken.size());
        return taken;
    };

    std::array<int, 2> ends{};
    require(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0);
    const auto [client, daemon] = ends;
    TcpSocket socket(site.loop.context().get_executor(), asio::ip::tcp::v4(), daemon);
    socket.non_blocking(true);
    serve_http(site.registry, std::move(socket), site.loopback, next_piece());
    while (!rest.empty()) {
        site.serve(client);
        const std::string_view next = next_piece();
        if (::send(client, next.data(), next.size(), MSG_NOSIGNAL) < 0) break;
    }
    ::shutdown(client, SHUT_WR);
    site.serve(client);
    ::close(client);
    require(site.registry.client_count() == 0 && site.place.use_count() == 1);
    return 0;
}
