# Which folder may include which. The build fails on any other #include.
#
# A folder may use itself, the folders listed for it, and all that those may use. A subfolder that
# has no line of its own counts as its parent.
set(layers
  "core/network"
  "core/matrices     core/network"
  "core/parameters   core/matrices"
  "core/design       core/parameters"
  "core/dsp          core/network"
  "core/loop         core/dsp"
  "core/howl         core/dsp"
  "core/engine       core/loop core/howl core/matrices"
  "core/planning     core/engine core/design"
  "core/api          core/planning"
  "core/analysis/numerics  core/network"
  "core/analysis/response  core/analysis/numerics"
  "core/analysis/matrix    core/analysis/numerics"
  "core/analysis/modes     core/analysis/matrix core/analysis/response core/api"
  "core/analysis/studies   core/analysis/modes"
  "core/analysis/fit       core/analysis/response core/api"
  "protocol            core/parameters"
  "server/common       core/parameters"
  "server/control      protocol core/api server/common"
  "server/settings     server/control"
  "server/sound_files  server/settings"
  "server/midi         server/settings"
  "server/net          server/settings"
  "server/web          server/net server/sound_files core/analysis/fit"
  "server/audio/callback  server/sound_files"
  "server/audio/backends  server/audio/callback server/midi"
  "server/audio/watcher   server/audio/backends"
  "server/audio           server/audio/watcher"
  "server/daemon       server/audio server/web"
  "cli                 server/sound_files core/analysis/studies core/analysis/fit"
  "plugin              server/settings"
)

if(NOT CMAKE_SCRIPT_MODE_FILE)
  # Included by the project: run this same file whenever a source has changed.
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS core/*pp protocol/*pp server/*pp cli/*pp plugin/*pp)
  add_custom_command(OUTPUT layers.checked
    COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_LIST_FILE}
    COMMAND ${CMAKE_COMMAND} -E touch ${PROJECT_BINARY_DIR}/layers.checked
    DEPENDS ${sources} ${CMAKE_CURRENT_LIST_FILE}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMENT "Checking which folder includes which")
  add_custom_target(check_layers DEPENDS layers.checked)
  return()
endif()

cmake_minimum_required(VERSION 3.25)

foreach(layer IN LISTS layers)
  separate_arguments(layer)
  list(POP_FRONT layer folder)
  set(may_use_${folder} ${folder})
  foreach(used IN LISTS layer)
    list(APPEND may_use_${folder} ${may_use_${used}})
  endforeach()
  list(REMOVE_DUPLICATES may_use_${folder})
endforeach()

# The nearest folder above the file that has a line in the table, or nothing.
function(layer_of file result)
  while(file AND NOT DEFINED may_use_${file})
    cmake_path(GET file PARENT_PATH file)
  endwhile()
  set(${result} "${file}" PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} core/*pp protocol/*pp server/*pp cli/*pp plugin/*pp)
foreach(source IN LISTS sources)
  layer_of(${source} own)
  file(STRINGS ${source} includes REGEX "^#include \"(core|protocol|server|cli|plugin|tests)/")
  foreach(line IN LISTS includes)
    string(REGEX REPLACE "^#include \"([^\"]*)\".*" "\\1" header "${line}")
    layer_of(${header} used)
    if(NOT used IN_LIST may_use_${own})
      message(SEND_ERROR "${source} must not include ${header}; see cmake/layers.cmake")
    endif()
  endforeach()
endforeach()
