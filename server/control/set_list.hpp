// The order of presets in a show. Plain data, for any thread but the audio thread.
//
// A place in a set list counts from 1, and 0 stands for none. A list may name a preset twice, so a
// name alone never tells the place.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace ffdn {

using SetList = std::vector<std::string>;

/// Where loading a preset by its name leads: the first place from `place` on, wrapping round, whose
/// entry is that preset. 0 if the list lacks it.
std::size_t place_of_preset(const SetList& list, std::size_t place,
                            const std::function<bool(const std::string&)>& is_that_preset);

/// The place in an edited list from which the show goes on as it would have. If the song at `place`
/// was taken out, that is just before the next song that is left.
std::size_t place_after_edit(const SetList& old, std::size_t place, const SetList& edited);

}  // namespace ffdn
