// Each part of a design has its own random numbers, so a new matrix leaves the delays and gains as
// they were. Stored sounds depend on this order.
#pragma once

#include <cstdint>

#include "core/matrices/random.hpp"

namespace ffdn {

enum RandomStream : std::uint8_t {
    delay_stream,
    matrix_stream,
    input_stream,
    output_stream,
    room_stream,
    burst_stream,
};

}  // namespace ffdn
