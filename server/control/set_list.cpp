#include "server/control/set_list.hpp"

#include <algorithm>
#include <utility>

#include "core/parameters/words.hpp"

namespace ffdn {
namespace {

template <class Iterator>
std::size_t songs_in_common(const Iterator& one, const Iterator& one_end, const Iterator& other,
                            const Iterator& other_end) {
    return std::mismatch(one, one_end, other, other_end, equal_ignoring_case).first - one;
}

/// Where `edited` has the song that `old` has at `place`, or 0. Of several entries with its name,
/// it is the one with the most of the old neighbours, and then the nearest.
std::size_t same_song(const SetList& old, std::size_t place, const SetList& edited) {
    std::size_t best = 0;
    std::pair<std::size_t, std::ptrdiff_t> best_fit;
    const auto from = static_cast<std::ptrdiff_t>(place);
    for (std::ptrdiff_t to = 1; to <= std::ssize(edited); ++to) {
        if (!equal_ignoring_case(edited[to - 1], old[from - 1])) continue;
        const std::size_t neighbours =
            songs_in_common(old.begin() + from, old.end(), edited.begin() + to, edited.end()) +
            songs_in_common(old.rend() - from, old.rend(), edited.rend() - to, edited.rend());
        const std::pair fit(neighbours, -std::abs(to - from));
        if (best != 0 && fit <= best_fit) continue;
        best = to;
        best_fit = fit;
    }
    return best;
}

/// Whether that entry is gone, though `edited` has the same preset at `found`.
bool is_taken_out(const SetList& old, std::size_t place, const SetList& edited, std::size_t found) {
    const auto entries = [&](const SetList& list) {
        return std::ranges::count_if(list, [&](const std::string& name) {
            return equal_ignoring_case(name, old[place - 1]);
        });
    };
    return entries(edited) < entries(old) && same_song(edited, found, old) != place;
}

}  // namespace

std::size_t place_of_preset(const SetList& list, std::size_t place,
                            const std::function<bool(const std::string&)>& is_that_preset) {
    const std::size_t first = place == 0 ? 0 : place - 1;
    for (std::size_t k = 0; k < list.size(); ++k) {
        const std::size_t index = (first + k) % list.size();
        if (is_that_preset(list[index])) return index + 1;
    }
    return 0;
}

std::size_t place_after_edit(const SetList& old, std::size_t place, const SetList& edited) {
    for (std::size_t song = place; song != 0 && song <= old.size(); ++song) {
        const std::size_t found = same_song(old, song, edited);
        if (found == 0 || is_taken_out(old, song, edited, found)) continue;
        return song == place ? found : found - 1;
    }
    return 0;
}

}  // namespace ffdn
