// The scenes of a show, as the one reverb of a render script plays them.
#pragma once

#include <string>

#include "server/control/scene_list.hpp"

namespace ffdn {

/// Those in the daemon's usual state directory, which is only read.
SceneList offline_scenes();

/// Each scene with the part of the reverb `wanted` alone, which is then called `name`. If `wanted`
/// is empty, it is the first scene's reverb of that name, or else its first. The list stands before
/// its first scene, so a render doesn't depend on how far the daemon has come.
/// Throws std::invalid_argument if no scene has the reverb that is wanted.
SceneList scenes_of_one_reverb(SceneList show, std::string wanted, const std::string& name);

}  // namespace ffdn
