#include "server/common/event_log.hpp"
#include "tests/server/control/fake_host.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;
using namespace ffdn::test;

namespace {

/// The disk takes each write at once.
void run_stored(Desk& desk, std::string_view lines) {
    desk.text(lines);
    while (desk.host.on_scenes_stored) std::exchange(desk.host.on_scenes_stored, {})(std::nullopt);
    REQUIRE_THAT(desk.last_reply, Catch::Matchers::EndsWith("OK\n"));
}

/// It ends on `one`.
void save_three_scenes(Desk& desk) {
    run_stored(desk,
               "scenes save one; decay 8; gain -20; /drums/size 10; scenes save two 4;"
               "gain -10; mute on; /drums/freeze on; scenes save three; scene one");
}

}  // namespace

TEST_CASE("a scene's fade glides the gain, and the next cue goes on from there") {
    Desk desk;
    save_three_scenes(desk);
    run_stored(desk, "scenes next");
    CHECK(desk.host.last_arrival.fade_seconds == 4);
    pass_seconds(desk, 1);
    CHECK(desk.settings().gain_db == -5);
    CHECK(desk.text("status/scene_progress; status/scene_edited; status/scene_next") ==
          "/status/scene_progress 0.25\n/status/scene_edited 0\n/status/scene_next three\nOK\n");

    run_stored(desk, "scene three 2");
    CHECK(desk.settings().gain_db == -5);
    CHECK(desk.settings().mute);
    pass_seconds(desk, 1);
    CHECK(desk.settings().gain_db == -7.5);
    pass_seconds(desk, 1);
    CHECK(desk.settings().gain_db == -10);
    CHECK(!desk.controller.is_fading());
    CHECK(desk.text("status/scene_progress; status/scene_edited") ==
          "/status/scene_progress 1\n/status/scene_edited 0\nOK\n");
}

TEST_CASE("a scene that is saved during a fade holds the fade's end") {
    Desk desk;
    run_stored(desk, "fade gain -30 10; fade preset cave 10");
    pass_seconds(desk, 2);
    run_stored(desk, "scenes save end; gain 0; decay 1; scene end");
    CHECK(desk.settings().gain_db == -30);
    CHECK(desk.settings().decay_seconds == 9);
}

TEST_CASE("a recall ends the fades that were running") {
    Desk desk;
    run_stored(desk, "scenes save one; /*/fade/gain -30 10; /*/fade size 10 10");
    pass_seconds(desk, 2);
    CHECK(desk.settings(1).gain_db == -6);
    run_stored(desk, "scene one");
    CHECK(!desk.controller.is_fading());
    CHECK(desk.settings(1) == Settings{});
}

TEST_CASE("undo takes a whole recall back, but never a panic") {
    Desk desk;
    save_three_scenes(desk);
    run_stored(desk, "/drums/mix 0.5; scene three; scene three; /drums/undo");
    CHECK(desk.settings(0) == Settings{});
    CHECK(desk.settings(1) == Settings{.mix = 0.5});
    CHECK(desk.text("scene") == "/scene one\nOK\n");
    run_stored(desk, "undo");
    CHECK(desk.text("/scene") == "/scene three\nOK\n");
    run_stored(desk, "scene one; panic");
    CHECK(desk.text("undo") == "ERR failed there is nothing to undo\n");
}

TEST_CASE("a panic's mute comes back as one, so the dry sound plays on and resume opens it") {
    Desk desk;
    run_stored(desk, "keep_dry on; /drums/keep_dry on; scenes save open; panic; scenes save shut");
    run_stored(desk, GENERATE("scene open; undo", "resume; scene shut"));
    CHECK(desk.settings().mute);
    CHECK(!desk.host.requests.back().mute);
    run_stored(desk, "resume");
    CHECK(!desk.settings().mute);
}

TEST_CASE("a cue out of silence is never louder than its end") {
    Desk desk;
    run_stored(desk, "gain -30; scenes save quiet 2; gain 0; mix 0; decay 50");
    run_stored(desk, GENERATE("panic", "mute on", "bypass on"));
    run_stored(desk, "scene quiet");
    CHECK(desk.settings() == Settings{.gain_db = -30});
    CHECK(!desk.controller.reverbs().front().fades.are_running());

    run_stored(desk, "mute on; gain -60; scene quiet");
    pass_seconds(desk, 1);
    CHECK(desk.settings() == Settings{.gain_db = -45});
}

TEST_CASE("a panic in the middle of a scene's fade ends on that scene") {
    Desk desk;
    save_three_scenes(desk);
    run_stored(desk, "scenes next");
    pass_seconds(desk, 1);
    run_stored(desk, "panic; resume");
    CHECK(desk.settings() == Settings{.decay_seconds = 8, .gain_db = -20});
}

TEST_CASE("the place of a deleted scene is kept for undo, and for a new scene") {
    Desk desk;
    save_three_scenes(desk);
    run_stored(desk, "scene two 0; scenes next; scenes delete two; undo");
    CHECK(desk.text("scene; status/scene_next") == "/scene \"\"\n/status/scene_next three\nOK\n");
    run_stored(desk, "scenes save new; scenes");
    CHECK(desk.last_reply == "/scenes one 0\n/scenes new 0\n/scenes three 0\nOK\n");
}

TEST_CASE("a mute for a default input is in no scene, and no scene that didn't choose opens it") {
    Desk desk;
    std::vector<ReverbState> reverbs = desk.controller.reverbs();
    reverbs[0].settings.mute = true;
    desk.controller.replace(reverbs);
    run_stored(desk, "scenes save at_home; scene at_home");
    CHECK(desk.settings().mute);
    CHECK(desk.text("status/scene_edited") == "/status/scene_edited 0\nOK\n");
    run_stored(desk, "mute off; scene at_home");
    CHECK(!desk.settings().mute);
}

TEST_CASE("a change of the scenes acts at once, and is answered when the disk has it") {
    Desk desk;
    std::vector<std::string> replies;
    const auto send = [&](std::string_view line) {
        desk.controller.execute(parse_commands(line).front(), [&](const Reply& reply) {
            replies.push_back(format_reply(reply));
        });
    };
    const auto end_write = [&](const std::optional<Refusal>& refusal) {
        std::exchange(desk.host.on_scenes_stored, {})(refusal);
    };
    save_three_scenes(desk);
    send("scenes save new");
    send("scenes delete three");
    send("scenes rename one first");
    CHECK(desk.text("scenes") == "/scenes first 0\n/scenes new 0\n/scenes two 4\nOK\n");
    CHECK(replies.empty());
    end_write(std::nullopt);
    CHECK(replies == std::vector<std::string>{"OK\n"});

    SECTION("the others share one write") {
        end_write(std::nullopt);
        CHECK(replies == std::vector<std::string>(3, "OK\n"));
        CHECK(!desk.controller.is_saving_scenes());
    }
    SECTION("a failure takes them back, with those made since, but a cue stands") {
        send("scenes move new 1");
        desk.text("scene two 0");
        end_write(Refusal(ErrorCode::failed, "full"));
        CHECK(replies.size() == 4);
        CHECK(std::ranges::count(replies, "ERR failed full\n") == 3);
        CHECK(desk.text("scenes; /scene; decay") ==
              "/scenes one 0\n/scenes new 0\n/scenes two 4\n/scenes three 0\n/scene two\n"
              "/voice/decay 8\nOK\n");
    }
}

TEST_CASE("a refused command leaves the scenes and the sound alone") {
    Desk desk;
    save_three_scenes(desk);
    const SceneList before = desk.controller.scenes().list;
    const auto [command, cause] = GENERATE(table<std::string, std::string>({
        {"scene thre", "ERR unknown no scene 'thre'; did you mean 'three'?"},
        {"scene Act one", "put double quotes round a name with spaces"},
        {"scene two 3601", "ERR range a fade's time is 0 to 3600 s"},
        {"scenes save", "write it as 'scenes/save NAME SECONDS'"},
        {"scenes save ../up", "a scene's name is never a path"},
        {"scenes save new -1", "ERR range"},
        {"scenes rename one TWO", "there is a scene 'two' already"},
        {"scenes rename one", "write it as 'scenes/rename OLD NEW'"},
        {"scenes move one 4", "a whole number from 1 to 3"},
        {"scenes time one", "NAME SECONDS"},
        {"scenes delete one two", "double quotes"},
        {"scenes nxt", "did you mean 'next'?"},
        {"scenes delete two; scenes next; decay 1000", "ERR range"},
        {"step scene", "ERR type"},
        {"fade scene two 3", "ERR type"},
        {"/* two", "ERR unknown"},
        {"/x*/fade/decay 3 1", "no reverb matches '/x*'"},
        {"/*/fade/lines 4 1", "a continuous parameter"},
    }));
    desk.text(command);
    CAPTURE(command, desk.last_reply);
    CHECK(desk.last_reply.find(cause) != std::string::npos);
    CHECK(desk.controller.scenes().list == before);
    CHECK(desk.settings() == Settings{});
}

TEST_CASE("a show has at most 1000 scenes, and they are listed in one answer") {
    Desk desk;
    for (int cue = 1; cue <= 1000; ++cue) run_stored(desk, "scenes save " + std::to_string(cue));
    CHECK(desk.text("scenes save more").starts_with("ERR limit"));
    run_stored(desk, "scenes save 500; scenes move 1 1000; scenes");
    CHECK(std::ranges::count(desk.last_reply, '\n') == 1001);
    CHECK(desk.last_reply.ends_with("/scenes 1000 0\n/scenes 1 0\nOK\n"));
}

TEST_CASE("a scene that can't be read is refused by name, but takes its turn in the list") {
    Desk desk;
    save_three_scenes(desk);
    SceneList list = desk.controller.scenes().list;
    const auto fail = []() -> SceneReverbs { throw std::runtime_error("torn"); };
    list.replace(2, {"two", 0, std::make_shared<const SceneContent>(fail)});
    desk.controller.replace_scenes(list);
    CHECK(desk.text("scene two") == "ERR failed scene 'two' can't be read: torn\n");
    run_stored(desk, "scenes next");
    CHECK(desk.settings() == Settings{});
    CHECK(event_log().recent().front().text == "scene 'two' can't be read: torn");
    run_stored(desk, "scenes next");
    CHECK(desk.settings().gain_db == -10);
}

TEST_CASE("a scene with ffm custom plays on a reverb that has lost its network") {
    Desk desk;
    std::vector<ReverbState> reverbs = desk.controller.reverbs();
    reverbs[0].why_no_custom.clear();
    desk.controller.replace(reverbs);
    run_stored(desk, "ffm custom; decay 5; scenes save own");
    desk.controller.replace({{"voice"}, {"drums"}});
    run_stored(desk, "scene own");
    CHECK(desk.settings() == Settings{.decay_seconds = 5});
    CHECK_THAT(event_log().recent().front().text,
               Catch::Matchers::EndsWith("there is no network file: voice"));
}
