// The flags that say how many outputs a rendered reverb has, and what they stand for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "core/engine/layout.hpp"

namespace ffdn {

struct OutputOptions {
    std::optional<std::int64_t> outputs;
    std::string layout_name;

    void declare(std::vector<Option>& options);

    [[nodiscard]] bool are_given() const { return outputs || !layout_name.empty(); }
    /// Throws std::invalid_argument if either is given, since a network file settles its outputs.
    void refuse_for_network() const;

    /// One reverb on all the inputs; a single one feeds it twice, as left and right. Without the
    /// flags it has as many outputs. Throws std::invalid_argument.
    [[nodiscard]] Layout layout(double sample_rate, std::size_t inputs) const;
};

}  // namespace ffdn
