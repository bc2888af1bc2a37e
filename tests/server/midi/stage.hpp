// A MIDI surface on a real controller with two reverbs, and a clock that the test moves.
#pragma once

#include "protocol/text.hpp"
#include "server/control/controller.hpp"
#include "server/midi/surface.hpp"
#include "server/settings/configuration.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/idle_host.hpp"

namespace ffdn::test {

using Sent = std::vector<MidiEvent>;

struct Stage final : IdleHost {
    explicit Stage(const std::string& rows, const std::string& keys = "") {
        std::vector<ReverbState> reverbs{{.name = "reverb"}, {.name = "drums"}};
        reverbs[0].setlist = {"verse", "chorus", "solo"};
        controller.replace(reverbs);
        configure(rows, keys);
    }

    /// As a reload does.
    void configure(const std::string& rows, const std::string& keys = "") {
        const Configuration read =
            parse_configuration("midi: {map: [" + rows + "], " + keys + "}", "");
        surface.configure(read.midi.value_or(MidiConfiguration{}), surface.learnt());
    }

    void trigger(std::size_t, Trigger) override { ++triggers; }
    [[nodiscard]] std::vector<std::string> preset_names() const override {
        return {"hall", "room"};
    }
    void check_midi(const MidiRequest& request) const override { surface.check(request); }
    void change_midi(const MidiRequest& request) override { surface.carry_out(request); }
    [[nodiscard]] std::vector<std::vector<Argument>> midi_bindings(
        std::size_t reverb) const override {
        return surface.binding_lines(reverb);
    }

    void play(MidiEvent::Kind kind, int number, int value = 127, int channel = 1) {
        surface.receive({kind, static_cast<std::uint8_t>(channel),
                         static_cast<std::uint8_t>(number), static_cast<std::uint8_t>(value)});
    }
    void say(std::string_view line) {
        controller.execute(parse_commands(line), Dialect::text,
                           [](const Reply& reply) { REQUIRE(!reply.refusal); });
    }
    /// The refusal, or else the answers' arguments with a bar after each.
    std::string ask(std::string_view line, Dialect dialect = Dialect::text) {
        std::string text;
        controller.execute(parse_commands(line), dialect, [&](const Reply& reply) {
            if (reply.refusal) text = reply.refusal->what();
            for (const Message& message : reply.data) {
                for (const Argument& word : message.arguments)
                    text += std::get<std::string>(word) + "|";
            }
        });
        return text;
    }
    /// Sends the events 20 ms apart, and waits for any verdict.
    void teach(const std::string& name, const Sent& events) {
        say("learn " + name);
        for (const MidiEvent& event : events) {
            surface.receive(event);
            wait(0.02);
        }
        wait(2);
    }
    Sent feedback() {
        Sent sent;
        surface.send_feedback([&](const MidiEvent& event) { return sent.push_back(event), true; },
                              0.1);
        return sent;
    }
    void wait(double seconds = 1) {
        surface.advance(0);
        surface.advance(seconds);
    }
    [[nodiscard]] const Settings& now(std::size_t reverb = 0) const {
        return controller.reverbs()[reverb].settings;
    }
    [[nodiscard]] const std::string& loaded() const { return controller.reverbs()[0].preset; }
    [[nodiscard]] std::string learnt(const std::string& reverb = "reverb") const {
        std::string rows;
        if (!surface.learnt().contains(reverb)) return rows;
        for (const MidiBinding& row : surface.learnt().at(reverb)) rows += midi_row_text(row);
        return rows;
    }

    int triggers = 0;
    Controller controller{*this, std::vector<ReverbState>(1)};
    mutable MidiSurface surface{controller};
};

}  // namespace ffdn::test
