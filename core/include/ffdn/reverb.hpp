// The ffdnd reverb as a library. This is its only installed header.
//
//     ffdn::Reverb reverb(48000);
//     reverb.set("decay", 3.5);
//     reverb.render(inputs, outputs, frames);
//
// For live audio, call `process` on the audio thread, and all the rest on one other thread.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace ffdn {

class Reverb {
public:
    /// Starts as the preset `hall`. Takes 8 to 192 kHz and 1 to 16 channels each way, and throws
    /// std::invalid_argument otherwise.
    explicit Reverb(double sample_rate = 48000, std::size_t inputs = 2, std::size_t outputs = 2);
    /// The same, with the daemon's `layout`: "decorrelated", or "ambisonic" on 4, 9 or 16 outputs.
    Reverb(double sample_rate, std::size_t inputs, std::size_t outputs, std::string_view layout);
    ~Reverb();
    Reverb(Reverb&&) noexcept;
    Reverb& operator=(Reverb&&) noexcept;
    Reverb(const Reverb&) = delete;
    Reverb& operator=(const Reverb&) = delete;

    /// Names and values are the daemon's: ("ffm", "dense"), ("predelay", "40 ms"), ("mix", 0.3).
    /// A bad one throws std::invalid_argument with the cause, and changes nothing.
    void set(std::string_view name, std::string_view value);
    void set(std::string_view name, double value);
    [[nodiscard]] std::string get(std::string_view name) const;

    /// Silences the tail without a click.
    void clear();

    /// For offline use: `update` and `process` in one. One pointer for each channel, and any number
    /// of frames. An output may be the same buffer as an input.
    void render(const float* const* inputs, float* const* outputs, std::size_t frames);

    /// Prepares what has been set, for `process` to take up. While it returns true, call it again
    /// every few milliseconds.
    bool update();

    /// Never allocates, locks or makes a system call. Its arguments are those of `render`.
    void process(const float* const* inputs, float* const* outputs, std::size_t frames) noexcept;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ffdn
