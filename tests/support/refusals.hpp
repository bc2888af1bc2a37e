// Turns a Refusal into text that a test can compare.
#pragma once

#include <string>

#include "core/parameters/refusal.hpp"

namespace ffdn::test {

/// "CODE SENTENCE", or "accepted".
template <class Action>
std::string refusal_of(Action action) {
    try {
        action();
    } catch (const Refusal& refusal) {
        return std::string(name_of(refusal.code())) + " " + refusal.what();
    }
    return "accepted";
}

}  // namespace ffdn::test
