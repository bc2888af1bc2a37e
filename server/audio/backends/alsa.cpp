#include "server/audio/backends/alsa.hpp"

#include <alsa/asoundlib.h>

#include "server/audio/backends/alsa/cards.hpp"
#include "server/audio/backends/alsa/route.hpp"
#include "server/audio/backends/alsa/stream.hpp"

namespace ffdn {
namespace {

void ignore_alsa_message(const char*, int, const char*, int, const char*, ...) {}

class AlsaBackend final : public Backend {
public:
    [[nodiscard]] Api api() const override { return alsa_api; }

    std::vector<DeviceInfo> devices() override { return alsa_devices(survey_alsa()); }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        return start_alsa_stream(router_.route(survey_alsa(), request));
    }

private:
    AlsaRouter router_;
};

}  // namespace

std::unique_ptr<Backend> make_alsa_backend() { return std::make_unique<AlsaBackend>(); }

void silence_alsa() { snd_lib_error_set_handler(ignore_alsa_message); }

}  // namespace ffdn
