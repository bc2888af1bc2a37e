// Works out what some messages would do, on copies of the settings, so that a refusal leaves
// nothing half-applied. For the control thread.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "server/control/controller.hpp"

namespace ffdn {

class Transaction {
public:
    struct Save {
        const Node* node;
        NamedSettings preset;
    };

    Transaction(const Controller& controller, Dialect dialect)
        : controller_(controller), dialect_(dialect) {}

    /// Throws a Refusal, after which the transaction is to be dropped.
    void add(const Message& message);

    /// By reverb; only those that a message wrote to.
    std::map<std::size_t, ReverbState> states;
    std::vector<const Node*> triggers;
    std::vector<Save> saves;
    bool sync = false;
    std::vector<Message> answers;

private:
    void add_pattern(const Message& message);
    void add_exact(const Node& node, const Message& message);
    void query(const Node& node);
    void write(const Node& node, const Message& message);
    void write_norm(const Node& node, const Message& message);
    void write_band(const Node& node, const Message& message);
    void write_clamped(const Node& node, const Value& sent);
    void write_value(const Node& node, const Value& value, bool corrected);
    void load_preset(const Node& node, const Message& message);
    void answer(Message message);
    void spend(std::size_t work);
    [[nodiscard]] bool repeats_value(const Node& node, const Message& message) const;
    [[nodiscard]] const ReverbState& state(std::size_t reverb) const;
    ReverbState& changed_state(std::size_t reverb);

    const Controller& controller_;
    Dialect dialect_;
    /// Keeps the dearest packet to a few milliseconds. A unit is one letter of a pattern tried on
    /// one name.
    std::size_t budget_ = 100'000;
};

}  // namespace ffdn
