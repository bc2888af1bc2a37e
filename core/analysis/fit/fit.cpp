#include "core/analysis/fit/fit.hpp"

#include "core/analysis/fit/comparison.hpp"
#include "core/analysis/fit/structure_search.hpp"
#include "core/analysis/fit/verdict.hpp"

namespace ffdn {

RoomFit fit_room(const Response& recording, const Progress& progress, const std::stop_token& stop,
                 const ChannelClaims& claims) {
    if (progress) progress(0);
    const Room room = room_of(recording, claims, stop);
    const Target target = target_of(room, stop);
    const TailStructure structure = search_structure(target, part_of(progress, 0.05, 0.2), stop);
    const FittedSound sound = refine(room, target, structure, part_of(progress, 0.2, 1), stop);

    RoomFit fit = compare_with_room(target, sound);
    fit.verdict = verdict_on(fit.octaves, fit.errors);
    fit.notes = room.notes;
    fit.notes.insert(fit.notes.end(), target.notes.begin(), target.notes.end());
    return fit;
}

}  // namespace ffdn
