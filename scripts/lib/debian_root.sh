# shellcheck shell=bash
# Makes a minimal Debian system in a folder. It needs root and mmdebstrap.

host_release() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release; }

# mirror_lines RELEASE: this machine's own Debian mirrors, as a sources.list for that release.
mirror_lines() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI) $(CODENAME)' 'Origin: Debian' \
    'Created-By: Packages' 'Component: main' |
    sed -nE "s/^(\S+) $(host_release)(-updates|-security)?\$/deb \1 $1\2 main/p" | sort -u
}

# make_debian_root RELEASE FOLDER [MMDEBSTRAP-OPTION...]
make_debian_root() {
  local mirrors proxies
  mapfile -t mirrors < <(mirror_lines "$1")
  mapfile -t proxies < <(apt-config dump | sed -nE 's/^Acquire::(https?::|Check-)/--aptopt=&/p')
  # A mirror that is reached over TLS needs certificates in the new system too.
  local certificates=()
  [[ ${mirrors[*]} != *https:* ]] || certificates=(--include=ca-certificates)
  # In a mount namespace of its own, so that /dev can't stay mounted in a folder that gets deleted.
  unshare --mount mmdebstrap --mode=root --variant=apt "${proxies[@]}" "${certificates[@]}" \
    "${@:3}" "$1" "$2" "${mirrors[@]}" </dev/null
}

# forbid_services FOLDER: the network is this machine's, so no package may start a service on it.
forbid_services() {
  printf '#!/bin/sh\nexit 101\n' >"$1/usr/sbin/policy-rc.d"
  chmod +x "$1/usr/sbin/policy-rc.d"
}
