#include "server/settings/scene_store.hpp"

#include "server/settings/show_file.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

/// Three scenes, of which the first two play one recording.
SceneList fixture_scenes() {
    return read_show(source_file("tests/fixtures/format-3/show.yaml")).scenes;
}

void check_same_scenes(const SceneList& found, const SceneList& wanted) {
    REQUIRE(found.size() == wanted.size());
    CHECK(found.position() == wanted.position());
    for (std::size_t place = 1; place <= found.size(); ++place) {
        CHECK(found.at(place).name == wanted.at(place).name);
        CHECK(found.at(place).fade_seconds == wanted.at(place).fade_seconds);
        CHECK(found.at(place).content->reverbs() == wanted.at(place).content->reverbs());
    }
}

struct StoredScenes {
    StoredScenes() { SceneStore(folder.path()).write(fixture_scenes(), warnings.sink()); }

    [[nodiscard]] std::vector<std::filesystem::path> files(const std::string& start) const {
        auto all = list_folder(folder.path() / "scenes");
        std::erase_if(
            all, [&](const auto& file) { return !file.filename().string().starts_with(start); });
        return all;
    }
    SceneList after_restart() { return SceneStore(folder.path()).read(warnings.sink()); }

    ScratchFolder folder;
    Warnings warnings;
    SceneStore store{folder.path()};
};

}  // namespace

TEST_CASE("scenes of format 3 open whole, and share their recording") {
    const SceneList list =
        SceneStore(source_file("tests/fixtures/format-3")).read([](const std::string& fault) {
            FAIL(fault);
        });
    check_same_scenes(list, fixture_scenes());
    CHECK(&list.at(1).content->reverbs().at(0).settings.recorded.channels() ==
          &list.at(2).content->reverbs().at(0).settings.recorded.channels());
}

TEST_CASE_METHOD(StoredScenes, "a file goes with the last scene that needs it, and no other does") {
    folder.write("scenes/scene-0.yaml", "left by a crash");
    folder.write("scenes/notes.yaml", "the user's");
    SceneList list = store.read(warnings.sink());
    for (const std::size_t recordings : {1, 0}) {
        list.remove(1);
        store.write(list, warnings.sink());
        CHECK(files("scene-").size() == list.size());
        CHECK(files("recording-").size() == recordings);
        check_same_scenes(after_restart(), list);
    }
    CHECK(files("notes").size() == 1);
}

TEST_CASE_METHOD(StoredScenes, "a damaged or missing file costs only the scenes that need it") {
    const std::filesystem::path recording = files("recording-").at(0);
    SECTION("damaged") { replace_file(recording, "recorded_reflections: [\"AE"); }
    SECTION("missing") { remove_file(recording); }
    SceneList list = store.read(warnings.sink());
    CHECK(mentions(list.at(1).content->problem(), recording.string()));
    CHECK(list.at(3).content->problem().empty());

    // Saving that sound again must not trust the file that has its name.
    list.replace(2, fixture_scenes().at(2));
    store.write(list, warnings.sink());
    const SceneList found = after_restart();
    CHECK(found.size() == 3);
    CHECK(found.at(2).content->reverbs() == fixture_scenes().at(2).content->reverbs());
    CHECK(exists(recording));
}

TEST_CASE_METHOD(StoredScenes, "a damaged list is set aside with its files, at the first write") {
    const std::string damaged =
        GENERATE("scenes: [", "scenes: [{name: a, files: [../../state]}]", "");
    folder.write("scenes/list.yaml", damaged);
    CHECK(store.read(warnings.sink()).size() == 0);
    CHECK(mentions(warnings.lines, "the scenes are skipped"));
    CHECK(folder.read("scenes/list.yaml") == damaged);

    store.write(fixture_scenes(), warnings.sink());
    CHECK(folder.read("scenes-damaged/list.yaml") == damaged);
    CHECK(list_folder(folder.path() / "scenes-damaged").size() == 5);
    check_same_scenes(after_restart(), fixture_scenes());
}

TEST_CASE_METHOD(StoredScenes, "a newer release's list is never overwritten") {
    folder.write("scenes/list.yaml", "format: 4\n");
    CHECK(store.read(warnings.sink()).size() == 0);
    CHECK(mentions(error_of([&] { store.write({}, warnings.sink()); }), "newer release"));
    CHECK(folder.read("scenes/list.yaml") == "format: 4\n");
    CHECK(files("").size() == 5);
}

TEST_CASE_METHOD(StoredScenes, "a second daemon's scenes are not overwritten") {
    store.read(warnings.sink());
    SceneStore other(folder.path());
    SceneList theirs = other.read(warnings.sink());
    theirs.move(1, 3);
    other.write(theirs, warnings.sink());
    CHECK(mentions(error_of([&] { store.write({}, warnings.sink()); }), "another program"));
    check_same_scenes(after_restart(), theirs);
}

TEST_CASE_METHOD(StoredScenes, "a folder that is deleted meanwhile is written again from memory") {
    const SceneList list = store.read(warnings.sink());
    check_same_scenes(list, fixture_scenes());
    std::filesystem::remove_all(folder.path() / "scenes");
    store.write(list, warnings.sink());
    check_same_scenes(after_restart(), fixture_scenes());
}

}  // namespace ffdn::test
