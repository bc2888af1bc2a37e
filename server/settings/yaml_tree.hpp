// A parsed YAML file, compact enough for millions of numbers. Readers use it through yaml.hpp.
// Not for the audio thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

namespace ffdn {

struct YamlTree {
    enum class Kind : std::uint8_t { nothing, scalar, list, map };

    struct Entry {
        Kind kind = Kind::nothing;
        int line = 1;
        /// A range of `text` for a scalar, else of `children`. A map's keys and values alternate.
        std::uint32_t first = 0;
        std::uint32_t size = 0;
    };

    std::string file;
    Entry root{};
    /// An alias is a copy of an entry, so it shares the anchor's range.
    std::deque<Entry> children{};
    std::string text{};
};

/// Refuses more than `limit` bytes, and bounds nesting and aliases in proportion. Throws FileError.
YamlTree parse_yaml(std::string_view bytes, const std::string& file, std::size_t limit);

/// The same for a file that may be so large that the proportion would take too much memory.
struct YamlBounds {
    std::size_t most_bytes;
    /// With the aliases written out, and a long text counted as several.
    std::size_t most_values;
    /// Items in one pair of brackets, and also anchors.
    std::size_t most_held_back;
    /// The bytes from one value to the next.
    std::size_t longest_stretch;
};
YamlTree parse_yaml(std::string_view bytes, const std::string& file, const YamlBounds& bounds);

}  // namespace ffdn
