#include <cmath>

#include "protocol/osc.hpp"
#include "tests/server/control/fake_host.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/refusals.hpp"

namespace ffdn {
namespace {

using namespace std::string_literals;
using test::Desk;

TEST_CASE_METHOD(Desk, "the slash and the first reverb's name may be left out") {
    CHECK(text("DECAY 3 s") == "OK\n");
    CHECK(text("drums/decay 4") == "OK\n");
    CHECK(text("/*/decay") == "/voice/decay 3\n/drums/decay 4\nOK\n");
    CHECK(text("drum/decay") == "ERR unknown no reverb 'drum'; did you mean 'drums'?\n");
    CHECK(text("status/xruns 0") == "ERR readonly /status/xruns is read-only\n");
}

TEST_CASE_METHOD(Desk, "OSC takes a number in any type") {
    const Argument one = GENERATE(values<Argument>({1, std::int64_t{1}, 1.0F, 1.0, true, "1"s}));
    CHECK(run({{"/voice/decay", {one}}, {"/voice/freeze", {one}}, {"/voice/ffm", {one}}}) ==
          "OK\n");
    CHECK(settings() == Settings{.ffm = MatrixType::delay, .decay_seconds = 1, .freeze = true});
}

TEST_CASE_METHOD(Desk, "OSC clamps and tells the sender, but refuses what is not finite") {
    CHECK(run({{"/voice/decay", {900}}}) == "/voice/decay 100\nOK\n");
    CHECK(run({{"/voice/norm/mix", {-1}}}) == "/voice/norm/mix 0\nOK\n");
    CHECK(run({{"/voice/lines", {7}}}) == "/voice/lines 8\nOK\n");
    const Settings before = settings();
    CHECK(run({{"/voice/decay", {GENERATE(NAN, INFINITY)}}}).starts_with("ERR type"));
    CHECK(settings() == before);
}

TEST_CASE_METHOD(Desk, "a bundle is one change, or none") {
    const Message spoiler =
        GENERATE(Message{"/voice/decy", {1}}, Message{"/voice/ffm", {"custom"s}},
                 Message{"/voice/preset", {"none"s}});
    CHECK(run({{"/voice/decay", {5}}, {"/voice/clear"}, spoiler}).starts_with("ERR"));
    CHECK(settings() == Settings{});
    CHECK(host.triggers.empty());
    CHECK(run({{"/voice/preset", {"cave"s}}, {"/voice/size", {7}}}) == "OK\n");
    CHECK(host.requests == std::vector{Settings{.size_metres = 7, .decay_seconds = 9}});
}

TEST_CASE_METHOD(Desk, "a trigger fires only by its exact address, and not on a button's release") {
    for (const Message& message :
         {Message{"/voice"}, Message{"/voice/*"}, Message{"/voice/clea?"},
          Message{"/voice/{clear}", {1}}, Message{"/voice/clear", {0.0F}}}) {
        run({message});
    }
    CHECK(host.triggers.empty());
    run({{"/voice/clear", {1.0F}}, {"/voice/impulse", {Opaque{'I'}}}});
    CHECK(host.triggers == std::vector{Trigger::clear, Trigger::impulse});
}

TEST_CASE_METHOD(Desk, "two slashes stand for any number of levels") {
    CHECK(run({{"//decay", {3}}}) == "OK\n");
    CHECK(text("/*/decay") == "/voice/decay 3\n/drums/decay 3\nOK\n");
    CHECK(text("/drums//text/decay") == "/drums/text/decay \"3 s\"\nOK\n");
    CHECK(run({{"//clear"}}).starts_with("ERR"));
    CHECK(host.triggers.empty());
}

TEST_CASE_METHOD(Desk, "each decay band has an address of its own") {
    CHECK(run({{"/voice/decay_band_3", {2}}, {"/voice/decay_band_10", {0.5F}}}) == "OK\n");
    CHECK(text("decay_bands") == "/voice/decay_bands 1 1 2 1 1 1 1 1 1 0.5\nOK\n");
    CHECK(text("decay_band_3") == "/voice/decay_band_3 2\nOK\n");
    CHECK(text("decay_band_3 900").starts_with("ERR range"));
    CHECK(text("decay_band_11 1").starts_with("ERR unknown"));
    CHECK(text("/voice").find("decay_band_") == std::string::npos);
}

TEST_CASE_METHOD(Desk, "help starts with the everyday controls, and knows other words for them") {
    const std::string all = text("help");
    CHECK(all.starts_with("/help preset "));
    CHECK(all.find("/help mute ") < all.find("/help ffm "));
    CHECK(text("help RT60").starts_with("/help decay "));
    CHECK(text("help damping").starts_with("/help decay_high "));
    CHECK(text("help wet").starts_with("/help mix "));
    CHECK(last_reply.find("/help gain ") != std::string::npos);
    CHECK(text("help velvet").starts_with("/help ffm velvet \"Smooth"));
    CHECK(text("help cave").starts_with("/help preset cave "));
    CHECK(text("help flanger").starts_with("ERR unknown"));
    CHECK(text("rt60 3") == "ERR unknown no parameter 'rt60'; did you mean 'decay'?\n");
}

TEST_CASE_METHOD(Desk, "a touch surface's chatter changes nothing and draws no error") {
    CHECK(run({{"/accxyz", {0.F, 0.F, 1.F}}, {"/voice/decay/z", {1.F}}, {"/2"}, {"/page1", {1}}}) ==
          "OK\n");
    CHECK(host.requests.empty());
}

TEST_CASE_METHOD(Desk, "a reverb's lines, sent back, restore its sound") {
    text("ffm dense; lines 4; density 0.0371; decay_bands 1 2 3 4 1 1 1 1 1 0.1; mute on");
    const Settings sound = settings();
    const std::string lines = text("/voice");
    text("preset cave; mute off");
    CHECK(text(lines.substr(0, lines.rfind("OK"))) == "OK\n");
    CHECK(settings() == sound);
}

TEST_CASE_METHOD(Desk, "a value that comes back as a float changes nothing") {
    text("decay 2.123456789012; spread 33.3333333333");
    host.requests.clear();
    for (const Node& node : controller.tree().nodes()) {
        if (!node.is_writable() || node.role == Role::preset) continue;
        CHECK(run({with_basic_types(controller.read(node))}) == "OK\n");
    }
    CHECK(host.requests.empty());
}

TEST_CASE_METHOD(Desk, "sync and save are answered once the host has done its part") {
    CHECK(text("sync").empty());
    host.on_sounding();
    CHECK(last_reply == "OK\n");

    CHECK(text("save mine").empty());
    host.on_saved(Refusal(ErrorCode::failed, "the disk is full"));
    CHECK(last_reply == "ERR failed the disk is full\n");
    CHECK(text("preset") == "/voice/preset hall\nOK\n");
}

TEST_CASE_METHOD(Desk, "the work of one packet is bounded") {
    const Message dear = GENERATE(Message{"/"}, Message{"/*/*/*x"}, Message{"/help"});
    CHECK(run(std::vector(3000, dear)).starts_with("ERR"));
}

TEST_CASE("a reverb's name can't hide an address") {
    CHECK_NOTHROW(check_reverb_name("drums_2"));
    const std::string name = GENERATE(""s, "2nd"s, "Voice"s, "a/b"s, std::string(33, 'a'), "decay"s,
                                      "sync"s, "load"s, "status"s, "server"s, "midi"s);
    CHECK(test::refusal_of([&] { check_reverb_name(name); }).starts_with("range"));
}

}  // namespace
}  // namespace ffdn
