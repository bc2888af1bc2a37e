// Serves /server/fit: a recorded room goes in, and a preset comes back with its comparison. Nothing
// is kept, and the live sound is never touched. For the control thread.
#pragma once

#include <atomic>
#include <optional>

#include "core/analysis/fit/channels.hpp"
#include "server/net/server.hpp"
#include "server/web/admission.hpp"
#include "server/web/worker.hpp"

namespace ffdn {

class FitService {
public:
    /// Adds its route to the server.
    explicit FitService(Server& server);

private:
    UploadHandler admit(const HttpRequest& request);
    HttpResponse fit(const std::string& name, std::optional<RoomLayout> layout, Upload upload,
                     const std::stop_token& stop);

    RateLimit allowance_;
    Places places_;
    /// From 0 to 1.
    std::atomic<double> progress_ = 0;
    /// Last, so that it stops before what its job uses is gone.
    Worker worker_;
};

}  // namespace ffdn
