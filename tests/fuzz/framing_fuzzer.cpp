// Any bytes as a TCP stream. Where the stream is cut must make no difference.
#include "protocol/framing.hpp"
#include "protocol/osc.hpp"
#include "tests/fuzz/fuzzing.hpp"

using namespace ffdn;
using namespace ffdn::fuzzing;

namespace {

struct Outcome {
    std::vector<std::string> packets;
    bool refused = false;

    bool operator==(const Outcome&) const = default;
};

Outcome read_in_pieces(std::string_view stream, Framing framing, std::size_t piece_bytes) {
    Outcome outcome;
    PacketReader reader(framing);
    try {
        for (std::size_t start = 0; start < stream.size(); start += piece_bytes) {
            std::string_view piece = stream.substr(start, piece_bytes);
            while (!piece.empty()) {
                if (auto packet = reader.read(piece)) outcome.packets.push_back(*packet);
            }
        }
    } catch (const Refusal&) {
        outcome.refused = true;
    }
    return outcome;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    if (size == 0) return 0;
    const std::string_view stream = as_text(bytes, size);

    for (std::size_t known = 0; known < std::min<std::size_t>(size, 64); ++known) {
        const std::optional<StreamKind> early = identify_stream(stream.substr(0, known));
        if (!early) continue;
        require(early == identify_stream(stream));
        break;
    }

    // Unframed, where the stream is cut can't be told from a pause, so only the bounds hold.
    for (const std::size_t piece_bytes : {size, std::size_t{1} + bytes[size - 1] % 7}) {
        const Outcome unframed = read_in_pieces(stream, Framing::none, piece_bytes);
        for (const std::string& packet : unframed.packets) {
            require(!packet.empty() && packet.size() <= largest_packet_bytes);
        }
    }
    identify_stream(stream, true);

    for (const Framing framing : {Framing::length_prefixed, Framing::slip}) {
        const Outcome whole = read_in_pieces(stream, framing, size);
        require(whole == read_in_pieces(stream, framing, 1 + bytes[size - 1] % 7));
        for (const std::string& packet : whole.packets) {
            require(packet.size() <= largest_packet_bytes);
        }
        if (size > largest_packet_bytes) continue;
        const Outcome round_trip = read_in_pieces(framed(stream, framing), framing, size);
        require(round_trip == Outcome{{std::string(stream)}});
    }
    return 0;
}
