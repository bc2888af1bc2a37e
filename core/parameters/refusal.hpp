// Why a command or a value was turned down. For any thread but the audio thread.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ffdn {

enum class ErrorCode : std::uint8_t { unknown, type, range, readonly, denied, limit, failed };

/// The word that stands for the code in a reply.
constexpr std::string_view name_of(ErrorCode code) {
    switch (code) {
        case ErrorCode::unknown: return "unknown";
        case ErrorCode::type: return "type";
        case ErrorCode::range: return "range";
        case ErrorCode::readonly: return "readonly";
        case ErrorCode::denied: return "denied";
        case ErrorCode::limit: return "limit";
        case ErrorCode::failed: break;
    }
    return "failed";
}

/// `what()` is one sentence for the user, without a capital or a full stop.
class Refusal : public std::runtime_error {
public:
    Refusal(ErrorCode code, const std::string& sentence)
        : std::runtime_error(sentence), code_(code) {}

    [[nodiscard]] ErrorCode code() const { return code_; }

private:
    ErrorCode code_;
};

}  // namespace ffdn
