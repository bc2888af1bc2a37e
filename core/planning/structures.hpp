// Designs the lossless networks of one reverb. For the planner's thread.
#pragma once

#include <memory>
#include <utility>

#include "core/design/design.hpp"

namespace ffdn {

/// A lossless network. It is shared, so that a plan is cheap to copy.
using Structure = std::shared_ptr<const Network>;

class Structures {
public:
    explicit Structures(ReverbFormat format) : format_(std::move(format)) {}

    [[nodiscard]] const ReverbFormat& format() const { return format_; }

    [[nodiscard]] Structure design(const Settings& settings) {
        const bool is_custom = settings.ffm == MatrixType::custom;
        if (is_custom && custom_) return custom_;
        Structure structure = std::make_shared<const Network>(design_structure(settings, format_));
        if (is_custom) custom_ = structure;
        return structure;
    }

private:
    ReverbFormat format_;
    /// Adapting a large custom network is slow, so it is done once.
    Structure custom_;
};

}  // namespace ffdn
