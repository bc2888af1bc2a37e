#include "server/settings/state.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {

TEST_CASE("a state of format 3 opens, and is written back whole") {
    const auto fail = [](const std::string& fault) { FAIL(fault); };
    State state = read_state(source_file("tests/fixtures/format-3"), fail);
    const SavedReverb& guitar = state.at("guitar");
    CHECK(guitar.sound ==
          Sound{{.decay_seconds = 4, .keep_dry = true, .howl_guard = true, .mute = true}, "Solo"});
    CHECK(guitar.setlist_place == 3U);
    CHECK(guitar.is_muted_by_panic);
    CHECK(guitar.howl_ceilings == MixGains{no_ceiling, 0.1F});
    CHECK(guitar.configured.setlist == SetList{"plate", "Verse", "plate"});
    REQUIRE(guitar.midi.size() == 1);
    CHECK(guitar.midi[0].mode == MidiMode::latching);
    CHECK(guitar.midi[0].value == std::vector<std::string>{"-1"});

    const ScratchFolder folder;
    write_state(folder.path(), state);
    const State again = read_state(folder.path(), fail);
    // A row remembers the file and the line that it came from.
    state.at("guitar").midi[0].origin = again.at("guitar").midi.at(0).origin;
    CHECK(again == state);
}

}  // namespace ffdn::test
