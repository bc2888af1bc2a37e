"""What a user gets from the .deb and from `cmake --install`."""

import os
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import BUILD, FFDN, FFDND, ROOT, run
from listening import read_wav

UNITS = {"system": "lib/systemd/system/ffdnd.service", "user": "lib/systemd/user/ffdnd.service"}


@pytest.fixture(scope="module")
def deb(tmp_path_factory):
    """The package that debian/rules makes of the build under test."""
    folder = tmp_path_factory.mktemp("deb")
    shutil.copytree(ROOT / "debian", folder / "ffdnd/debian")
    # dpkg-buildpackage would pass on from debian/control that root isn't needed.
    run("debian/rules", "binary", cwd=folder / "ffdnd", env={
        **os.environ, "FFDN_FINISHED_BUILD": str(BUILD), "DPKG_DEB_COMPRESSOR_TYPE": "none",
        "DEB_RULES_REQUIRES_ROOT": "no"})
    (package,) = folder.glob("*.deb")
    return package


@pytest.fixture(scope="module")
def unpacked(deb, tmp_path_factory):
    folder = tmp_path_factory.mktemp("root")
    run("dpkg-deb", "--raw-extract", deb, folder)
    return folder


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix") / "my programs"
    run("cmake", "--install", BUILD, "--prefix", prefix)
    return prefix


def test_the_package_declares_its_libraries_and_its_configuration(deb, unpacked):
    depends = run("dpkg-deb", "--field", deb, "Depends").stdout
    for library in ("libc6", "librtaudio", "libsndfile", "libsoxr", "libyaml-cpp", "libsystemd"):
        assert library in depends
    assert "-dev" not in depends
    assert (unpacked / "DEBIAN/conffiles").read_text() == "/etc/ffdnd/ffdnd.yaml\n"
    assert (unpacked / "usr" / UNITS["system"]).read_text() == (
        ROOT / "systemd/ffdnd.service").read_text()


def test_the_package_and_the_changelog_have_the_programs_version(deb, unpacked):
    version = run(FFDND, "--version").stdout.split()[1]
    assert run("dpkg-deb", "--field", deb, "Version").stdout.strip() == version
    changes = (unpacked / "usr/share/doc/ffdnd/CHANGELOG.md").read_text()
    assert re.search(r"^## (.*)", changes, re.M)[1] == version


@pytest.mark.parametrize("source", ["unpacked", "installed"])
def test_the_programs_work_away_from_the_checkout(source, request, start_daemon, tmp_path):
    top = request.getfixturevalue(source)
    programs = top / ("usr/bin" if source == "unpacked" else "bin")
    for name in ("ffdnd", "ffdn"):
        assert f"{ROOT}/config".encode() not in (programs / name).read_bytes()
        assert str(BUILD) not in run("ldd", programs / name).stdout

    run(programs / "ffdn", "ir", "ir.wav", "--preset", "hall", "--seconds", 1, cwd=tmp_path)
    assert np.abs(read_wav(tmp_path / "ir.wav")).max() > 0
    daemon = start_daemon("--config", top / "etc/ffdnd/ffdnd.yaml", program=programs / "ffdnd")
    with daemon.connect() as client:
        assert "/presets hall" in client.ok("presets")


def test_a_host_finds_the_plugin_and_its_presets_in_the_package(unpacked):
    path = {**os.environ, "LV2_PATH": str(unpacked / "usr/lib/lv2")}
    assert run("lv2ls", env=path).stdout.split() == ["urn:ffdn:mono-to-stereo", "urn:ffdn:stereo"]
    found = run("lv2info", "urn:ffdn:stereo", env=path).stdout
    assert Path(re.search(r"Binary: +file://(.*)", found)[1]).is_file()
    assert "cathedral" in found.lower()


@pytest.mark.parametrize("kind", UNITS)
def test_the_installed_units_verify_and_name_the_installed_files(installed, environment, kind):
    unit = installed / UNITS[kind]
    result = run("systemd-analyze", "verify", f"--{kind}", "--man=no", "--recursive-errors=no",
                 unit, env=environment)
    assert "ffdnd" not in result.stderr

    # Its commands, as systemd would expand them.
    text = unit.read_text().replace("%E", environment["XDG_CONFIG_HOME"]).replace("$$", "$")
    Path(environment["XDG_CONFIG_HOME"], "ffdnd").mkdir(parents=True)
    for line in re.findall(r"^ExecStartPre=(.*)", text, re.M):
        run(*shlex.split(line), env=environment)
    start = shlex.split(re.search(r"^ExecStart=(.*)", text, re.M)[1])
    assert start[0] == str(installed / "bin/ffdnd")
    assert "is valid" in run(*start, "--check", env=environment).stdout


def test_installing_again_keeps_an_edited_configuration(tmp_path):
    file = tmp_path / "etc/ffdnd/ffdnd.yaml"
    file.parent.mkdir(parents=True)
    file.write_text("# mine")
    run("cmake", "--install", BUILD, "--prefix", tmp_path)
    assert file.read_text() == "# mine"


def test_the_man_pages_cover_every_flag_and_command(unpacked):
    def page(name):
        file = unpacked / f"usr/share/man/man1/{name}.1.gz"
        result = run("man", "--warnings", "--nh", "-l", file)
        assert result.stderr == ""
        return result.stdout

    flags = re.findall(r"^ +(?:-h,)?(--[a-z-]+)", run(FFDND, "--help").stdout, re.M)
    commands = re.findall(r"^  ([a-z]+)  ", run(FFDN, "--help").stdout, re.M)
    assert "--config" in flags and "render" in commands
    for name, words in (("ffdnd", flags), ("ffdn", commands)):
        text = page(name)
        assert [word for word in words if word not in text] == []


def test_an_outside_program_reverberates_a_buffer(unpacked, tmp_path):
    shutil.copytree(ROOT / "tests/e2e/outside", tmp_path / "source")
    run("cmake", "-S", tmp_path / "source", "-B", tmp_path, "-G", "Ninja",
        f"-DCMAKE_PREFIX_PATH={unpacked}/usr")
    run("cmake", "--build", tmp_path)
    assert 1e-6 < float(run(tmp_path / "outside").stdout) < 1
    assert [file.name for file in (unpacked / "usr/include").rglob("*.*")] == ["reverb.hpp"]


def test_the_offline_tool_links_no_sockets_avahi_or_audio_api():
    needed = run("readelf", "--dynamic", FFDN).stdout
    assert "libsndfile" in needed
    assert not re.findall("avahi|asound|jack|pulse|rtaudio|systemd", needed)
    imports = run("nm", "--dynamic", "--undefined-only", FFDN).stdout
    assert not re.findall(r" (?:socket|bind|listen|connect|getaddrinfo|getifaddrs)@", imports)
