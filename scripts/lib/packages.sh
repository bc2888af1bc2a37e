# shellcheck shell=bash
# The Debian packages that each job needs, and a way to install those that are missing.

build_packages=(
  g++ cmake ninja-build pkg-config
  libavahi-client-dev libboost-dev libcli11-dev libeigen3-dev libhwy-dev libkissfft-dev
  librtaudio-dev libsndfile1-dev libspdlog-dev libsystemd-dev libyaml-cpp-dev
  nlohmann-json3-dev zlib1g-dev
)

test_packages=(
  catch2 ladspa-sdk rev-plugins
  python3-pytest python3-scipy python3-yaml lua5.1
  jackd2 libjack-jackd2-dev
  liblo-tools netcat-openbsd curl puredata-core chromium fonts-dejavu-core
  iproute2 avahi-daemon avahi-utils dbus-daemon
  pulseaudio pulseaudio-utils libasound2-plugins pipewire pipewire-jack
  dpkg-dev man-db systemd
)

lint_packages=(
  git clang-22 clang-format-22 clang-tidy-22 libclang-rt-22-dev
  flake8 shellcheck
  g++-aarch64-linux-gnu qemu-user
)

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Make sure that you have what these packages hold: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-remove \
    -o DPkg::Lock::Timeout=300 --no-install-recommends "${missing[@]}" >&2
}

# The clients and checkers of package.json. Node.js from elsewhere serves as well as Debian's.
install_node_packages() {
  local project
  project=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
  command -v npm >/dev/null || install_missing nodejs npm
  [[ $project/node_modules/.package-lock.json -nt $project/package-lock.json ]] ||
    (cd "$project" && npm ci --omit=optional --no-audit --no-fund >&2)
}

install_build_packages() { install_missing "${build_packages[@]}"; }
install_test_packages() { install_missing "${build_packages[@]}" "${test_packages[@]}"; }
install_all_packages() {
  install_missing "${build_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
}
