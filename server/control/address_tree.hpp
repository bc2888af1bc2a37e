// Every address that the daemon answers to, for a given list of reverbs. For the control thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/parameters/table.hpp"
#include "server/control/reverb.hpp"

namespace ffdn {

struct CommandWord;
struct StatusField;

enum class Role : std::uint8_t {
    container,
    // These have a value.
    value,
    /// One of the ten numbers of a parameter such as `decay_bands`.
    band,
    norm,
    text,
    preset,
    preset_text,
    scene,
    status,
    // These act, and only by their exact address.
    clear,
    impulse,
    undo,
    next_scene,
    previous_scene,
    panic,
    resume,
    save,
    /// `scenes/save`, `scenes/rename` and the others that change the list.
    scene_edit,
    // These act on what the next part of the address names, or else their first argument does.
    fade,
    toggle,
    step,
    learn,
    forget,
    bindings,
    scenes,
    presets,
    // And these stand alone.
    events,
    sync,
    ping,
    help,
    /// `subscribe`, `unsubscribe`, `auth` and `quit`, which a session carries out itself.
    session,
};

struct Node {
    std::string address{};
    Role role = Role::container;
    std::string_view help{};
    std::size_t reverb = 0;
    const Parameter* parameter = nullptr;
    /// From 0.
    std::size_t band = 0;
    const StatusField* status = nullptr;
    /// `/reverb/scene` and `/reverb/scenes` only stand for the daemon's own, so nothing lists them.
    bool is_alias = false;
    /// Its place in `AddressTree::nodes()`.
    std::size_t index = 0;
    std::vector<const Node*> children{};

    [[nodiscard]] std::string_view name() const {
        return std::string_view(address).substr(address.rfind('/') + 1);
    }
    [[nodiscard]] bool has_value() const {
        return role >= Role::value && role <= Role::status && !is_alias;
    }
    [[nodiscard]] bool is_trigger() const { return role >= Role::clear && role <= Role::resume; }
    [[nodiscard]] bool takes_target() const { return role >= Role::fade && role <= Role::presets; }
    [[nodiscard]] std::optional<std::size_t> band_if_one() const {
        return role == Role::band ? std::optional(band) : std::nullopt;
    }
    [[nodiscard]] bool is_writable() const {
        return role == Role::value || role == Role::band || role == Role::norm ||
               role == Role::preset || role == Role::scene;
    }
    [[nodiscard]] bool takes_one_value() const {
        return is_writable() && role != Role::scene &&
               (role != Role::value || parameter->kind != Kind::bands);
    }
};

/// The ways to see one parameter, or the preset's name. Any may be null.
struct Views {
    const Node* value = nullptr;
    const Node* norm = nullptr;
    const Node* text = nullptr;
    std::vector<const Node*> bands{};
};

class AddressTree {
public:
    explicit AddressTree(std::span<const ReverbState> reverbs);
    /// Nodes point at each other, so a tree can be replaced but not copied.
    AddressTree& operator=(AddressTree&&) = default;

    [[nodiscard]] const std::deque<Node>& nodes() const { return nodes_; }
    [[nodiscard]] const Node& root() const { return nodes_.front(); }

    /// `/scene` and `/scenes`. Where a reverb has such a name, they follow the first reverb's.
    [[nodiscard]] const Node& scene() const { return *scene_; }
    [[nodiscard]] const Node& scenes() const { return *scenes_; }
    /// `next`, `save` and so on. Null if there is none.
    [[nodiscard]] const Node* scene_command(std::string_view name) const;

    /// A null `parameter` stands for the preset's name.
    [[nodiscard]] const Views& views(std::size_t reverb, const Parameter* parameter) const;

    /// By its full address, in lower case. Null if there is none.
    [[nodiscard]] const Node* at(const std::string& address) const;

    /// As a user writes it: in any letter case, and perhaps without the leading slash or the first
    /// reverb's name. Null if there is none.
    [[nodiscard]] const Node* find(std::string_view address) const;

    /// The same, but for `/reverb/fade/decay` and the like it gives the command, and leaves the
    /// last part in `target`. Those addresses have no nodes, which would only slow patterns down.
    [[nodiscard]] const Node* find_with_target(std::string_view address,
                                               std::string_view& target) const;

    /// The nodes with values that an OSC pattern matches, in the order of `nodes()`. Takes the work
    /// that it did from `budget`, and throws a Refusal if that runs out or the pattern is
    /// malformed.
    [[nodiscard]] std::vector<const Node*> match(std::string_view pattern,
                                                 std::size_t& budget) const;

    /// Says which part of an address that `find` doesn't know is wrong, and what was likely meant.
    [[nodiscard]] std::string why_unknown(std::string_view address) const;

private:
    /// A node that was added ahead only gets its parent.
    Node& add(Node& parent, std::string_view name, Node node);
    /// One of the daemon's own addresses, before it has a parent.
    Node& add_ahead(const CommandWord& command, std::span<const ReverbState> reverbs);
    void add_reverb(std::size_t reverb, const std::string& name);
    [[nodiscard]] const Node& first_reverb() const { return *root().children.front(); }

    std::deque<Node> nodes_;
    std::unordered_map<std::string, const Node*> by_address_;
    std::vector<std::vector<Views>> views_;
    const Node* scene_ = nullptr;
    const Node* scenes_ = nullptr;
};

}  // namespace ffdn
