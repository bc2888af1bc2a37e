#include "server/control/scene_list.hpp"

#include <algorithm>
#include <utility>

#include "core/parameters/utf8.hpp"
#include "core/parameters/words.hpp"
#include "server/control/names.hpp"

namespace ffdn {
namespace {

template <class Items>
auto item_at(Items& items, std::size_t place) {
    return items.begin() + static_cast<std::ptrdiff_t>(place - 1);
}

}  // namespace

std::size_t SceneList::find(std::string_view name) const {
    const auto found = std::ranges::find(keys_, fold_case(name));
    return found != keys_.end() ? found - keys_.begin() + 1 : 0;
}

std::size_t SceneList::current() const { return position_.has_current ? position_.passed : 0; }

std::size_t SceneList::next() const { return position_.passed < size() ? position_.passed + 1 : 0; }

std::size_t SceneList::previous() const {
    return position_.passed - (position_.has_current ? 1 : 0);
}

std::string SceneList::name_at(std::size_t place) const { return place > 0 ? at(place).name : ""; }

std::size_t SceneList::place_of(std::string_view name) const {
    if (const std::size_t place = find(name)) return place;
    std::vector<std::string_view> names;
    names.reserve(size());
    for (const Scene& scene : scenes_) names.push_back(scene.name);
    throw Refusal(ErrorCode::unknown, "no scene " + in_quotes(name) + did_you_mean(name, names));
}

void SceneList::go_to(Position position) {
    position_ = {std::min(position.passed, size()),
                 position.has_current && position.passed > 0 && position.passed <= size()};
}

SceneList::Position SceneList::position_of(const Bookmark& bookmark) const {
    const std::size_t place = find(bookmark.name);
    return {place > 0 ? place : std::min(bookmark.passed, size()), place > 0};
}

void SceneList::check_free(const std::string& name, std::size_t own_place) const {
    if (const auto refusal = check_name(name, "scene")) throw Refusal(*refusal);
    if (const std::size_t other = find(name); other != 0 && other != own_place) {
        throw Refusal(ErrorCode::failed, "there is a scene " + in_quotes(at(other).name) +
                                             " already; delete it first, or choose another name");
    }
}

void SceneList::insert(std::size_t place, Scene scene) {
    check_free(scene.name, 0);
    if (size() == most_scenes) {
        throw Refusal(ErrorCode::limit, "a show has at most " + std::to_string(most_scenes) +
                                            " scenes; reuse a name, or delete one");
    }
    keys_.insert(item_at(keys_, place), fold_case(scene.name));
    scenes_.insert(item_at(scenes_, place), std::move(scene));
    if (place <= position_.passed) ++position_.passed;
}

void SceneList::replace(std::size_t place, Scene scene) {
    check_free(scene.name, place);
    keys_.at(place - 1) = fold_case(scene.name);
    scenes_.at(place - 1) = std::move(scene);
}

void SceneList::remove(std::size_t place) {
    if (place == current()) position_.has_current = false;
    if (place <= position_.passed) --position_.passed;
    keys_.erase(item_at(keys_, place));
    scenes_.erase(item_at(scenes_, place));
}

void SceneList::move(std::size_t place, std::size_t new_place) {
    if (place == new_place) return;
    const bool is_current = place == current();
    Scene scene = at(place);
    remove(place);
    insert(new_place, std::move(scene));
    if (is_current) go_to({new_place, true});
}

}  // namespace ffdn
