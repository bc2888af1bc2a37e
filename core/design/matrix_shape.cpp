#include "core/design/matrix_shape.hpp"

#include <cmath>

namespace ffdn {
namespace {

int stages_that_fit(const Settings& settings, double samples) {
    int stages = settings.stages;
    while (stages > 0 && std::pow(settings.lines, stages) > samples) --stages;
    return stages;
}

}  // namespace

MatrixShape matrix_shape(const Settings& settings, double sample_rate) {
    MatrixShape shape{.lines = static_cast<std::size_t>(settings.lines),
                      .unitary = settings.unitary,
                      .stages = 0,
                      .degree = settings.degree,
                      .spread_samples = settings.spread_ms * sample_rate / 1000};
    const MatrixTypeRow& type = row_of(settings.ffm);
    if (!type.uses_stages) return shape;
    // A spread worked out from a density of 1 may fall short by a rounding error.
    shape.stages =
        stages_that_fit(settings, type.uses_spread ? shape.spread_samples * (1 + 1e-6)
                                                   : longest_spread_ms * sample_rate / 1000);
    return shape;
}

}  // namespace ffdn
