#include "core/planning/gain_sender.hpp"

#include <cmath>

namespace ffdn {

GainSender::GainSender(Exchange& exchange, const Settings& settings) : exchange_(exchange) {
    ask(settings);
    send(0, 0);
}

bool GainSender::ask(const Settings& settings) {
    const bool mutes = settings.mute && !wanted_.is_muted;
    const double dry = settings.bypass || settings.keep_dry ? 1 : 1 - settings.mix;
    const double wet = settings.mix * std::pow(10, settings.gain_db / 20);
    wanted_ = {.gains = {static_cast<float>(dry), static_cast<float>(wet)},
               .is_muted = settings.mute,
               .is_bypassed = settings.bypass,
               .is_guarded = settings.howl_guard};
    return mutes;
}

void GainSender::send(std::uint64_t cue, Mark mark) {
    if (wanted_.is_guarded) exchange_.howl.turn(true);
    sent_[cue % 2] = wanted_;
    write(cue % 2, mark);
}

void GainSender::send_mute(Mark mark) {
    for (std::size_t turn = 0; turn < sent_.size() && wanted_.is_muted; ++turn) {
        sent_[turn].is_muted = true;
        write(turn, mark);
    }
}

void GainSender::hold_input(bool is_held, Mark mark) {
    is_held_ = is_held;
    for (std::size_t turn = 0; turn < sent_.size(); ++turn) write(turn, mark);
}

void GainSender::write(std::size_t turn, Mark mark) {
    const Levels& levels = sent_[turn];
    const MixGains gains{levels.is_muted ? 0 : levels.gains.dry, levels.gains.wet};
    const bool is_open = !levels.is_muted && !levels.is_bypassed && !is_held_;
    Offer& offer = exchange_.offers[turn];
    offer.is_guarded.store(levels.is_guarded);
    if (offer.gains.load() == gains && offer.is_open.load() == is_open) return;
    offer.gains.store(gains);
    offer.is_open.store(is_open);
    offer.gains_asked.store(mark);
}

}  // namespace ffdn
