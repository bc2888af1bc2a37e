// Text or OSC on a TCP stream, behind one face. No sockets; any one thread.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/framing.hpp"
#include "protocol/text.hpp"

namespace ffdn {

class StreamCodec {
public:
    /// `kind` is neither HTTP nor TLS.
    explicit StreamCodec(StreamKind kind);

    [[nodiscard]] bool is_text() const { return is_text_; }

    /// Consumes `bytes` up to the end of the next command or packet and returns its messages, or
    /// consumes them all and returns nothing. Throws a Refusal for a bad one.
    std::optional<std::vector<Message>> read(std::string_view& bytes);

    /// Whether only a pause can show that the packet which it holds is whole.
    [[nodiscard]] bool awaits_pause() const { return packets_.awaits_pause(); }
    /// After that, it `has_packet`, which `read` returns without any more bytes.
    void note_pause();
    [[nodiscard]] bool has_packet() const { return whole_packet_.has_value(); }

    /// After a Refusal: whether the framing itself failed, so that nothing more can be read.
    [[nodiscard]] bool is_broken() const { return broken_; }

    [[nodiscard]] std::string reply(const Reply& reply) const;
    /// A message that a subscription sends unasked.
    [[nodiscard]] std::string pushed(const Message& message) const;

private:
    bool is_text_;
    TextReader lines_;
    PacketReader packets_;
    std::optional<std::string> whole_packet_;
    bool broken_ = false;
};

}  // namespace ffdn
