"""A Debian machine that exists only as a list of installed packages, for the real apt to act on."""

import os
import re
import shlex

from harness import ROOT, run

NEEDED_FIELD = re.compile(r"^(?:Package|Version|Architecture|Multi-Arch|Priority|Provides"
                          r"|Maintainer|Description|(?:Pre-)?Depends|Conflicts|Breaks|Replaces"
                          r"): .*\n", re.M)


def mirror_of(packages, folder):
    """The real mirror's records of all that these may need, by name. apt is quick with so few."""
    apt_cache = ["apt-cache", f"-oDir::Cache::pkgcache={folder}/pkgcache.bin",
                 "-oDir::State::status=/dev/null"]
    tree = run(*apt_cache, "depends", "--recurse", "--important", *packages).stdout
    names = set(re.findall(r"^[\w.+-]+$", tree, re.M))
    records = ["".join(NEEDED_FIELD.findall(record + "\n"))
               for record in run(*apt_cache, "dumpavail").stdout.strip().split("\n\n")
               if record.split(maxsplit=2)[1] in names]
    return {record.split()[1]: record for record in records}


def listed(said, heading):
    """The packages under one heading of apt-get's output."""
    return "".join(re.findall(rf"^The following {heading}:\n((?:  .*\n)+)", said, re.M)).split()


class SimulatedDebian:
    """Starts with nothing installed."""

    def __init__(self, folder, mirror):
        self.mirror = mirror
        self.installed = frozenset()
        self.status = folder / "status"
        self.status.write_text("")
        (folder / "Packages").write_text("".join(
            f"{record}Filename: {name}.deb\nSize: 1\n\n" for name, record in mirror.items()))
        settings = {"Dir::State::status": self.status, "Dir::State::extended_states": "/dev/null",
                    "Dir::Etc::sourcelist": "/dev/null", "Dir::Etc::sourceparts": "/dev/null",
                    "Dir::Cache": folder, "quiet": 1}
        options = [f"--with-source={folder}/Packages", "--allow-unauthenticated",
                   *(f"-o{name}={value}" for name, value in settings.items())]
        # --print-uris stops once the packages are chosen, which takes a tenth of --simulate's time.
        programs = {
            "sudo": 'exec "$@"',
            "apt-get": '[ "$1" = update ] || '
                       f'exec /usr/bin/apt-get "$@" --print-uris {shlex.join(options)}',
        }
        for name, text in programs.items():
            (folder / name).write_text(f"#!/bin/sh\n{text}\n")
            (folder / name).chmod(0o755)
        self.env = os.environ | {"PATH": f"{folder}:{os.environ['PATH']}", "LC_ALL": "C",
                                 "DPKG_ADMINDIR": str(folder)}

    def shell(self, command, status=0):
        """Runs a command that may use scripts/lib/packages.sh, and applies what apt decided."""
        result = run("bash", "-euo", "pipefail", "-c", f'source "$0"; {command}',
                     ROOT / "scripts/lib/packages.sh", env=self.env, status=status)
        said = result.stdout + result.stderr
        if status == 0:
            self.installed -= set(listed(said, "packages will be REMOVED"))
            self.installed |= set(listed(said, "NEW packages will be installed"))
            self.status.write_text("".join(f"{self.mirror[name]}Status: install ok installed\n\n"
                                           for name in self.installed))
        return said
