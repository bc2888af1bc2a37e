// ALSA, with no sound server between. Its parts are in alsa/.
#include "server/audio/backends/backend_list.hpp"
#include "server/audio/backends/drivers.hpp"

namespace ffdn {
namespace {

class AlsaBackend final : public Backend {
public:
    [[nodiscard]] Api api() const override { return alsa_api; }

    std::vector<DeviceInfo> devices() override { return alsa_devices(survey_alsa()); }

    std::unique_ptr<Stream> open(const DeviceRequest& request) override {
        const AlsaSurvey alsa = survey_alsa();
        const AlsaRoute route = router_.route(alsa, request);
        return drivers_.open(
            request.audio, [&] { return start_alsa_stream(route); },
            [&] { return start_rtaudio_alsa_stream(alsa, route); });
    }

private:
    AlsaRouter router_;
    DriverChoice drivers_{native_driver};
};

}  // namespace

std::unique_ptr<Backend> make_alsa_backend() { return std::make_unique<AlsaBackend>(); }

}  // namespace ffdn
