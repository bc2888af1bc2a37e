// Wires the control port, the controller, storage and the audio together, and runs them until a
// signal. For the main thread, which is the control thread.
#pragma once

#include <filesystem>
#include <future>
#include <vector>

#include "server/audio/supervisor.hpp"
#include "server/control/controller.hpp"
#include "server/flags.hpp"
#include "server/howl_guard.hpp"
#include "server/live_host.hpp"
#include "server/net/event_loop.hpp"
#include "server/net/server.hpp"
#include "server/service.hpp"
#include "server/settings/storage.hpp"
#include "server/web/studio.hpp"

namespace ffdn {

/// All that is read and checked before anything starts.
struct Startup {
    Flags flags{};
    Configuration configuration{};
    std::filesystem::path state_directory{};
    State saved{};
    std::vector<StartingSound> sounds{};
};

/// Logs what the settings layer worked around.
void log_warning(const std::string& line);

class Daemon {
public:
    /// Takes the port but no device yet, so a second daemon fails without disturbing the first.
    /// Throws std::runtime_error.
    Daemon(EventLoop& loop, PresetLibrary& presets, Storage& storage, const Startup& startup,
           AudioFiles files);

    /// Returns when the loop is stopped, with the output faded and the state handed to storage.
    void run();

private:
    void tick();
    void finish();
    void begin_reload();
    void end_reload();
    void apply(Configuration fresh);
    bool guard_against_howl();
    void save_state();
    [[nodiscard]] State state() const;

    EventLoop& loop_;
    PresetLibrary& presets_;
    Storage& storage_;
    Flags flags_;
    Configuration configuration_;
    Service service_;
    HowlGuard howl_guard_;

    Supervisor supervisor_;
    LiveHost host_;
    Controller controller_;
    Server server_;
    Studio studio_;

    std::future<Configuration> reading_;
    bool read_again_ = false;
};

}  // namespace ffdn
