// What is asked of the MIDI ports, on JACK and on the ALSA sequencer alike. Plain data, for any
// thread but the audio thread.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ffdn {

inline constexpr const char* midi_in_name = "midi_in";
inline constexpr const char* midi_out_name = "midi_out";

struct MidiPortRequest {
    std::string client_name{};
    /// Parts of other ports' names.
    std::vector<std::string> connect{};

    /// Whether to connect to `client:port`. Letter case doesn't matter.
    [[nodiscard]] bool wants(std::string_view port_name) const;

    bool operator==(const MidiPortRequest&) const = default;
};

}  // namespace ffdn
