// Wires the control port, the controller, storage and the audio together, and runs them until a
// signal. For the main thread, which is the control thread.
#pragma once

#include <future>
#include <memory>
#include <optional>

#include "server/audio/supervisor.hpp"
#include "server/control/controller.hpp"
#include "server/daemon/audio_events.hpp"
#include "server/daemon/howl_memory.hpp"
#include "server/daemon/live_host.hpp"
#include "server/daemon/live_show.hpp"
#include "server/daemon/midi_service.hpp"
#include "server/daemon/service.hpp"
#include "server/daemon/setup.hpp"
#include "server/net/event_loop.hpp"
#include "server/net/server.hpp"
#include "server/settings/storage.hpp"
#include "server/web/fit_service.hpp"
#include "server/web/preset_service.hpp"
#include "server/web/preview_service.hpp"

namespace ffdn {

class Daemon {
public:
    /// `setup` is that of a start. Takes the port but no device yet, and writes no file, so a
    /// second daemon fails without disturbing the first. Throws std::runtime_error.
    Daemon(EventLoop& loop, Flags flags, Setup setup, AudioFiles files);

    /// Starts the audio, and from then on serves while the loop runs. Throws FileError.
    void start();
    /// Runs the loop until it is stopped. No failure ends it.
    void run();
    /// Fades out, and waits until the state is on disk. The loop must not run after this.
    void finish();

    /// What SIGHUP does: prepares a new set-up on another thread, beside the one that plays.
    void begin_reload() noexcept;
    /// Waits for that, and swaps it in whole or drops it. Returns whether it was swapped in. The
    /// daemon calls this itself once there is no need to wait.
    bool end_reload() noexcept;

    /// The loop calls it now and then. If it throws, the next call takes up what is left.
    void tick();

    [[nodiscard]] std::uint16_t port() const { return server_.port(); }

private:
    void read_more_presets();
    /// From the back of `unread`.
    void read_more_scenes(std::vector<Scene> unread);
    void swap_in(Setup setup);
    [[nodiscard]] State playing_state() const;
    void catch_up() noexcept;
    void save_state() noexcept;
    bool mute_for_default_input();
    void take_back(const FailedChange& change);

    EventLoop& loop_;
    const Flags flags_;
    Configuration configuration_;
    std::unique_ptr<PresetLibrary> presets_;
    std::unique_ptr<SceneStore> scene_store_;
    std::optional<Storage> storage_;
    Service service_;
    /// An input that nobody chose has been opened, and none has been named since.
    bool default_input_is_open_ = false;

    Supervisor supervisor_;
    MidiService midi_;
    LiveHost host_;
    Controller controller_;
    Server server_;
    PreviewService previews_;
    PresetService preset_files_;
    FitService fits_{server_};
    LiveShow show_;
    ShowService show_files_{loop_, server_, show_};
    AudioEvents audio_events_;
    SavedCeilings saved_ceilings_;

    /// Clients may have missed a change, because telling them failed.
    bool owes_announcement_ = false;
    bool reload_again_ = false;
    /// Last, so that its thread ends before what it reads is gone.
    std::future<Setup> reload_;
};

}  // namespace ffdn
