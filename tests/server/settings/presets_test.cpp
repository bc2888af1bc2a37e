#include "server/settings/presets.hpp"

#include <algorithm>

#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

std::optional<ErrorCode> code_of(const std::optional<Refusal>& refusal) {
    return refusal ? std::optional(refusal->code()) : std::nullopt;
}

}  // namespace

TEST_CASE("every factory preset is described, and hall is the default") {
    const PresetLibrary presets;
    CHECK(presets.names().size() == factory_preset_files().size());
    for (const std::string& name : presets.names()) {
        CAPTURE(name);
        CHECK_FALSE(presets.named(name).description.empty());
    }
    CHECK(presets.named("HALL").settings == Settings{});
    CHECK(mentions(error_of<Refusal>([&] { (void)presets.named("hal"); }), "did you mean 'hall'?"));
}

TEST_CASE("loading a preset leaves the mix, the gain and the switches alone") {
    const Settings desk{.mix = 0.3, .gain_db = -9, .freeze = true, .bypass = true, .mute = true};
    Warnings warnings;
    Sound sound{desk};
    load_preset(parse_preset("decay: 9\nmix: 0.8\n", "long.yaml", warnings.sink()), sound);
    Sound expected{desk, "long"};
    expected.settings.decay_seconds = 9;
    CHECK(sound == expected);
    CHECK(warnings.lines == "long.yaml:2: loading a preset leaves mix alone\n");
}

TEST_CASE("a saved preset returns exactly, under its name in any letter case") {
    const ScratchFolder folder;
    const std::string name = "\u00C9glise #2: <b>\"x\"";
    const Settings settings{.spread_ms = 100.0 / 3, .modulation = 1e-7};
    REQUIRE_FALSE(PresetLibrary(folder.path()).save({name, settings}));

    PresetLibrary later(folder.path());
    later.read_folder([](const std::string& warning) { FAIL(warning); });
    const std::string shouted = "\u00E9GLISE #2: <B>\"X\"";
    CHECK(later.named(shouted).name == name);
    CHECK(later.named(shouted).settings == settings);
    REQUIRE_FALSE(later.save({shouted, {}}));
    CHECK(read_preset(folder.path() / "presets" / (name + ".yaml")).settings == Settings{});
    CHECK(later.names().size() == factory_preset_files().size() + 1);
}

TEST_CASE("a preset is saved in format 3 only if it needs to be") {
    const std::string plain = preset_text({});
    CHECK(plain.starts_with("format: 2\n"));
    CHECK_FALSE(mentions(plain, "output_rotation"));
    const Preset turning{"turning", {.output_rotation_hz = 0.7}};
    CHECK(preset_text(turning).starts_with("format: 3\n"));
    CHECK(parse_preset(preset_text(turning), "turning.yaml") == turning);
}

TEST_CASE("a name is never a path, and a factory preset can't be overwritten") {
    const ScratchFolder folder;
    PresetLibrary presets(folder.path());
    for (const char* name : {"", " a", "..", "../a", "/a", "a\\b", ".a", "a\nb", "caf\xE9"}) {
        CAPTURE(name);
        CHECK(code_of(presets.save({name, {}})) == ErrorCode::range);
    }
    CHECK(code_of(presets.save({std::string(65, 'a'), {}})) == ErrorCode::limit);
    CHECK(code_of(presets.save({"Hall", {}})) == ErrorCode::readonly);
    CHECK(std::filesystem::is_empty(folder.path()));
    CHECK_FALSE(presets.save({std::string(64, 'a'), {}}));
}

TEST_CASE("a preset that can't be read is reported, and never overwritten") {
    const ScratchFolder folder;
    folder.write("presets/damaged.yaml", "decay: [");
    folder.write("presets/future.yaml", "format: 4\nshimmer: 1\n");
    folder.write("presets/good.YML", "decay: 5\n");
    folder.write("presets/._good.yaml", "\x01");
    Warnings warnings;
    PresetLibrary presets(folder.path());
    presets.read_folder(warnings.sink());

    CHECK(std::ranges::count(warnings.lines, '\n') == 2);
    CHECK(mentions(warnings.lines, "damaged.yaml:1: "));
    CHECK(std::ranges::count(presets.names(), "good") == 1);
    CHECK(mentions(presets.explain_missing("future"), "future.yaml:1: format 4 needs a newer"));
    CHECK(code_of(presets.save({"future", {}})) == ErrorCode::failed);
    CHECK(folder.read("presets/future.yaml") == "format: 4\nshimmer: 1\n");
}

TEST_CASE("a save goes by the files that are there, not by those that were read") {
    const ScratchFolder folder;
    PresetLibrary presets(folder.path());
    folder.write("presets/Song.yml", "description: The opener\ndecay: 5\n");
    REQUIRE_FALSE(presets.save({"song", {.decay_seconds = 3}}));
    CHECK(list_folder(folder.path() / "presets").size() == 1);
    CHECK(read_preset(folder.path() / "presets/Song.yml").description == "The opener");

    folder.write("presets/song.yaml", "decay: 7\n");
    CHECK(code_of(presets.save({"song", {}})) == ErrorCode::failed);
    CHECK(read_preset(folder.path() / "presets/Song.yml").settings.decay_seconds == 3);
    CHECK(folder.read("presets/song.yaml") == "decay: 7\n");
}

TEST_CASE("a preset that is saved during a reload stays listed") {
    const ScratchFolder folder;
    PresetLibrary running(folder.path());
    REQUIRE_FALSE(running.save({"deleted", {}}));
    std::filesystem::remove(folder.path() / "presets/deleted.yaml");
    PresetLibrary fresh(folder.path());
    fresh.read_folder([](const std::string& warning) { FAIL(warning); });
    REQUIRE_FALSE(running.save({"meanwhile", {}}));
    running.adopt(fresh);
    CHECK(running.find("meanwhile"));
    CHECK_FALSE(running.find("deleted"));
}

TEST_CASE("a user's preset stays within reach when a factory preset takes its name") {
    const ScratchFolder folder;
    folder.write("presets/hall.yaml", "decay: 5\n");
    Warnings warnings;
    PresetLibrary presets(folder.path());
    presets.read_folder(warnings.sink());
    CHECK(presets.named("hall").settings == Settings{});
    CHECK(presets.named("hall (user)").settings.decay_seconds == 5);
    CHECK(mentions(warnings.lines, "'hall (user)'"));
}

TEST_CASE("a user's preset keeps its name when a later release has a factory preset of that name") {
    const ScratchFolder folder;
    folder.write("presets/Ambience.yaml", "format: 1\ndecay: 5\n");
    Warnings warnings;
    PresetLibrary presets(folder.path());
    CHECK(code_of(presets.save({"ambience"})) == ErrorCode::readonly);

    presets.read_folder(warnings.sink());
    CHECK(presets.named("ambience").settings.decay_seconds == 5);
    CHECK(std::ranges::count(presets.names(), "ambience") == 0);
    CHECK(mentions(warnings.lines, "hides the factory preset"));
    CHECK_FALSE(presets.save({"ambience"}));

    CHECK_FALSE(presets.rename("ambience", "Mine"));
    CHECK(presets.named("ambience").is_factory);
}

TEST_CASE("a rename never overwrites, and a reload under way brings back no name that has gone") {
    const ScratchFolder folder;
    Warnings warnings;
    PresetLibrary presets(folder.path());
    REQUIRE_FALSE(presets.save({"verse", {.decay_seconds = 3}, "Quiet", "Songs"}));
    REQUIRE_FALSE(presets.save({"chorus"}));
    PresetLibrary reloaded(folder.path());
    reloaded.read_folder(warnings.sink());
    folder.write("presets/Bridge.yml", "not: [a preset");

    CHECK(code_of(presets.rename("verse", "CHORUS")) == ErrorCode::failed);
    CHECK(code_of(presets.rename("verse", "bridge")) == ErrorCode::failed);
    CHECK(code_of(presets.rename("verse", "hall")) == ErrorCode::readonly);
    CHECK(code_of(presets.rename("verse", "../verse")) == ErrorCode::range);
    CHECK(code_of(presets.rename("hall", "mine")) == ErrorCode::readonly);
    CHECK(code_of(presets.remove("hall")) == ErrorCode::readonly);
    CHECK(code_of(presets.remove("nothing")) == ErrorCode::unknown);

    CHECK_FALSE(presets.rename("verse", "Verse"));
    CHECK_FALSE(presets.rename("VERSE", "Intro"));
    CHECK_FALSE(presets.remove("Chorus"));
    presets.adopt(reloaded);
    for (int look = 0; look < 2; ++look, presets.read_folder(warnings.sink())) {
        CHECK_FALSE(presets.find("verse"));
        CHECK_FALSE(presets.find("chorus"));
        CHECK(presets.named("intro") == Preset{"Intro", {.decay_seconds = 3}, "Quiet", "Songs"});
    }
}

TEST_CASE("there are at most 1000 user presets, and a full library still takes an old name") {
    const ScratchFolder folder;
    for (std::size_t index = 0; index < most_user_presets; ++index) {
        folder.write("presets/p" + std::to_string(index) + ".yaml", "format: 1\n");
    }
    Warnings warnings;
    PresetLibrary presets(folder.path());
    presets.read_folder(warnings.sink());
    CHECK(warnings.lines.empty());
    CHECK(code_of(presets.save({"one more", {}})) == ErrorCode::limit);
    CHECK_FALSE(presets.save({"p7", {}}));
}

TEST_CASE("every escape for a letter gives UTF-8") {
    CHECK(parse_preset(R"(description: "a\_b\N\xE9\u00e0\_")", "p.yaml").description ==
          "a\u00A0b\u0085\u00E9\u00E0\u00A0");
    CHECK(mentions(error_of([] { parse_preset("description: a\x85", "p.yaml"); }), "not UTF-8"));
}

}  // namespace ffdn::test
