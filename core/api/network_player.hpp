// Plays one fixed network exactly as written, with nothing around it. One thread at a time.
#pragma once

#include <cstddef>
#include <memory>

#include "core/network/network.hpp"

namespace ffdn {

class NetworkPlayer {
public:
    /// Throws std::invalid_argument if the network has a fault.
    explicit NetworkPlayer(const Network& network);
    ~NetworkPlayer();
    NetworkPlayer(const NetworkPlayer&) = delete;
    NetworkPlayer& operator=(const NetworkPlayer&) = delete;

    /// One pointer for each input and output of the network. No output may be an input.
    void process(const float* const* inputs, float* const* outputs, std::size_t frames) noexcept;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
