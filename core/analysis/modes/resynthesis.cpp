#include "core/analysis/modes/resynthesis.hpp"

#include <algorithm>
#include <cmath>

#include "core/api/offline.hpp"

namespace ffdn {

double resynthesis_error(const Network& network, const ModeRequest& request,
                         const ModalDecomposition& decomposition) {
    constexpr std::int64_t parts = 32;
    const std::int64_t part_length = std::ranges::max(network.delays) / 8 + 2;
    const std::int64_t first = decomposition.first_sample;
    const std::vector<float> played =
        impulse_response(network, request.input, first + parts * part_length)[request.output];
    double largest = 0;
    // The loudest sample of each part, since most samples of a sparse response are 0.
    for (auto part = played.begin() + first; part != played.end(); part += part_length) {
        const auto loudest = std::ranges::max_element(part, part + part_length, {},
                                                      [](float value) { return std::abs(value); });
        const double error =
            std::abs(resynthesize(decomposition.modes, loudest - played.begin()) - *loudest);
        if (std::isnan(error) || error > largest) largest = error;
    }
    return largest;
}

}  // namespace ffdn
