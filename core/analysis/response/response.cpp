#include "core/analysis/response/response.hpp"

#include <algorithm>
#include <cmath>

namespace ffdn {

std::size_t Response::frames_in(double seconds) const {
    return static_cast<std::size_t>(std::lround(seconds * sample_rate));
}

Response Response::part(std::size_t start, std::size_t count) const {
    start = std::min(start, frames());
    count = std::min(count, frames() - start);
    Response result = *this;
    for (auto& channel : result.channels) channel = channel.subspan(start, count);
    return result;
}

Response without_silence(const Response& response) {
    Response result = response;
    result.channels.clear();
    std::size_t longest = 0;
    for (const auto channel : response.channels) {
        std::size_t length = channel.size();
        while (length > 0 && channel[length - 1] == 0) --length;
        if (length > 0) result.channels.push_back(channel);
        longest = std::max(longest, length);
    }
    return result.part(0, longest);
}

}  // namespace ffdn
