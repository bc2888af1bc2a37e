#include <algorithm>

#include "server/settings/presets.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/feedback_room.hpp"

namespace ffdn::test {

// `scripts/bench feedback` finds the limits themselves, at 48 kHz and in more rooms.
TEST_CASE("open_microphones is stable at a round trip at which hall howls") {
    const RoomShape room{
        .microphones = 4, .loudspeakers = 8, .sample_rate = 16000, .delay_seconds = 0.032};
    const PresetLibrary presets;
    CHECK(is_stable(presets.named("open_microphones").settings, room, -3.5, 30));
    CHECK_FALSE(is_stable(presets.named("hall").settings, room, -6, 30));
}

TEST_CASE("a later factory preset moves no other from its place, which is its MIDI program") {
    const ScratchFolder folder;
    PresetLibrary presets(folder.path());
    REQUIRE_FALSE(presets.save({"mine", {}}));
    const std::vector<std::string> names = presets.names();
    CHECK(names.at(17) == "orchestra_hall");
    CHECK(names.at(27) == "wooden_church");
    CHECK(names.at(28) == "mine");
    CHECK(names.at(29) == "open_microphones");

    folder.write("presets/Open_Microphones.yaml", "decay: 7\n");
    presets.read_folder([](const std::string&) {});
    CHECK(presets.names().size() == names.size());
    CHECK(presets.named("open_microphones").settings.decay_seconds == 7);
}

}  // namespace ffdn::test
