#include <cerrno>
#include <set>
#include <string>
#include <vector>

#include "server/audio/backends/alsa/route.hpp"
#include "server/audio/backends/rtaudio/alsa.hpp"
#include "tests/support/catch.hpp"

namespace ffdn {
namespace {

const CardPcm onboard{"PCH", "HDA Intel PCH", "ALC892 Analog", 0, true, true};
const CardPcm monitor{"NVidia", "HDA NVidia HDMI", "HDMI 0", 3, false, true};
const CardPcm scarlett{"USB", "Scarlett 2i2 USB", "USB Audio", 0, true, true};
const CardPcm first_twin{"CODEC", "CODEC", "USB Audio", 0, true, true};
const CardPcm second_twin{"CODEC_1", "CODEC", "USB Audio", 0, true, true};

/// Cards with one PCM each, numbered in this order, and a few of the PCMs that ALSA defines.
struct AlsaMachine {
    std::vector<CardPcm> cards;
    std::set<std::string> busy{};
    AlsaRouter router{};

    [[nodiscard]] PcmProbe probe(const std::string& name, PcmDirection direction) const {
        for (std::size_t number = 0; number < cards.size(); ++number) {
            const CardPcm& card = cards[number];
            const bool is_hardware = name == card.name() || name == "hw:" + std::to_string(number);
            const bool is_plugin = name == "plug" + card.name() ||
                                   name == "default:CARD=" + card.card_id ||
                                   (number == 0 && (name == "default" || name == "hdmi"));
            if (!card.has(direction) || !(is_hardware || is_plugin)) continue;
            if (busy.contains(card.card_id)) return {.error = EBUSY};
            return {0, card.card_id, card.device, is_hardware, 2, 48000, {"S32_LE"}};
        }
        return {.error = ENOENT};
    }

    [[nodiscard]] AlsaSurvey survey() const {
        return {cards, [this](const std::string& name, PcmDirection direction) {
                    return probe(name, direction);
                }};
    }

    /// The card that the output's name leads to, or the error.
    std::string card_named(const std::string& name, bool after_loss = false) {
        try {
            const DeviceRequest request{.audio = {.input = "none", .output = name},
                                        .exact_names = after_loss};
            return router.route(survey(), request).output.probe.card_id;
        } catch (const DeviceError& error) {
            return error.what();
        }
    }

    [[nodiscard]] FoundPcm output(const std::string& name) const {
        return {name, name, probe(name, PcmDirection::playback)};
    }
};

TEST_CASE("an ALSA card opens by its id, by either RtAudio's name, and by any PCM name") {
    AlsaMachine machine{{onboard, monitor, scarlett}};
    for (const char* name :
         {"hw:USB,0", "hw:USB", "hw:usb,0", "hw:Scarlett 2i2 USB,0", "Scarlett 2i2 USB (USB Audio)",
          "scarlett", "2i2 USB,0", "USB (USB", "hw:2", "plughw:USB,0"}) {
        INFO(name);
        CHECK(machine.card_named(name) == "USB");
    }
    for (const char* name : {"default", "Default", "Default ALSA Device", "ALC892", "Intel"}) {
        INFO(name);
        CHECK(machine.card_named(name) == "PCH");
    }
    // As a PCM, this name would lead to card 0.
    CHECK(machine.card_named("hdmi") == "NVidia");
}

TEST_CASE("an ALSA name that fits no card, or several, is refused with the choices") {
    AlsaMachine machine{{onboard, monitor}};
    CHECK(machine.card_named("Device") ==
          "ALSA has no output 'Device'; it has 'default', 'hw:PCH,0', 'hw:NVidia,3'");
    CHECK(machine.card_named("HDA") ==
          "'HDA' fits more than one ALSA output: 'hw:PCH,0', 'hw:NVidia,3'");
    machine.busy = {"PCH"};
    CHECK(machine.card_named("HDA") == "NVidia");
    CHECK(machine.card_named("Intel").starts_with(
        "ALSA can't open the output 'hw:PCH,0': it is busy"));
    CHECK(AlsaMachine{}.card_named("default") == "ALSA has no device");
}

TEST_CASE("two cards of one model each have a name, and one never stands in for the other") {
    AlsaMachine machine{{second_twin, first_twin}};
    CHECK(machine.card_named("hw:CODEC_1,0") == "CODEC_1");
    CHECK(machine.card_named("hw:CODEC,0") == "CODEC");
    machine.cards = {second_twin};
    CHECK(machine.card_named("hw:CODEC,0", true).ends_with("has not come back"));
}

TEST_CASE("after a loss, default keeps to its card, whatever number that comes back with") {
    AlsaMachine machine{{scarlett}};
    CHECK(machine.card_named("default") == "USB");
    machine.cards = {onboard};
    CHECK(machine.card_named("default", true) == "the ALSA output 'default' has not come back");
    machine.cards = {onboard, scarlett};
    CHECK(machine.card_named("default", true) == "USB");
    CHECK(machine.card_named("default") == "PCH");
}

TEST_CASE("only the default ALSA input may be missing") {
    AlsaMachine machine{{monitor}};
    CHECK_FALSE(machine.router.route(machine.survey(), {}).input);
    CHECK_THROWS_WITH(machine.router.route(machine.survey(), {.audio = {.input = "NVidia"}}),
                      "ALSA has no input 'NVidia'; it has none");
}

TEST_CASE("a busy ALSA card is listed") {
    const AlsaMachine machine{{monitor, scarlett}, {"USB"}};
    CHECK(describe_devices(alsa_api, alsa_devices(machine.survey())) ==
          "ALSA (--audio alsa)\n"
          "  'default': 0 inputs, 2 outputs, 48000 Hz, default output\n"
          "  'hw:NVidia,3': 0 inputs, 2 outputs, 48000 Hz (HDA NVidia HDMI, HDMI 0)\n"
          "  'hw:USB,0': input busy, output busy (Scarlett 2i2 USB, USB Audio)\n");
}

TEST_CASE("RtAudio 5 is given the number that it opens a card by, or nothing") {
    const AlsaMachine machine{{onboard, scarlett}};
    const auto id = [&](const char* name, bool has_default) {
        return rtaudio_5_alsa_id(machine.output(name), machine.cards, has_default);
    };
    CHECK(id("default", true) == 0);
    CHECK(id("hw:USB,0", true) == 2);
    CHECK(id("hw:PCH,0", false) == 1);
    CHECK_THROWS_AS(id("hw:USB,0", false), DeviceError);
    CHECK_THROWS_AS(id("plughw:USB,0", true), DeviceError);
}

TEST_CASE("RtAudio 6 is given one of two like cards only if it lists both") {
    const AlsaMachine machine{{first_twin, second_twin}};
    std::vector<RtAudioDevice> listed{
        {129, "Default ALSA Device"}, {130, "CODEC (USB Audio)"}, {131, "CODEC (USB Audio)"}};
    const auto id = [&](const char* name) {
        return rtaudio_6_alsa_id(machine.output(name), machine.cards, listed);
    };
    CHECK(id("default") == 129);
    CHECK(id("hw:CODEC,0") == 130);
    CHECK(id("hw:CODEC_1,0") == 131);
    listed.pop_back();
    CHECK_THROWS_AS(id("hw:CODEC,0"), DeviceError);
}

TEST_CASE("RtAudio is kept from a card on which it would choose S24_LE") {
    const auto check = [](const std::vector<std::string>& formats) {
        check_rtaudio_format({.probe = {.formats = formats}});
    };
    CHECK_THROWS_AS(check({"S16_LE", "S24_LE"}), DeviceError);
    CHECK_THROWS_AS(check({"S24_3LE"}), DeviceError);
    CHECK_NOTHROW(check({"S16_LE", "S24_LE", "S32_LE"}));
    CHECK_NOTHROW(check({"S16_LE", "S24_3LE"}));
}

}  // namespace
}  // namespace ffdn
