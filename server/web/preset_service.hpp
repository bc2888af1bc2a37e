// Serves /server/preset: presets as files, down and up. An upload is parsed by a worker and written
// by the storage thread. For the control thread.
#pragma once

#include <filesystem>
#include <memory>

#include "server/net/server.hpp"
#include "server/settings/storage.hpp"
#include "server/web/admission.hpp"
#include "server/web/worker.hpp"

namespace ffdn {

class PresetService {
public:
    /// Adds its route to the server. `storage` is used only while the loop runs.
    PresetService(EventLoop& loop, Server& server, Controller& controller, Storage& storage,
                  const PresetLibrary& presets, const std::filesystem::path& state_directory);

private:
    struct Delivery;

    HttpResponse download(const HttpRequest& request);
    UploadHandler admit(const HttpRequest& request);
    /// On the worker's thread.
    void parse(const std::shared_ptr<Delivery>& delivery, const std::string& bytes);
    void store(const std::shared_ptr<Delivery>& delivery);

    EventLoop& loop_;
    Controller& controller_;
    Storage& storage_;
    const PresetLibrary& presets_;
    std::filesystem::path folder_;
    RateLimit allowance_;
    Places places_;
    /// Last, so that it stops before what its job uses is gone.
    Worker worker_;
};

}  // namespace ffdn
