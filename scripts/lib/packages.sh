# shellcheck shell=bash
# The Debian packages that each job needs, and a way to install those that are missing.

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# JACK's headers are added to these by install_build_packages.
build_packages=(
  g++ cmake ninja-build pkg-config
  libasound2-dev libpulse-dev librtaudio-dev
  libavahi-client-dev libboost-dev libcli11-dev libeigen3-dev libhwy-dev libkissfft-dev
  libflac-dev libmpg123-dev libogg-dev libsndfile1-dev libsoxr-dev
  libspdlog-dev libsystemd-dev libyaml-cpp-dev lv2-dev
  nlohmann-json3-dev zlib1g-dev
)

test_packages=(
  catch2 ladspa-sdk rev-plugins libzita-convolver-dev
  python3-pytest python3-scipy python3-soundfile python3-yaml lua5.1
  liblo-tools netcat-openbsd curl puredata-core chromium fonts-dejavu-core
  iproute2 avahi-daemon avahi-utils dbus-daemon openssl
  ffmpeg libasound2-plugins pulseaudio-utils
  jalv liblilv-dev lilv-utils sordi
  debhelper man-db systemd
)

# The other reverbs of `scripts/bench sound`.
# shellcheck disable=SC2034
peer_packages=(caps cmt dragonfly-reverb-lv2)

# These are unpacked for the tests alone. Installed, a sound server removes its rivals, or starts at
# the next login and takes the sound card. The proxy, nginx, would start serving on port 80, and
# Prometheus on port 9090.
sound_server_packages=(
  jackd2
  pipewire pipewire-jack pipewire-pulse wireplumber
  pulseaudio nginx
)
# After Debian 12, JACK's tools have a package of their own, and so has Prometheus's checker.
if grep -qsx VERSION_CODENAME=bookworm /etc/os-release; then
  sound_server_packages+=(prometheus)
else
  sound_server_packages+=(jack-example-tools promtool)
fi

lint_packages=(
  git clang-22 clang-format-22 clang-tidy-22 libclang-rt-22-dev llvm-22
  flake8 shellcheck
  g++-aarch64-linux-gnu qemu-user
)

is_debian() { command -v dpkg-query >/dev/null; }

installed_packages() {
  dpkg-query -W -f '${db:Status-Status} ${Package}\n' 2>/dev/null | sed -n 's/^installed //p'
}

# not_installed PACKAGE...: prints those that are missing.
not_installed() { printf '%s\n' "$@" | grep -vxFf <(installed_packages) || true; }

is_installed() { [[ -z $(not_installed "$1") ]]; }

as_root() { if ((EUID == 0)); then "$@"; else sudo "$@"; fi; }

install_missing() {
  if ! is_debian; then
    echo "This is not Debian. Make sure that you have what these packages hold: $*" >&2
    return
  fi
  local missing
  mapfile -t missing < <(not_installed "$@")
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-remove \
    -o DPkg::Lock::Timeout=300 --no-install-recommends "${missing[@]}" >&2
}

# JACK 1 and JACK 2 exclude each other, and apt left to itself takes JACK 1 even where that removes
# JACK 2. A program built with either one's headers runs on both, and on PipeWire.
jack_headers() { if is_installed libjack0; then echo libjack-dev; else echo libjack-jackd2-dev; fi; }

# would_install PACKAGE: prints NAME=VERSION for each package that installing it would bring.
would_install() {
  apt-get install --simulate --no-install-recommends "$1" |
    sed -nE 's/^Inst (\S+) (\[\S+\] )?\((\S+) .*/\1=\3/p'
}

# unpack_packages FOLDER PACKAGE...: unpacks them, and what they need that this machine lacks.
unpack_packages() {
  local folder=$1 package deb brought wanted=()
  as_root apt-get update -qq >&2
  # One at a time, because some exclude others.
  for package in "${@:2}"; do
    brought=$(would_install "$package") || return
    mapfile -t -O "${#wanted[@]}" wanted <<<"$brought"
  done
  echo "Unpacking ${*:2} into $folder" >&2
  mkdir -p "$folder"/{debs,usr/bin,usr/lib,usr/sbin}
  # Debian 12's packages still put files in /bin and /lib, which are links on the real system.
  ln -s usr/{bin,lib,sbin} "$folder"
  printf '%s\n' "${wanted[@]}" | sort -u |
    (cd "$folder/debs" && xargs apt-get download -qq -o APT::Sandbox::User="$(id -un)") >&2
  for deb in "$folder"/debs/*.deb; do
    dpkg-deb --fsys-tarfile "$deb" | tar -x -C "$folder" --keep-directory-symlink
  done
  rm -r "$folder/debs"
}

# Puts the sound servers that this machine lacks where scripts/lib/with-sound-servers finds them.
# They are made to match the installed libraries, so any change to those has them unpacked again.
unpack_sound_servers() {
  local folder=$project/build/sound-servers missing state
  mapfile -t missing < <(not_installed "${sound_server_packages[@]}")
  state=$({ echo "${missing[*]}" && dpkg-query -W; } | sha256sum)
  [[ ! -f $folder/state || $(<"$folder/state") != "$state" ]] || return 0
  rm -rf "$folder"
  mkdir -p "$folder"
  ((${#missing[@]} == 0)) || unpack_packages "$folder" "${missing[@]}"
  echo "$state" >"$folder/state"
}

# Prints why the tests would have to do without sound servers, and fails if they need not.
sound_servers_refused() { "$project/scripts/lib/with-sound-servers" printenv FFDN_NO_SOUND_SERVERS; }

provide_sound_servers() {
  if ! is_debian; then
    install_missing "${sound_server_packages[@]}"
    return
  fi
  unpack_sound_servers
  # A container may forbid mounts. With no sound card to take, the servers can be installed there.
  if [[ ! -e /dev/snd ]] && sound_servers_refused >/dev/null; then
    install_missing "${sound_server_packages[@]}" || true
    unpack_sound_servers
  fi
}

# The clients and checkers of tests/package.json. Node.js from elsewhere serves as well as Debian's.
install_node_packages() {
  command -v npm >/dev/null || install_missing nodejs npm
  [[ $project/tests/node_modules/.package-lock.json -nt $project/tests/package-lock.json ]] ||
    (cd "$project/tests" && npm ci --omit=optional --no-audit --no-fund >&2)
}

# The first two take more packages as arguments.
install_build_packages() { install_missing "$(jack_headers)" "${build_packages[@]}" "$@"; }
install_test_packages() { install_build_packages "${test_packages[@]}" "$@"; }
install_all_packages() { install_test_packages "${lint_packages[@]}"; }
