#include <sys/stat.h>

#include "server/settings/startup.hpp"
#include "server/settings/storage.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

void no_warning(const std::string& warning) { FAIL(warning); }

Configuration configured(const std::string& keys) {
    return parse_configuration("reverbs:\n  main: {" + keys + "}\n  drums:\n", "f.yaml");
}

/// The first reverb after a restart, if it played `settings` under the keys `before`.
Settings restarted(const std::string& before, const Settings& settings, const std::string& after,
                   const SoundFlags& flags = {}) {
    const ScratchFolder folder;
    write_state(folder.path(), {{"main", {{settings}, configured(before).reverbs[0].sound}}});
    const State saved = recover_state(folder.path(), no_warning);
    return starting_sounds(configured(after), saved, flags, PresetLibrary(), no_warning)[0]
        .sound.settings;
}

}  // namespace

TEST_CASE("the state wins over the configuration, an edit over the state, and a flag over all") {
    const Settings played{.size_metres = 9, .decay_seconds = 5, .gain_db = -3};
    Settings expected = played;
    SECTION("nothing edited") { CHECK(restarted("decay: 2", played, "decay: 2000 ms") == played); }
    SECTION("a key changed or added") {
        expected.decay_seconds = 3;
        CHECK(restarted("decay: 2", played, "decay: 3") == expected);
        CHECK(restarted("", played, "decay: 3") == expected);
    }
    SECTION("a key removed") {
        expected.decay_seconds = Settings{}.decay_seconds;
        CHECK(restarted("decay: 2", played, "") == expected);
    }
    SECTION("another preset") {
        CHECK(restarted("decay: 2", played, "decay: 2, preset: hall") ==
              Settings{.decay_seconds = 2, .gain_db = -3});
    }
    SECTION("flags") {
        expected.decay_seconds = 4;
        CHECK(restarted("", played, "decay: 3", {.sets = {"decay=4"}}) == expected);
        CHECK(restarted("", played, "", {"hall", {"/Main/decay = 4", "drums/size=1"}}) ==
              Settings{.decay_seconds = 4, .gain_db = -3});
    }
}

TEST_CASE("freeze doesn't outlive the program, but the other switches do") {
    CHECK(restarted("", {.freeze = true, .bypass = true, .mute = true}, "") ==
          Settings{.bypass = true, .mute = true});
}

TEST_CASE("a sound that can't start names its source") {
    const auto start = [](const std::string& keys, const SoundFlags& flags) {
        return [=] { starting_sounds(configured(keys), {}, flags, PresetLibrary(), no_warning); };
    };
    CHECK(error_of(start("preset: hal", {})) == "f.yaml:2: no preset 'hal'; did you mean 'hall'?");
    CHECK(mentions(error_of(start("ffm: custom", {})), "f.yaml:2: ffm custom needs"));
    using BadFlag = std::invalid_argument;
    CHECK(mentions(error_of<BadFlag>(start("", {.sets = {"drum/decay=1"}})), "mean 'drums'?"));
    CHECK(mentions(error_of<BadFlag>(start("", {.sets = {"decay"}})), "NAME=VALUE"));
    CHECK(mentions(error_of<BadFlag>(start("", {.sets = {"ffm=custom"}})), "'network' key"));
}

TEST_CASE("a reverb that has lost its network falls back, with a warning") {
    Warnings warnings;
    const State saved{{"main", {{{.ffm = MatrixType::custom}}}}};
    const auto sounds = reloaded_sounds(configured(""), saved, PresetLibrary(), warnings.sink());
    CHECK(sounds[0].sound.settings.ffm == Settings{}.ffm);
    CHECK(mentions(warnings.lines, "no network file"));
}

TEST_CASE("each damaged state is set aside under a name of its own") {
    const ScratchFolder folder;
    Warnings warnings;
    for (const std::string text : {"", "format: 1\nreverbs:\n  main:\n    decay: 900\n"}) {
        folder.write("state.yaml", text);
        CHECK(recover_state(folder.path(), warnings.sink()).empty());
    }
    CHECK(folder.read("state.yaml.damaged").empty());
    CHECK(mentions(folder.read("state.yaml.damaged-2"), "decay: 900"));
    CHECK(mentions(warnings.lines, "state.yaml:4: decay is 0.1 to 100 s"));
    CHECK_FALSE(exists(folder.path() / "state.yaml"));
}

TEST_CASE("saving follows a symbolic link, and replaces nothing but a plain file") {
    const ScratchFolder folder;
    folder.write("elsewhere/kept.yaml", "old");
    std::filesystem::create_symlink("elsewhere/kept.yaml", folder.path() / "link");
    replace_file(folder.path() / "link", "new");
    CHECK(folder.read("elsewhere/kept.yaml") == "new");

    const auto pipe = folder.path() / "pipe";
    REQUIRE(::mkfifo(pipe.c_str(), 0600) == 0);
    CHECK(mentions(error_of([&] { replace_file(pipe, "new"); }), "not a plain file"));
    CHECK(is_fifo(pipe));
}

TEST_CASE("storage writes the newest state and all waiting presets before it ends") {
    const ScratchFolder folder;
    PresetLibrary presets(folder.path());
    const State old{{"gone", {}}, {"main", {}}};
    State newest{{"main", {{{.seed = 99}}}}};
    int saved = 0;
    {
        Storage storage(folder.path(), presets, {});
        storage.save_state(old);
        storage.save_state(newest);
        for (const char* name : {"one", "two", "hall"}) {
            storage.change_presets([=](PresetLibrary& library) { return library.save({name}); },
                                   [&](const auto& refusal) { saved += refusal ? 0 : 1; });
        }
    }
    newest.emplace("gone", SavedReverb{});
    CHECK(recover_state(folder.path(), no_warning) == newest);
    CHECK(saved == 2);
}

}  // namespace ffdn::test
