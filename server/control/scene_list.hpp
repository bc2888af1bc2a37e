// The scenes of a show in their order, and how far it has come. Places count from 1, as in a set
// list. Plain data, for any thread but the audio thread.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "server/control/scene.hpp"

namespace ffdn {

inline constexpr std::size_t most_scenes = 1000;

class SceneList {
public:
    /// Where the show is.
    struct Position {
        /// The scene after this many is next.
        std::size_t passed = 0;
        /// Whether the last of those is the current scene. There is none once that
        /// has been deleted.
        bool has_current = false;

        bool operator==(const Position&) const = default;
    };

    /// A position that can be found again after the list has changed.
    struct Bookmark {
        /// Of the current scene, if there is one.
        std::string name{};
        std::size_t passed = 0;
    };

    [[nodiscard]] const std::vector<Scene>& scenes() const { return scenes_; }
    [[nodiscard]] std::size_t size() const { return scenes_.size(); }
    [[nodiscard]] const Scene& at(std::size_t place) const { return scenes_.at(place - 1); }
    [[nodiscard]] Position position() const { return position_; }

    // Each of these is 0 if there is no such scene.
    /// Ignores letter case.
    [[nodiscard]] std::size_t find(std::string_view name) const;
    [[nodiscard]] std::size_t current() const;
    [[nodiscard]] std::size_t next() const;
    [[nodiscard]] std::size_t previous() const;

    /// Empty for 0.
    [[nodiscard]] std::string name_at(std::size_t place) const;
    /// As `find`, but throws a Refusal that suggests the nearest name.
    [[nodiscard]] std::size_t place_of(std::string_view name) const;

    /// A position past the end stands for the end, with no current scene.
    void go_to(Position position);
    [[nodiscard]] Bookmark bookmark() const { return {name_at(current()), position_.passed}; }
    /// That of its scene or, if the list lacks that, where it was.
    [[nodiscard]] Position position_of(const Bookmark& bookmark) const;

    // These keep the current scene current. They throw a Refusal for a name that is bad or taken,
    // or for one scene too many.
    void insert(std::size_t place, Scene scene);
    void replace(std::size_t place, Scene scene);
    void remove(std::size_t place);
    void move(std::size_t place, std::size_t new_place);

    bool operator==(const SceneList&) const = default;

private:
    void check_free(const std::string& name, std::size_t own_place) const;

    std::vector<Scene> scenes_;
    /// Their names in folded case.
    std::vector<std::string> keys_;
    Position position_;
};

}  // namespace ffdn
