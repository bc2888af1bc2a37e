// Any bytes as an OSC packet, through the decoder and the controller and back.
#include "protocol/osc.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    constexpr std::size_t largest_datagram = 1400;
    std::vector<Message> messages;
    try {
        messages = decode_osc(as_text(bytes, size));
    } catch (const Refusal& refusal) {
        require(encode_osc(error_message("", refusal)).size() <= largest_datagram);
        return 0;
    }

    // Compared as bytes, since NaN equals nothing.
    for (const Message& message : messages) {
        const std::string encoded = encode_osc(message);
        if (encoded.size() > largest_packet_bytes) continue;
        const std::vector<Message> again = decode_osc(encoded);
        require(again.size() == 1 && encode_osc(again.front()) == encoded);
    }

    Reply reply = execute(fresh_controller(), messages, Dialect::osc);
    if (reply.refusal) {
        reply.data = {error_message(reply.refused_address, *reply.refusal)};
        require(encode_osc(reply.data.front()).size() <= largest_datagram);
    }
    for (const Message& message : reply.data) require(decode_osc(encode_osc(message)).size() == 1);
    return 0;
}
