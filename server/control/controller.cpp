#include "server/control/controller.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "core/parameters/text.hpp"
#include "core/parameters/values.hpp"
#include "server/control/arguments.hpp"
#include "server/control/status.hpp"
#include "server/control/transaction.hpp"

namespace ffdn {
namespace {

/// A reply that is held back until the host has finished its part.
struct HeldReply {
    Reply reply;
    Controller::Done done;
    std::size_t parts_left = 0;

    void finish_part() {
        if (--parts_left == 0) done(reply);
    }
};

Argument norm_argument(const Parameter& parameter, double value) {
    const double norm = to_norm(parameter, value);
    if (parameter.kind == Kind::choice) return static_cast<std::int32_t>(norm);
    // Hides the rounding on the way to the value and back.
    return std::round(norm * 1e8) / 1e8;
}

}  // namespace

Controller::Controller(Host& host, std::vector<ReverbState> reverbs)
    : host_(host), reverbs_(std::move(reverbs)), tree_(reverbs_) {}

void Controller::execute(const Message& command, const Done& done) {
    execute({&command, 1}, Dialect::text, done);
}

void Controller::execute(std::span<const Message> messages, Dialect dialect, const Done& done) {
    Transaction transaction(*this, dialect);
    for (const Message& message : messages) {
        try {
            transaction.add(message);
        } catch (const Refusal& refusal) {
            return done({{}, refusal, message.address});
        }
    }
    commit(transaction);
    Reply reply{std::move(transaction.answers)};
    if (transaction.saves.empty() && !transaction.sync) return done(reply);
    await(transaction, std::move(reply), done);
}

void Controller::commit(const Transaction& transaction) {
    for (const auto& [reverb, state] : transaction.states) {
        const ReverbState before = std::exchange(reverbs_[reverb], state);
        if (state.settings != before.settings) host_.request(reverb, state.settings);
        if (state != before) host_.state_changed();
        announce(reverb, before);
    }
    for (const Node* trigger : transaction.triggers) {
        host_.trigger(trigger->reverb,
                      trigger->role == Role::clear ? Trigger::clear : Trigger::impulse);
    }
}

void Controller::announce(std::size_t reverb, const ReverbState& before) {
    if (observer_ == nullptr) return;
    const auto tell = [&](const Views& views) {
        for (const Node* view : {views.value, views.norm, views.text}) {
            if (view != nullptr) observer_->value_changed(*view);
        }
    };
    const ReverbState& now = reverbs_[reverb];
    const double rate = host_.sample_rate();
    if (now.preset != before.preset) tell(tree_.views(reverb, nullptr));
    for (const Parameter& parameter : parameters()) {
        if (get_value(parameter, now.settings, rate) ==
            get_value(parameter, before.settings, rate)) {
            continue;
        }
        const Views& views = tree_.views(reverb, &parameter);
        tell(views);
        for (const Node* band : views.bands) {
            if (read(*band, now) != read(*band, before)) observer_->value_changed(*band);
        }
    }
}

void Controller::await(const Transaction& transaction, Reply reply, const Done& done) {
    const std::size_t parts = transaction.saves.size() + (transaction.sync ? 1 : 0);
    const auto held = std::make_shared<HeldReply>(HeldReply{std::move(reply), done, parts});
    for (const Transaction::Save& save : transaction.saves) {
        const auto saved =
            [this, held, address = save.node->address, preset = save.preset.name,
             reverb = reverbs_[save.node->reverb].name](const std::optional<Refusal>& refusal) {
                if (refusal) {
                    held->reply = {{}, refusal, address};
                } else {
                    note_saved(reverb, preset);
                }
                held->finish_part();
            };
        try {
            host_.save_preset(save.preset.name, save.preset.settings, saved);
        } catch (const Refusal& refusal) {
            saved(refusal);
        }
    }
    if (transaction.sync) host_.when_sounding([held] { held->finish_part(); });
}

void Controller::note_saved(const std::string& reverb_name, const std::string& preset) {
    presets_changed();
    // A reload may have moved the reverb, or taken it away, while the disk was busy.
    const auto reverb = std::ranges::find(reverbs_, reverb_name, &ReverbState::name);
    if (reverb == reverbs_.end()) return;
    ReverbState renamed = *reverb;
    renamed.preset = preset;
    const ReverbState before = std::exchange(*reverb, std::move(renamed));
    host_.state_changed();
    announce(reverb - reverbs_.begin(), before);
}

Controller::Replacement Controller::prepare(std::vector<ReverbState> reverbs) const {
    const bool same_names =
        std::ranges::equal(reverbs, reverbs_, {}, &ReverbState::name, &ReverbState::name);
    auto tree = same_names ? nullptr : std::make_unique<AddressTree>(reverbs);
    return {std::move(reverbs), std::move(tree)};
}

void Controller::swap_in(Replacement next) {
    const std::vector<ReverbState> before = std::exchange(reverbs_, std::move(next.reverbs));
    if (next.tree) tree_ = std::move(*next.tree);
    for (std::size_t reverb = 0; reverb < reverbs_.size(); ++reverb) {
        host_.request(reverb, reverbs_[reverb].settings);
    }
    host_.state_changed();

    if (next.tree) return announce_everything();
    for (std::size_t reverb = 0; reverb < reverbs_.size(); ++reverb) {
        announce(reverb, before[reverb]);
    }
}

void Controller::announce_everything() {
    if (observer_ != nullptr) observer_->tree_changed();
}

void Controller::presets_changed() {
    if (observer_ != nullptr) observer_->presets_changed();
}

Message Controller::read(const Node& node) const { return read(node, reverbs_[node.reverb]); }

Message Controller::read(const Node& node, const ReverbState& state) const {
    if (node.role == Role::status) {
        const std::size_t clients = observer_ != nullptr ? observer_->client_count() : 0;
        return {node.address, {node.status->read({host_, node.reverb, clients})}};
    }
    if (node.parameter == nullptr) return {node.address, {state.preset}};
    const Parameter& parameter = *node.parameter;
    const Value value = get_value(parameter, state.settings, host_.sample_rate());
    switch (node.role) {
        case Role::norm: return {node.address, {norm_argument(parameter, std::get<double>(value))}};
        case Role::band: return {node.address, {std::get<Bands>(value)[node.band]}};
        case Role::text: return {node.address, {display_value(parameter, value)}};
        default: return {node.address, arguments_for(parameter, value)};
    }
}

}  // namespace ffdn
