// All that passes between `run` and the worker. It belongs to one of them at a time, and filling it
// in needs no memory.
#pragma once

#include <array>
#include <climits>
#include <optional>
#include <string_view>

#include "plugin/ports.hpp"

namespace ffdn::plugin {

class FixedPath {
public:
    FixedPath() = default;
    /// What is cut off here is too long to open anyway.
    explicit FixedPath(std::string_view path) noexcept
        : size_(path.copy(letters_.data(), letters_.size())) {}

    [[nodiscard]] std::string_view view() const noexcept { return {letters_.data(), size_}; }

private:
    std::array<char, PATH_MAX> letters_{};
    std::size_t size_ = 0;
};

struct Job {
    ControlValues controls = default_values();

    // Set by `run`, and taken back by the worker.

    /// Asks for a new processor, which is silent and has the sound from its first sample.
    bool starts_anew = false;
    /// An empty path unloads the preset.
    std::optional<FixedPath> file_to_load{};

    // Set by the worker.

    /// A change is under way, and needs the worker again.
    bool is_unfinished = false;
    /// A design threw, and is worth another try after a while. `run` takes it back.
    bool has_failed = false;
    /// The loaded preset's path, whenever the host should hear of it. `run` takes it back.
    std::optional<FixedPath> file_to_show{};
    /// The host has something new to save. `run` takes it back.
    bool has_changed_state = false;
};

}  // namespace ffdn::plugin
