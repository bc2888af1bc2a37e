"""What the scripts install on each kind of machine, and what CMake refuses."""

import re
import shutil

import pytest

from harness import ROOT, run
from simulated_debian import SimulatedDebian, mirror_of

MACHINES = {
    "no JACK": "apt",
    "JACK 1": "apt jackd1",
    "JACK 2": "apt jackd2",
    "PipeWire": "apt pipewire-audio pipewire-jack",
}
SOUND_SERVERS = {"jackd1", "jackd2", "pipewire", "pipewire-pulse", "pulseaudio", "wireplumber"}


@pytest.fixture(scope="module")
def mirror(tmp_path_factory):
    if not shutil.which("apt-get") or not run("apt-get", "indextargets").stdout:
        pytest.skip("this needs apt's lists of packages; run apt-get update")
    wanted = run("bash", "-c", 'source "$0"; echo "${build_packages[@]}" "${test_packages[@]}"',
                 ROOT / "scripts/lib/packages.sh").stdout.split()
    wanted += " ".join(MACHINES.values()).split() + ["libjack-dev", "libjack-jackd2-dev"]
    return mirror_of(wanted, tmp_path_factory.mktemp("apt"))


@pytest.fixture
def machine_with(tmp_path, mirror):
    def make(packages):
        machine = SimulatedDebian(tmp_path, mirror)
        machine.shell(f"apt-get install --no-install-recommends {packages}")
        assert machine.installed >= set(packages.split())
        return machine
    return make


@pytest.mark.parametrize("order", ["build test", "test build"])
@pytest.mark.parametrize("kind", MACHINES)
def test_the_scripts_leave_the_audio_packages_alone(machine_with, kind, order):
    machine = machine_with(MACHINES[kind])
    servers = machine.installed & SOUND_SERVERS
    for job in order.split():
        before = machine.installed
        machine.shell(f"install_{job}_packages")
        assert machine.installed >= before | {"librtaudio-dev"}
    assert "python3-pytest" in machine.installed
    assert machine.installed & SOUND_SERVERS == servers


@pytest.mark.parametrize("kind", MACHINES)
def test_the_package_takes_the_jack_library_that_is_there(machine_with, kind):
    machine = machine_with(MACHINES[kind])
    before = machine.installed
    control = (ROOT / "debian/control").read_text()
    depends = re.search(r"^Depends: (?:\$\S+ )+(.*)", control, re.M)[1]
    machine.shell(f"apt-get satisfy '{depends}'")
    assert machine.installed >= before
    assert machine.installed & {"libjack0", "libjack-jackd2-0"}
    assert machine.installed & SOUND_SERVERS == before & SOUND_SERVERS


def test_a_clean_system_gets_what_the_scripts_would_install_to_build():
    wanted = run("bash", "-c", 'source "$0"; echo "${build_packages[@]}"',
                 ROOT / "scripts/lib/packages.sh").stdout.split()
    field = re.search(r"^Build-Depends:((?:\n .*)+)", (ROOT / "debian/control").read_text(), re.M)
    # Debian takes the compiler for granted.
    assert set(wanted) - set(re.findall(r"^ ([^\s,:]+)", field[1], re.M)) == {"g++"}


@pytest.mark.parametrize("arguments, cause", [
    ("--arch armhf", "--arch takes amd64 or arm64, not armhf."),
    ("--release=buster", "--release takes bookworm or trixie, not buster."),
    ("--release trixie --arch", "--arch takes amd64 or arm64, not nothing."),
    ("trixie", "trixie is not a flag of this script"),
])
def test_a_package_for_an_unknown_system_is_refused(arguments, cause):
    assert cause in run(ROOT / "scripts/package", *arguments.split(), status=2).stderr


def test_a_package_that_would_remove_another_is_refused(machine_with):
    machine = machine_with(MACHINES["JACK 2"])
    assert "Packages need to be removed" in machine.shell("install_missing jackd1", status=100)
    assert "jackd2" in machine.installed


def test_a_32_bit_compiler_gets_one_clear_line(tmp_path):
    if run("uname", "-m").stdout != "x86_64\n":
        pytest.skip("only a compiler for x86-64 takes -m32")
    # A static library needs no 32-bit C library to link with.
    result = run("cmake", "-S", ROOT, "-B", tmp_path, "-G", "Ninja", "-DCMAKE_CXX_FLAGS=-m32",
                 "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY", status=1)
    assert result.stderr.count("CMake Error") == 1
    assert "  ffdnd needs a 64-bit system, and this compiler builds for 32 bits.\n" in result.stderr
