// An ALSA plug-in that stands in for one direction of a 48 kHz sound card. It keeps real time and
// has xruns as a kernel driver does. It moves bytes, and knows nothing of what they mean.
//
//   pcm.NAME {
//       type testcard
//       tape PATH      Frame n of this file passes the converter n / 48000 s after the epoch. An
//                      input plays it in a loop; an output writes it, and leaves holes in dropouts.
//       epoch N        On the monotonic clock, in microseconds
//       format WORD    The only one that it takes, and the same for `access` and `channels`
//       ppm N          How much too fast its clock is
//       prefetch N     An output takes this many frames at once as it starts
//       buffer N       The only length that its buffer takes, in frames
//       faults PATH    While PATH.gone or PATH.busy exists, that is so. PATH.suspended works once.
//   }
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include <alsa/asoundlib.h>
#include <alsa/control_external.h>
#include <alsa/pcm_external.h>
#include <sys/timerfd.h>

namespace {

constexpr unsigned card_rate = 48000;

struct TestCard {
    snd_pcm_ioplug_t io{};
    std::map<std::string, std::string> settings;
    int tape = -1;
    snd_pcm_uframes_t stop_threshold = 0;
    snd_pcm_uframes_t avail_min = 0;
    bool running = false;
    /// Where on the tape the stream's first frame is.
    long origin = 0;
    /// What an output was given before it started.
    std::vector<char> queued;

    ~TestCard() {
        close(tape);
        close(io.poll_fd);
    }

    long number(const std::string& key) { return std::strtol(settings[key].c_str(), nullptr, 10); }
    std::string fault(const std::string& kind) { return settings["faults"] + "." + kind; }
    bool has_fault(const std::string& kind) { return access(fault(kind).c_str(), F_OK) == 0; }
    [[nodiscard]] bool plays() const { return io.stream == SND_PCM_STREAM_PLAYBACK; }
    [[nodiscard]] long frame_bytes() const { return snd_pcm_format_size(io.format, io.channels); }

    long tape_position() {
        const std::chrono::duration<double> time =
            std::chrono::steady_clock::now().time_since_epoch() -
            std::chrono::microseconds(number("epoch"));
        const double speed = 1 + 1e-6 * static_cast<double>(number("ppm"));
        return static_cast<long>(time.count() * card_rate * speed);
    }

    long position() { return running ? tape_position() - origin + number("prefetch") : 0; }

    long available() {
        return position() - static_cast<long>(io.appl_ptr) +
               (plays() ? static_cast<long>(io.buffer_size) : 0);
    }

    bool record(const std::vector<char>& bytes, long frame) const {
        return pwrite(tape, bytes.data(), bytes.size(), (origin + frame) * frame_bytes()) >= 0;
    }

    bool play_back(std::vector<char>& bytes, long frame) const {
        const long length = lseek(tape, 0, SEEK_END);
        for (std::size_t done = 0; done < bytes.size();) {
            const long at = ((origin + frame) * frame_bytes() + static_cast<long>(done)) % length;
            const long count = pread(tape, &bytes[done], bytes.size() - done, at);
            if (count <= 0) return false;
            done += count;
        }
        return true;
    }
};

TestCard& card_of(snd_pcm_ioplug_t* io) { return *static_cast<TestCard*>(io->private_data); }

int start_card(snd_pcm_ioplug_t* io) {
    TestCard& card = card_of(io);
    card.origin = card.tape_position();
    card.running = true;
    return !card.plays() || card.record(card.queued, 0) ? 0 : -EIO;
}

int stop_card(snd_pcm_ioplug_t* io) {
    TestCard& card = card_of(io);
    const bool drops_sound = card.running && card.plays();
    card.running = false;
    card.queued.clear();
    return drops_sound ? ftruncate(card.tape, card.tape_position() * card.frame_bytes()) : 0;
}

int prepare_card(snd_pcm_ioplug_t* io) {
    return card_of(io).has_fault("gone") ? -ENODEV : stop_card(io);
}

snd_pcm_sframes_t card_pointer(snd_pcm_ioplug_t* io) {
    TestCard& card = card_of(io);
    if (card.has_fault("gone")) {
        snd_pcm_ioplug_set_state(io, SND_PCM_STATE_DISCONNECTED);
    } else if (card.running && unlink(card.fault("suspended").c_str()) == 0) {
        snd_pcm_ioplug_set_state(io, SND_PCM_STATE_SUSPENDED);
    } else if (card.running &&
               static_cast<snd_pcm_uframes_t>(card.available()) >= card.stop_threshold) {
        return -EPIPE;
    }
    return card.position();
}

snd_pcm_sframes_t transfer_frames(snd_pcm_ioplug_t* io, const snd_pcm_channel_area_t* areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t frames) {
    TestCard& card = card_of(io);
    std::vector<char> bytes(frames * card.frame_bytes());
    const unsigned bits = snd_pcm_format_physical_width(io->format);
    std::vector<snd_pcm_channel_area_t> interleaved(io->channels);
    for (unsigned channel = 0; channel < io->channels; ++channel) {
        interleaved[channel] = {bytes.data(), channel * bits, io->channels * bits};
    }
    const auto frame = static_cast<long>(io->appl_ptr);
    if (card.plays()) {
        snd_pcm_areas_copy(interleaved.data(), 0, areas, offset, io->channels, frames, io->format);
        if (!card.running) card.queued.insert(card.queued.end(), bytes.begin(), bytes.end());
        if (card.running && !card.record(bytes, frame)) return -EIO;
    } else {
        if (!card.play_back(bytes, frame)) return -EIO;
        snd_pcm_areas_copy(areas, offset, interleaved.data(), 0, io->channels, frames, io->format);
    }
    return static_cast<snd_pcm_sframes_t>(frames);
}

int take_thresholds(snd_pcm_ioplug_t* io, snd_pcm_sw_params_t* params) {
    snd_pcm_sw_params_get_stop_threshold(params, &card_of(io).stop_threshold);
    return snd_pcm_sw_params_get_avail_min(params, &card_of(io).avail_min);
}

int card_events(snd_pcm_ioplug_t* io, pollfd* /*descriptors*/, unsigned /*count*/,
                unsigned short* events) {
    TestCard& card = card_of(io);
    std::uint64_t ticks = 0;
    const bool ready = read(io->poll_fd, &ticks, sizeof ticks) > 0 &&
                       card.available() >= static_cast<long>(card.avail_min);
    *events = ready ? (card.plays() ? POLLOUT : POLLIN) : 0;
    return 0;
}

int close_card(snd_pcm_ioplug_t* io) {
    delete &card_of(io);
    return 0;
}

const snd_pcm_ioplug_callback_t* card_callbacks() {
    static const snd_pcm_ioplug_callback_t callbacks = [] {
        snd_pcm_ioplug_callback_t table{};
        table.start = start_card;
        table.stop = stop_card;
        table.pointer = card_pointer;
        table.transfer = transfer_frames;
        table.close = close_card;
        table.sw_params = take_thresholds;
        table.prepare = prepare_card;
        table.poll_revents = card_events;
        return table;
    }();
    return &callbacks;
}

std::map<std::string, std::string> settings_in(snd_config_t* definition) {
    std::map<std::string, std::string> settings;
    snd_config_iterator_t entry = nullptr;
    snd_config_iterator_t next = nullptr;
    snd_config_for_each(entry, next, definition) {
        const char* key = nullptr;
        char* value = nullptr;
        snd_config_get_id(snd_config_iterator_entry(entry), &key);
        if (snd_config_get_ascii(snd_config_iterator_entry(entry), &value) < 0) continue;
        settings[key] = value;
        std::free(value);
    }
    return settings;
}

void set_limits(TestCard& card) {
    unsigned access = 0;
    while (access < SND_PCM_ACCESS_LAST &&
           card.settings["access"] != snd_pcm_access_name(static_cast<snd_pcm_access_t>(access))) {
        ++access;
    }
    const unsigned format = snd_pcm_format_value(card.settings["format"].c_str());
    const auto channels = static_cast<unsigned>(card.number("channels"));
    snd_pcm_ioplug_set_param_list(&card.io, SND_PCM_IOPLUG_HW_ACCESS, 1, &access);
    snd_pcm_ioplug_set_param_list(&card.io, SND_PCM_IOPLUG_HW_FORMAT, 1, &format);
    snd_pcm_ioplug_set_param_minmax(&card.io, SND_PCM_IOPLUG_HW_CHANNELS, channels, channels);
    snd_pcm_ioplug_set_param_minmax(&card.io, SND_PCM_IOPLUG_HW_RATE, card_rate, card_rate);
    snd_pcm_ioplug_set_param_minmax(&card.io, SND_PCM_IOPLUG_HW_PERIOD_BYTES, 64, 1 << 18);
    snd_pcm_ioplug_set_param_minmax(&card.io, SND_PCM_IOPLUG_HW_PERIODS, 2, 1024);
    if (const long frames = card.number("buffer"); frames > 0) {
        const auto bytes = static_cast<unsigned>(
            snd_pcm_format_size(static_cast<snd_pcm_format_t>(format), frames * channels));
        snd_pcm_ioplug_set_param_minmax(&card.io, SND_PCM_IOPLUG_HW_BUFFER_BYTES, bytes, bytes);
    }
}

}  // namespace

// NOLINTBEGIN(misc-unused-parameters): ALSA's macros name them
#pragma GCC diagnostic ignored "-Wunused-parameter"
extern "C" {

SND_PCM_PLUGIN_DEFINE_FUNC(testcard) {
    auto card = std::make_unique<TestCard>();
    snd_pcm_ioplug_t& io = card->io;
    io.poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    card->settings = settings_in(conf);
    if (card->has_fault("gone")) return -ENOENT;
    if (card->has_fault("busy")) return -EBUSY;
    card->tape = open(card->settings["tape"].c_str(), O_RDWR);
    if (card->tape < 0) return -errno;

    const itimerspec every_millisecond{{0, 1'000'000}, {0, 1'000'000}};
    timerfd_settime(io.poll_fd, 0, &every_millisecond, nullptr);
    io.version = SND_PCM_IOPLUG_VERSION;
    io.name = "Test card";
    io.flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA;
    io.poll_events = POLLIN;
    io.callback = card_callbacks();
    io.private_data = card.get();
    const int result = snd_pcm_ioplug_create(&io, name, stream, mode);
    if (result < 0) return result;
    set_limits(*card);
    *pcmp = card.release()->io.pcm;
    return 0;
}
SND_PCM_PLUGIN_SYMBOL(testcard)

// A mixer with no controls, since RtAudio sees `default` only if it has one.
SND_CTL_PLUGIN_DEFINE_FUNC(testcard) {
    static const snd_ctl_ext_callback_t callbacks = [] {
        snd_ctl_ext_callback_t table{};
        table.close = [](snd_ctl_ext_t* mixer) { delete mixer; };
        return table;
    }();
    auto mixer = std::make_unique<snd_ctl_ext_t>();
    mixer->version = SND_CTL_EXT_VERSION;
    mixer->poll_fd = -1;
    mixer->callback = &callbacks;
    const int result = snd_ctl_ext_create(mixer.get(), name, mode);
    if (result >= 0) *handlep = mixer.release()->handle;
    return result;
}
SND_CTL_PLUGIN_SYMBOL(testcard)

}  // extern "C"
// NOLINTEND(misc-unused-parameters)
