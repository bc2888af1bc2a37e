#include "server/control/set_list.hpp"

#include "tests/server/control/fake_host.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {

TEST_CASE("the place follows its song through an edit of the set list") {
    const SetList old{"plate", "room", "plate", "church", "plate"};
    for (std::size_t place = 0; place <= old.size(); ++place) {
        CHECK(place_after_edit(old, place, old) == place);
    }
    CHECK(place_after_edit(old, 3, {"room", "PLATE", "church", "plate"}) == 2);
    CHECK(place_after_edit(old, 3, {"plate", "plate", "room", "plate", "church", "plate"}) == 4);
    CHECK(place_after_edit(old, 4, {"church", "plate", "room"}) == 1);
    // The song is replaced, or gone, and the next one is still next.
    CHECK(place_after_edit(old, 2, {"plate", "booth", "plate", "church", "plate"}) == 2);
    CHECK(place_after_edit(old, 4, {"plate", "room", "plate", "plate"}) == 3);
    // Another entry with the same name doesn't stand in for one that was taken out.
    CHECK(place_after_edit(old, 1, {"room", "plate", "church", "plate"}) == 0);
    CHECK(place_after_edit(old, 3, {"plate", "room", "church", "plate"}) == 2);
    const SetList reprise{"plate", "room", "church", "plate", "arena"};
    CHECK(place_after_edit(reprise, 4, {"plate", "room", "church", "arena"}) == 3);
    CHECK(place_after_edit(reprise, 3, {"plate", "room", "arena"}) == 2);
    CHECK(place_after_edit(reprise, 1, {"mist", "booth", "plate", "hall", "plate"}) == 3);
    CHECK(place_after_edit(old, 3, {"another", "show"}) == 0);
    CHECK(place_after_edit(old, 99, old) == 0);
}

TEST_CASE("a save names the sound that it stored, however late the disk is") {
    Desk desk;
    desk.text("decay 5");
    desk.text("save Keep");
    desk.text("preset cave");
    const bool is_stored = GENERATE(true, false);
    desk.host.on_saved(is_stored ? std::nullopt
                                 : std::optional(Refusal(ErrorCode::failed, "full")));
    CHECK(desk.controller.reverbs()[0].preset == "cave");
    desk.text("undo");
    CHECK(desk.controller.reverbs()[0].preset == (is_stored ? "Keep" : "hall"));
    CHECK(desk.settings().decay_seconds == 5);
}

TEST_CASE("a preset can be loaded while it waits for the disk") {
    Desk desk;
    desk.text("decay 5; save Keep");
    CHECK(desk.text("/drums/preset keep") == "OK\n");
    CHECK(desk.settings(1).decay_seconds == 5);
    desk.host.on_saved(Refusal(ErrorCode::failed, "full"));
    CHECK(desk.text("/drums/preset keep").starts_with("ERR unknown"));
}

}  // namespace ffdn::test
