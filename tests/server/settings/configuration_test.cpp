#include "server/settings/configuration.hpp"

#include "tests/server/settings/files.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

Configuration parse(const std::string& text) { return parse_configuration(text, "f.yaml"); }

void check_refusals(const std::vector<Malformed>& cases) {
    for (const Malformed& malformed : cases) {
        const std::string error = error_of([&] { parse(malformed.text); });
        CAPTURE(malformed.text, error);
        CHECK(error.starts_with("f.yaml:" + std::to_string(malformed.line) + ": "));
        CHECK(mentions(error, malformed.cause));
    }
}

std::string widened(const std::u16string& text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        const auto high = static_cast<char>(unit >> 8);
        const auto low = static_cast<char>(unit & 0xFF);
        bytes += big_endian ? std::string{high, low} : std::string{low, high};
    }
    return bytes;
}

}  // namespace

TEST_CASE("the shipped configuration and an empty one both say the defaults, but for spillover") {
    const Configuration defaults;
    const Configuration shipped = read_configuration(source_file("config/ffdnd.yaml"));
    CHECK(shipped.reverbs[0].sound.values ==
          std::map<std::string, std::string>{{"spillover", "1"}});
    CHECK(parse("").reverbs[0].sound.values.empty());
    for (const Configuration& read : {shipped, parse(""), parse("# nothing\n")}) {
        CHECK(read.audio == defaults.audio);
        CHECK(read.control == defaults.control);
        CHECK(same_layout(read, defaults));
    }
}

TEST_CASE("a file reads the same however an editor saved it") {
    const std::u16string wide = u"audio:\r\n  input: Caf\u00E9 \U0001F3A4\r\n  block: 64\r\n";
    const std::string name = "Caf\u00E9 \U0001F3A4";
    const std::vector<std::string> texts{
        "\xEF\xBB\xBF"
        "audio:\r\n  input: " +
            name + "\r\n  block: 64\r\n",
        "audio:\r  input: " + name + "\r  block: 64",
        "---\nAUDIO:\n  Input: '" + name + "'  \n\t\n  block: \"64\"\n...\n",
        "# Latin-1: caf\xE9\naudio: {input: " + name + ", block: 64.0}\n\x1A",
        "{\n\t\"audio\": {\"input\": \"" + name + "\", \"block\": 64}\n}\n",
        "audio:\n  <<: {block: 64, input: other}\n  input: " + name + "\n",
        "```yaml\naudio:\n\u00A0 input:\u00A0'" + name + "'\u00A0\n\u00A0\u00A0block: 64\n```\n",
        widened(u"\uFEFF" + wide, false),
        widened(u"\uFEFF" + wide, true),
        widened(wide, false),
    };
    for (const std::string& text : texts) {
        CAPTURE(text);
        CHECK(parse(text).audio == AudioConfiguration{.input = name, .block = 64});
    }
}

TEST_CASE("parameters take units, aliases and any letter case") {
    const ConfiguredSound sound =
        parse(
            "reverbs:\n  Main:\n    FFM: RDFM\n    predelay: 0.04 s\n    high_cut: 8 kHz\n"
            "    mute: yes\n")
            .reverbs[0]
            .sound;
    const std::map<std::string, std::string> expected{
        {"ffm", "dense"}, {"predelay", "40"}, {"high_cut", "8000"}, {"mute", "1"}};
    CHECK(sound.values == expected);
}

TEST_CASE("a bad key or value is refused with its line, its cause and the nearest name") {
    const std::string reverb = "reverbs:\n  main:\n";
    check_refusals({
        {"audio:\n  blok: 64\n", 2, "did you mean 'block'?"},
        {"\ncontrols:\n  port: 1\n", 2, "did you mean 'control'?"},
        {"audio:\n  api: jakc\n", 2, "did you mean 'jack'?"},
        {"audio:\n  block: 0\n", 2, "from 1 to 8192"},
        {"audio:\n  block:\n  api: jack\n", 2, "has no value"},
        {"audio:\n  sample_rate: 44,100\n", 2, "comma"},
        {"audio:\n  sample_rate: 44.1\n", 2, "8000 to 192000"},
        {"audio:\n  connect: maybe\n", 2, "true or false"},
        {"audio:\n  name: 'a\u00A0'\n", 2, "no-break"},
        {"audio:\n  name: a:b\n", 2, "no colon"},
        {"audio:\n  input: \u201CUSB\u201D\n", 2, "curly quotes"},
        {"audio:\n  block: 64\n  Block: 32\n", 3, "given twice"},
        {"control:\n  port: 70000\n", 2, "0 to 65535"},
        {"control:\n  bind: 0.0.0.0:7770\n", 2, "without a port"},
        {"control:\n  allow:\n    - 10.0.0.1\n    - 10.0.0.0/33\n", 4, "10.0.0.0/33"},
        {"control:\n  feedback: [tablet]\n", 2, "tablet"},
        {"control:\n  token: #secret\n", 2, "put quotes around"},
        {"control:\n  token: !secret\n", 2, "in quotes"},
        {"reverbs: {}\n", 1, "1 to 16"},
        {"reverbs:\n  decay: {}\n", 2, "decay"},
        {reverb + "    decy: 2\n", 3, "did you mean 'decay'?"},
        {reverb + "    decay: 900\n", 3, "0.1 to 100 s, not 900"},
        {reverb + "    decay: 2,5\n", 3, "comma"},
        {reverb + "    decay: .nan\n", 3, "number"},
        {reverb + "    decay_bands: [1, 2]\n", 3, "ten numbers"},
        {reverb + "    spread: 20\n    density: 0.5\n", 4, "only one"},
        {reverb + "    inputs: [0, 1]\n", 3, "from 1 to 256"},
        {reverb + "    outputs: []\n", 3, "1 to 16 channels"},
        {reverb + "    network: absent.yaml\n", 3, "absent.yaml: can't read it"},
    });
}

TEST_CASE("text that is not one YAML document is refused with its line") {
    check_refusals({
        {"audio:\n\tblock: 64\n", 2, "tab"},
        {"audio:\n  block:64\n", 2, "space after the colon"},
        {"audio:\n  input: caf\xE9\n", 2, "UTF-8"},
        {"audio:\n  input: \"USB\n", 2, "not valid YAML"},
        {"control:\n  allow: [10.0.0.1\n  port: 1\n", 2, "']'"},
        {"audio: {}\n---\ncontrol: {}\n", 3, "second document"},
        {std::string("audio:\n\0", 8), 2, "not text"},
        {"audio: &self [*self]\n", 1, "inside its anchor"},
    });
}

TEST_CASE("size, nesting and aliases are bounded") {
    std::string aliases = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
    for (int level = 1; level < 30; ++level) {
        const std::string name = "a" + std::to_string(level);
        const std::string inner = "*a" + std::to_string(level - 1);
        aliases.append(name).append(": &").append(name).append(" [");
        aliases.append(inner).append(", ").append(inner).append("]\n");
    }
    CHECK(mentions(error_of([&] { parse(aliases); }), "aliases written out"));
    CHECK(mentions(error_of([] { parse("audio: " + std::string(9999, '[')); }), "nested over"));
    CHECK(mentions(error_of([] { read_configuration("/dev/zero"); }), "limit of 1 MiB"));
}

TEST_CASE("a reverb's network counts from the configuration's folder and must fit its channels") {
    const auto file = source_file("config/f.yaml");
    const std::string text = "reverbs:\n  main:\n    network: scatter.yaml\n";
    const Configuration custom = parse_configuration(text, file);
    REQUIRE(custom.reverbs[0].custom);
    CHECK(same_layout(custom, parse_configuration(text + "    decay: 9\n", file)));
    CHECK_FALSE(same_layout(custom, parse("reverbs:\n  main:\n")));
    CHECK(mentions(error_of([&] { parse_configuration(text + "    inputs: 1\n", file); }),
                   "(2 in and 2 out) than the reverb (1 in and 2 out)"));
}

TEST_CASE("a key that is not indented far enough is told so") {
    check_refusals({
        {"reverbs:\n  vocals:\n  decay: 3\n", 3, "'decay' is a key of a reverb; indent it"},
        {"reverbs:\n  vocals:\n    mix: 1\n  Inputs: [1]\n", 4, "'Inputs' is a key of a reverb"},
        {"reverbs:\n  vocals:\npreset: hall\n", 3, "'preset' is a key of a reverb"},
        {"audio:\nblock: 64\n", 2, "if it belongs to 'audio', indent it"},
    });
    CHECK(parse("reverbs:\n  gate:\n  inputs: {decay: 1}\n").reverbs.size() == 2);
}

TEST_CASE("a flood of brackets is refused before it has taken much memory") {
    check_refusals({{std::string(100'000, '['), 1, "over 32768 items"}});
}

}  // namespace ffdn::test
