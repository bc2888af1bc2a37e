#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/analysis/numerics/fourier.hpp"
#include "core/analysis/response/decay.hpp"
#include "core/analysis/response/sorted_density.hpp"
#include "core/analysis/response/sound_figures.hpp"
#include "tests/core/analysis/signals.hpp"
#include "tests/support/catch.hpp"

using namespace ffdn;
using namespace ffdn::test;

TEST_CASE("T30 and EDT find the decay of noise at any rate") {
    const double rate = GENERATE(8000, 44100, 96000);
    const Channels noise = decaying_noise(1.2, 1.1, rate);
    const Response response(noise, rate);
    CHECK(broadband_decay(response).t30.value == Approx(1.2).epsilon(0.02));
    CHECK(broadband_decay(response).edt.value == Approx(1.2).epsilon(0.06));
    CHECK(octave_decay(response, 2000).t30.value == Approx(1.2).epsilon(0.04));
    CHECK(octave_decay(response, 8000).t30.measured() == (rate > 8000));
    CHECK_FALSE(sound_figures(response).noise_db.measured());
}

TEST_CASE("Pooled energies steady the decay time of a low band") {
    Energy pooled;
    for (int seed = 0; seed < 32; ++seed) {
        const Channels noise = decaying_noise(0.8, 1, 8000, 2, seed);
        add_energy(pooled, octave_energy({noise, 8000}, 125));
    }
    CHECK(t30(pooled, 8000).value == Approx(0.8).epsilon(0.02));
}

TEST_CASE("Leading silence, a noise floor and padding leave the decay time alone") {
    Channels noise = decaying_noise(1, 3, 16000);
    pad(noise, 8000, 0);
    add_noise(noise, -48);
    pad(noise, 100, 16000);
    const Response response(noise, 16000);
    CHECK(broadband_decay(response).t30.value == Approx(1).epsilon(0.015));
    const SoundFigures figures = sound_figures(response);
    CHECK(figures.first_arrival_seconds == Approx(8100 / 16000.0).margin(2e-4));
    CHECK(figures.noise_seconds.value == Approx(0.75).margin(0.05));
    CHECK_FALSE(figures.texture.colouration_db.measured());
}

TEST_CASE("A decay time is not invented") {
    Channels noisy = decaying_noise(1, 3, 16000);
    add_noise(noisy, -30);
    CHECK(broadband_decay({noisy, 16000}).t30.why_missing == "the noise floor is too high");
    CHECK(broadband_decay({noisy, 16000}).edt.value == Approx(1).epsilon(0.06));

    const Channels cut = decaying_noise(4, 2, 16000);
    CHECK(broadband_decay({cut, 16000}).t30.why_missing ==
          "the response ends before it has decayed enough");

    for (const Channels& other : {decaying_noise(1e9, 1, 16000), Channels{{0, 0, 1, 0}},
                                  Channels{std::vector<float>(16000)}, Channels{{}}, Channels{}}) {
        const Response response(other, 16000);
        CHECK(std::isnan(broadband_decay(response).edt.value));
        CHECK_FALSE(octave_decay(response, 1000).t30.measured());
        CHECK_FALSE(sound_figures(response).texture.flutter.measured());
        CHECK_FALSE(fitted_mixing_time(sorted_density_profile(response, 80)).measured());
    }
}

TEST_CASE("An impulse has its own level in every octave") {
    std::vector<float> impulse(48000);
    impulse[10] = 0.1F;
    for (const double centre : octave_centres_hz) {
        CHECK(octave_level_db({impulse, 48000}, centre).value == Approx(-20).margin(0.01));
    }
}

TEST_CASE("Decaying noise has the figures of noise, and faults move them") {
    Channels noise = decaying_noise(2, 2, 48000);
    const SoundFigures clean = sound_figures({noise, 48000});
    CHECK(clean.mixing_seconds.value < 0.008);
    CHECK(clean.late_density.value == Approx(1).margin(0.02));
    CHECK(clean.texture.colouration_db.value == Approx(5.57).margin(0.2));
    CHECK(clean.texture.flutter.value < 0.05);
    CHECK(clean.envelope_db.value < 0.5);
    CHECK(clean.correlation.value < 0.04);

    for (std::size_t n = 2400; n < noise[0].size(); ++n) noise[0][n] += 0.6F * noise[0][n - 2400];
    for (std::size_t n = 9600; n < 10560; ++n) noise[0][n] *= 2;
    std::copy(noise[0].begin(), noise[0].end() - 20, noise[1].begin() + 20);
    const SoundFigures faulty = sound_figures({noise, 48000});
    CHECK(faulty.texture.colouration_db.value > 6.5);
    CHECK(faulty.texture.flutter.value > 0.5);
    CHECK(faulty.texture.flutter_lag_seconds.value == Approx(0.05));
    CHECK(faulty.envelope_db.value > 4);
    CHECK(faulty.correlation.value > 0.99);
}

TEST_CASE("The sorted density equals its definition") {
    const double rate = GENERATE(4000, 4040, 4080, 4120);
    std::vector<float> samples = decaying_noise(0.3, 1, rate, 1)[0];
    for (std::size_t n = 0; n < 2000; ++n) samples[n] *= n % 37 == 0 ? 1.0F : 0.0F;
    const auto frames = static_cast<int>(samples.size());
    const auto size = static_cast<int>(std::lround(rate / 40));
    const auto half = static_cast<int>(std::lround(rate / 10));
    const std::vector<double> window = tukey_window(size, 0.5);

    std::vector<double> levelled(frames);
    for (int n = 0; n < frames; ++n) {
        double sum = 0;
        double weight = 0;
        for (int tap = 0; tap < size; ++tap) {
            const int at = n + tap - (size - 1) / 2;
            if (at < 0 || at >= frames) continue;
            sum += window[tap] * samples[at] * samples[at];
            weight += window[tap];
        }
        levelled[n] = samples[n] == 0 ? 0 : weight * samples[n] * samples[n] / sum;
    }
    const DensityProfile profile = sorted_density_profile({samples, rate}, 250);
    for (int n = 0; n < frames; n += 250) {
        std::vector<double> sorted(levelled.begin() + std::max(0, n - half + 1),
                                   levelled.begin() + std::min(frames, n + half + 1));
        std::ranges::sort(sorted, std::greater{});
        double moment = 0;
        double rank = 0;
        for (const double value : sorted) moment += ++rank * value;
        const double centre = moment / rank / std::reduce(sorted.begin(), sorted.end());
        CHECK(profile.density[n / 250] * gaussian_sorted_centre == Approx(centre).margin(2e-6));
    }
}

TEST_CASE("The fit recovers a power law that levels off") {
    const double mixing_seconds = GENERATE(0.3, 1.7);
    DensityProfile profile{0.005, std::vector<double>(600)};
    for (std::size_t index = 0; index < profile.density.size(); ++index) {
        profile.density[index] =
            std::pow(std::min(profile.seconds_at(index) / mixing_seconds, 1.0), 1.5);
    }
    CHECK(fitted_mixing_time(profile).value == Approx(mixing_seconds).epsilon(0.03));
    CHECK(fit_density(profile).value_or(DensityFit{}).exponent == Approx(1.5).epsilon(0.05));

    profile.density.resize(static_cast<std::size_t>(mixing_seconds * 150));
    CHECK_FALSE(fitted_mixing_time(profile).measured());
}
