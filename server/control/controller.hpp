// Holds every reverb's settings and carries out the messages of all transports. It has no sockets
// and no clock. One thread, the control thread, makes every call.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "protocol/message.hpp"
#include "server/control/address_tree.hpp"
#include "server/control/host.hpp"
#include "server/control/preset_view.hpp"
#include "server/control/reverb.hpp"
#include "server/control/scene_saver.hpp"
#include "server/control/scene_state.hpp"

namespace ffdn {

/// Text is strict. OSC clamps what is out of range, and overlooks the chatter of touch surfaces.
enum class Dialect : std::uint8_t { text, osc };

/// Hears of changes, to pass them on.
class Observer {
public:
    virtual ~Observer() = default;
    /// `by_fade` if no message did it, though one may have brought the fades up to date.
    virtual void value_changed(const Node& node, bool by_fade) = 0;
    virtual void presets_changed() = 0;
    /// Their names, their order or their times have changed.
    virtual void scenes_changed() = 0;
    /// The tree is new, and no node of the old one is left.
    virtual void tree_changed() = 0;
    [[nodiscard]] virtual std::size_t client_count() const = 0;
};

class Transaction;

class Controller {
public:
    using Done = std::function<void(const Reply&)>;

    /// The host is taken to be playing these settings already, and is not called from here.
    Controller(Host& host, std::vector<ReverbState> reverbs, SceneList scenes = {});

    /// Carries out one command of the text protocol. `done` is called once: before this returns,
    /// unless a `sync`, or a change of the presets, or the scenes, has to wait for the host.
    void execute(const Message& command, const Done& done);

    /// The same for any number of messages, as one change: if one is refused, none has any effect.
    /// If they have a `sender`, the log of events names it for a `panic` or a `resume`.
    void execute(std::span<const Message> messages, Dialect dialect, const Done& done,
                 std::string_view sender = {});

    [[nodiscard]] const std::vector<ReverbState>& reverbs() const { return reverbs_; }

    [[nodiscard]] const SceneState& scenes() const { return scenes_; }
    /// Takes on another show's scenes, which the disk has already. It recalls none.
    void replace_scenes(SceneList list);
    /// Whether the disk may lack a change of the scenes, or of the place among them.
    [[nodiscard]] bool is_saving_scenes() const { return scene_saver_.is_busy(); }

    /// Loads the preset at this place of a reverb's set list, which counts from 1.
    void load_song(std::size_t reverb, std::size_t place, const Done& done);

    /// Brings the fades up to the host's clock. Every command does so first.
    void advance_fades();
    [[nodiscard]] bool is_fading() const;

    /// Other settings, or other reverbs, with all the memory that taking them on needs.
    struct Replacement {
        std::vector<ReverbState> reverbs;
        /// Null if the names stay.
        std::unique_ptr<AddressTree> tree;
    };
    [[nodiscard]] Replacement prepare(std::vector<ReverbState> reverbs) const;

    /// Requests each reverb's settings from the host, which must already have that many, and tells
    /// subscribers. Only the telling can throw, and `announce_everything` makes up for it.
    void swap_in(Replacement next);
    void announce_everything();

    /// Both steps at once.
    void replace(std::vector<ReverbState> reverbs) { swap_in(prepare(std::move(reverbs))); }

    /// Tells clients that the host's presets have changed by other means than `save`.
    void presets_changed();

    [[nodiscard]] const AddressTree& tree() const { return tree_; }
    [[nodiscard]] const Host& host() const { return host_; }
    [[nodiscard]] const PresetView& presets() const { return presets_; }

    /// The value of a node that has one.
    [[nodiscard]] Message read(const Node& node) const;
    /// The value that it would have if its reverb were in that state.
    [[nodiscard]] Message read(const Node& node, const ReverbState& state) const;

    /// There is at most one observer. Null takes it away.
    void observe(Observer* observer) { observer_ = observer; }

private:
    void commit(const Transaction& transaction);
    void commit_scenes(const Transaction& transaction);
    void set_scenes(SceneState next);
    void announce(std::size_t reverb, const ReverbState& before, bool by_fade = false);
    void await(const Transaction& transaction, Reply reply, const Done& done);
    void request(std::size_t reverb, double fade_seconds = 0);
    void keep_fading();
    void follow_sample_rate();
    void store(const PresetChange& change, const Host::Stored& done);
    void note_outcome(const PresetChange& change, bool is_stored);

    Host& host_;
    PresetView presets_{host_};
    std::vector<ReverbState> reverbs_;
    AddressTree tree_;
    SceneState scenes_;
    SceneSaver scene_saver_;
    /// Each is told once for as long as the reverbs stay.
    std::set<std::string> told_misfits_;
    Observer* observer_ = nullptr;
    /// The host's clock when the fades last moved.
    std::uint64_t faded_until_ = 0;
    bool awaits_fade_step_ = false;
};

}  // namespace ffdn
