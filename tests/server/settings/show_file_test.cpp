#include "server/settings/show_file.hpp"

#include "server/settings/file_batch.hpp"
#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

std::string fixture_show() {
    return read_file(source_file("tests/fixtures/format-3/show.yaml"), largest_show_file);
}

std::string refusal_of_show(const std::string& text) {
    return error_of([&] { parse_show(text, "show"); });
}

std::string show_with(const std::string& presets, const std::string& reverbs = "{}") {
    return "kind: show\nreverbs: " + reverbs + "\nscenes: []\nrecordings: []\npresets: " + presets +
           "\nend: true\n";
}

std::string repeated(const std::string& text, std::size_t count) {
    std::string all;
    for (std::size_t time = 0; time < count; ++time) all += text;
    return all;
}

}  // namespace

TEST_CASE("a show of format 3 opens whole, with each recording once in memory") {
    const Show show = parse_show(fixture_show(), "show");
    REQUIRE(show.scenes.size() == 3);
    CHECK(show.scenes.name_at(show.scenes.current()) == "12.5");
    CHECK(show.scenes.at(1).name == "Große \"Halle\"");
    CHECK(show.scenes.at(2).fade_seconds == 2.5);
    REQUIRE(show.presets.size() == 2);
    CHECK(show.presets[0].description == "Stone: long, #1");
    CHECK(show.presets[0].group == "Tour");
    const SavedReverb& vocals = show.reverbs.at("vocals");
    CHECK(vocals.is_muted_by_panic);
    CHECK(vocals.midi.size() == 1);

    const auto* const samples = &show.presets[0].settings.recorded.channels();
    CHECK(&vocals.sound.settings.recorded.channels() == samples);
    CHECK(&show.scenes.at(1).content->reverbs().at(0).settings.recorded.channels() == samples);
    CHECK(show_text(show) == fixture_show());
}

TEST_CASE("a show that is cut short anywhere is refused as such") {
    const std::string whole = fixture_show();
    // Without its last line break, it lacks nothing.
    for (std::size_t size = 0; size + 1 < whole.size(); ++size) {
        INFO(size);
        CHECK(mentions(refusal_of_show(whole.substr(0, size)), "cut short"));
    }
}

TEST_CASE("a show works as people save it") {
    std::string windows = "\xEF\xBB\xBF";
    for (const char letter : fixture_show())
        windows += letter == '\n' ? std::string("\r\n") : std::string(1, letter);
    CHECK(show_text(parse_show(windows, "show")) == fixture_show());

    std::string wide = "\xFF\xFE";
    for (const char letter : std::string("KIND: Show\nReverbs: {Vocals: {DECAY: 3}}\nScenes:\n"
                                         "Presets:\nRecordings:\nEND: True\n")) {
        wide += {letter, '\0'};
    }
    CHECK(parse_show(wide, "show").reverbs.at("vocals").sound.settings.decay_seconds == 3);
}

TEST_CASE("a show that a daemon could not store, or that would take too much, is refused") {
    std::string aliases = "kind: show\nend: true\na0: &a0 [x, x, x, x, x, x, x, x]\n";
    for (int level = 1; level < 10; ++level) {
        const std::string name = "a" + std::to_string(level);
        aliases += name + ": &";
        aliases += name + " [" + repeated("*a" + std::to_string(level - 1) + ", ", 8) + "]\n";
    }
    const std::vector<std::pair<std::string, std::string>> cases{
        {show_with("[{name: Solo}, {name: SOLO}]"), "an earlier preset is named"},
        {show_with("[{name: hall}, {name: hall (user)}]"), "an earlier preset is named"},
        {show_with("[{name: .hidden}]"), "never a path"},
        {show_with("[{name: a, recording: b}]"), "no recording 'b'"},
        {show_with("[{name: a, early_type: recorded}]"), "no recorded reflections"},
        {show_with("[{name: a, group: " + std::string(mebibyte, 'x') + "}]"), "too long"},
        {show_with("[" + repeated("{name: a}, ", 1001) + "]"), "at most 1000 presets"},
        {show_with("[]", "{../up: {}}"), "a reverb's name"},
        {show_with("[]", R"({a: {preset: "x\ny"}})"), "no control characters"},
        {show_with("[]", "{a: {}}\nmidi: {b: []}"), "none named 'b'"},
        {show_with("[]", "{a: {}}\nmidi: {a: [{cc: 1, to: " + std::string(2000, 'x') + "}]}"),
         "too long"},
        {aliases, "with its aliases written out"},
        {"[" + repeated("1,", 300'000) + "]", "one pair of brackets"},
        {"%A" + repeated(" b", 1'100'000) + "\n---\n", "has over"},
    };
    for (const auto& [text, cause] : cases) {
        const std::string refusal = refusal_of_show(text);
        INFO(refusal);
        CHECK(mentions(refusal, cause));
    }
}

TEST_CASE("a batch that is not committed changes nothing") {
    const ScratchFolder folder;
    folder.write("presets/old", "old");
    {
        FileBatch batch(folder.path());
        batch.remove(folder.path() / "presets/old");
        batch.write(folder.path() / "presets/new", "new");
    }
    CHECK(list_folder(folder.path() / "presets") == std::vector{folder.path() / "presets/old"});
}

TEST_CASE("the next start finishes a batch that stopped half-way, and removes nothing twice") {
    const ScratchFolder folder;
    const std::filesystem::path& path = folder.path();
    for (const char* name : {"replaced", "damaged", "gone"}) folder.write(name, "old");
    {
        FileBatch batch(path);
        batch.remove(path / "replaced");
        batch.remove(path / "gone");
        batch.set_aside(path / "damaged");
        for (const char* name : {"replaced", "damaged", "blocked"}) batch.write(path / name, "new");
        make_folder(path / "blocked");
        CHECK(batch.commit().has_value());
    }
    std::filesystem::remove(path / "blocked");
    finish_interrupted_batch(path);
    for (const char* name : {"replaced", "damaged", "blocked"}) CHECK(folder.read(name) == "new");
    CHECK(folder.read("damaged.kept") == "old");
    CHECK(list_folder(path).size() == 5);  // with the folder of locks
}

}  // namespace ffdn::test
