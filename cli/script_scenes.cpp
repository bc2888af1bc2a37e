#include "cli/script_scenes.hpp"

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "cli/command.hpp"
#include "core/parameters/words.hpp"
#include "server/settings/scene_store.hpp"
#include "server/settings/state.hpp"

namespace ffdn {
namespace {

std::string usual_reverb(const SceneList& show, const std::string& name) {
    for (const Scene& scene : show.scenes()) {
        const SceneReverbs& reverbs = scene.content->reverbs();
        if (reverbs.empty()) continue;
        return std::ranges::count(reverbs, name, &SceneReverb::name) > 0 ? name
                                                                         : reverbs.front().name;
    }
    return name;
}

void check_has_reverb(const SceneList& show, const std::string& wanted) {
    std::vector<std::string_view> names;
    for (const Scene& scene : show.scenes()) {
        for (const SceneReverb& part : scene.content->reverbs()) {
            if (part.name == wanted) return;
            if (std::ranges::count(names, part.name) == 0) names.emplace_back(part.name);
        }
    }
    if (names.empty()) {
        throw std::invalid_argument("--reverb chooses a part of the scenes, and there are none");
    }
    throw std::invalid_argument("for these scenes, --reverb is " + list_of(names) + ", not " +
                                in_quotes(wanted));
}

}  // namespace

SceneList offline_scenes() { return SceneStore(find_state_directory()).read(warn); }

SceneList scenes_of_one_reverb(SceneList show, std::string wanted, const std::string& name) {
    if (wanted.empty()) {
        wanted = usual_reverb(show, name);
    } else {
        check_has_reverb(show, wanted);
    }
    for (std::size_t place = 1; place <= show.size(); ++place) {
        Scene scene = show.at(place);
        // Only the scenes that the script recalls are read.
        scene.content = std::make_shared<const SceneContent>([whole = scene.content, wanted, name] {
            if (!whole->problem().empty()) throw std::runtime_error(whole->problem());
            SceneReverbs parts = whole->reverbs();
            std::erase_if(parts, [&](const SceneReverb& part) { return part.name != wanted; });
            for (SceneReverb& part : parts) part.name = name;
            return parts;
        });
        show.replace(place, std::move(scene));
    }
    show.go_to({});
    return show;
}

}  // namespace ffdn
