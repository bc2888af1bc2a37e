# A library for each folder, so that `ffdn` links only what it uses: no sockets and no audio API.
foreach(folder common control settings sound_files midi net web audio daemon)
  add_subdirectory(${folder})
endforeach()
