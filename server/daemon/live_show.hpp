// Gathers the daemon's show for a download, and replaces it with an upload. Clients play on while
// the disk works, so this decides what becomes of their changes. For the control thread.
#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "server/control/controller.hpp"
#include "server/daemon/live_host.hpp"
#include "server/settings/show_store.hpp"
#include "server/web/show_service.hpp"

namespace ffdn {

class LiveShow final : public ShowHost {
public:
    /// The daemon's own.
    struct Parts {
        const Flags& flags;
        const Configuration& configuration;
        const bool& default_input_is_open;
        SceneStore& scenes;
        Storage& storage;
        MidiSurface& midi;
        LiveHost& host;
        Controller& controller;
        std::function<State()> playing_state;
        std::function<bool()> is_reloading;
    };

    explicit LiveShow(Parts parts) : daemon_(std::move(parts)) {}

    void gather(std::function<void(std::shared_ptr<const Show>)> done) override;
    void expect() override;
    void replace(Show show, HttpResponder done) override;

    /// Starts on an upload that has waited for a reload.
    void tick();
    /// Whether the disk may have the new show while the old one still plays. Neither a reload nor a
    /// save of the state may begin then.
    [[nodiscard]] bool is_storing() const { return is_storing_; }
    /// For a stop, after which the loop would not bring an upload to its end.
    void finish();

private:
    struct Delivery;

    [[nodiscard]] std::vector<ReverbState> reverbs_with(const State& uploaded,
                                                        const Warn& note) const;
    void store();
    [[nodiscard]] Storage::PresetJob keep_late_changes() const;
    void end_storing(const std::optional<Refusal>& refusal);
    void take_on(const Delivery& delivery);
    void answer(HttpResponse response);
    void report();

    Parts daemon_;
    /// Null between uploads.
    std::shared_ptr<Delivery> delivery_;
    /// When the upload began. A later `panic` outlasts it.
    std::set<std::string> muted_by_panic_;
    bool is_waiting_ = false;
    bool is_storing_ = false;
};

}  // namespace ffdn
