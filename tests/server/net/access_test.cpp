// The rules alone: nothing here opens a socket.
#include "server/net/access.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/refusals.hpp"

namespace ffdn {
namespace {

IpAddress ip(std::string_view text) { return Subnet::parse(text).address; }

Access access_with(const ControlOptions& options) {
    return Access(options, [] {
        return std::vector{Subnet::parse("192.168.1.5/24"), Subnet::parse("203.0.113.5/24"),
                           Subnet::parse("fd00::5/64")};
    });
}

TEST_CASE("by default, this machine and its private subnets are admitted") {
    Access access = access_with({});
    for (const char* near : {"127.0.0.9", "::1", "192.168.1.200", "fd00::9", "203.0.113.5"}) {
        CHECK(access.admits_datagram(ip(near)));
    }
    for (const char* stranger : {"192.168.2.1", "203.0.113.6", "fd01::9", "2001:db8::1"}) {
        CHECK_FALSE(access.admits_connection(ip(stranger)));
    }
}

TEST_CASE("a list admits what it names and no more") {
    Access access = access_with({.allow = {"10.0.0.128/25", "::/0"}});
    CHECK(access.admits_connection(ip("10.0.0.128")));
    CHECK(access.admits_connection(ip("2001:db8::1")));
    CHECK_FALSE(access.admits_connection(ip("10.0.0.127")));
    CHECK_FALSE(access.admits_connection(ip("192.168.1.200")));
}

TEST_CASE("wrong tokens are refused, and guessing is slow") {
    Access access = access_with({.token = "abab"});
    const auto attempt = [&](const char* peer, const char* token) {
        return test::refusal_of([&] { access.check_token(ip(peer), token); });
    };
    for (const char* guess : {"", "ab", "ababab", "ABAB"}) {
        CHECK(attempt("192.168.1.7", guess) == "denied that is not the token");
    }
    for (int guess = 0; guess < 20; ++guess) attempt("192.168.1.7", "x");
    CHECK(attempt("192.168.1.7", "abab").starts_with("limit"));
    CHECK(attempt("192.168.1.8", "abab") == "accepted");
}

TEST_CASE("a Host is this machine's only if no other site could own the name") {
    const Access access = access_with({.bind = "Desk.example.org"});
    for (const char* own : {"LOCALHOST:7770", "[::1]:7770", "[::1]", "192.168.1.5", "pi.local.:80",
                            "desk.example.org:7770"}) {
        CHECK(access.is_own_name(own));
    }
    for (const char* other : {"example.org", "localhost.example.org:7770", "127.0.0.1.example"}) {
        CHECK_FALSE(access.is_own_name(other));
    }
}

TEST_CASE("malformed ranges and targets are refused") {
    for (const char* entry : {"", "tablet", "10.0.0/8", "10.0.0.0/33", "10.0.0.0/", "::/129"}) {
        CHECK_THROWS_AS(check_allow_entry(entry), std::invalid_argument);
    }
    for (const char* target : {"9000", ":9000", "a:0", "a:65536", "::1:9000", "a b:1", "1.2.3:9"}) {
        CHECK_THROWS_AS(check_feedback_target(target), std::invalid_argument);
    }
    CHECK(HostAndPort::parse("[::1]:9000").port == 9000);
}

TEST_CASE("an allowance refills with time, for each source alone") {
    RateLimit limit(10, 5);
    const NetClock::time_point start = NetClock::now();
    CHECK(limit.take({ip("192.0.2.1"), 1}, 5, start));
    CHECK_FALSE(limit.take({ip("192.0.2.1"), 2}, 1, start));
    CHECK(limit.take({ip("192.0.2.2"), 1}, 5, start));
    CHECK_FALSE(limit.take({ip("192.0.2.1"), 1}, 3, start + std::chrono::milliseconds(200)));
    CHECK(limit.take({ip("192.0.2.1"), 1}, 2, start + std::chrono::milliseconds(200)));
}

}  // namespace
}  // namespace ffdn
