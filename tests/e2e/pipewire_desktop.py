"""PipeWire as a desktop runs it: the distribution's own configuration, WirePlumber and a session
bus. Null devices stand in for cards, and the daemon gets no `pw-jack`."""

import json
import os
import re

from harness import BUILD, run, wait_until
from sound_servers import JackLibrary

SINK = "Audio/Sink"
MICROPHONE = "Audio/Source/Virtual"


class PipeWireDesktop(JackLibrary):
    def __init__(self, folder, env):
        super().__init__(folder, env)
        self.services = []
        env.update(DBUS_SESSION_BUS_ADDRESS=f"unix:path={folder}/bus", DISABLE_RTKIT="1")
        for name in ("PIPEWIRE_REMOTE", "PIPEWIRE_RUNTIME_DIR", "PULSE_SERVER"):
            env.pop(name, None)
        # The JACK tools need what pw-jack sets. `self.env` is theirs, and `env` the daemon's.
        self.env = env | {"LD_LIBRARY_PATH": run("pw-jack", "printenv", "LD_LIBRARY_PATH",
                                                 env=env).stdout.strip()}
        del self.env["JACK_DEFAULT_SERVER"]
        self._daemon_env = env

    def use_pw_jack(self):
        """For the daemons that start from now on."""
        self._daemon_env.pop("JACK_DEFAULT_SERVER", None)
        self._daemon_env.update(self.env)

    def _start_service(self, command, is_up):
        self._launch(command, lambda: True)
        self.services.append(self.process)
        wait_until(is_up, what=command[0])

    def start(self):
        (self.folder / "bus").unlink(missing_ok=True)
        self._start_service(["dbus-daemon", "--session", "--nofork", "--nopidfile",
                             f"--address=unix:path={self.folder}/bus"],
                            (self.folder / "bus").exists)
        self._start_service(["pipewire"], lambda: self.tool("pw-cli", "info", "0"))
        self._start_service(["wireplumber"], lambda: '"default"' in (
            self.tool("pw-cli", "ls", "Metadata") or ""))

    def start_rtkit(self):
        """For the daemons that start from now on. Returns a function that counts its requests."""
        self.env["DBUS_SYSTEM_BUS_ADDRESS"] = self.env["DBUS_SESSION_BUS_ADDRESS"]
        self._daemon_env["DBUS_SYSTEM_BUS_ADDRESS"] = self.env["DBUS_SYSTEM_BUS_ADDRESS"]
        del self._daemon_env["DISABLE_RTKIT"]
        log = self.folder / "sound-server.log"
        self._start_service([BUILD / "tests/bin/rtkit_stand_in"],
                            lambda: b"ready\n" in log.read_bytes())
        return lambda: log.read_bytes().count(b"MakeThread")

    def start_pulse(self):
        # On a desktop systemd makes it. The server ends if pactl makes it at the same moment.
        (self.folder / "pulse").mkdir(mode=0o700, exist_ok=True)
        self._start_service(["pipewire", "-c", "pipewire-pulse.conf"],
                            lambda: self.tool("pactl", "info"))

    def stop(self):
        while self.services:
            self.process = self.services.pop()
            super().stop()

    def kill(self):
        for service in self.services:
            service.kill()
            service.wait()
        self.services.clear()

    def kill_pipewire(self):
        """Its socket stays behind, and the bus goes on."""
        next(service for service in self.services if service.args == ["pipewire"]).kill()

    def dump(self):
        """The first document is the whole graph; any others are changes since."""
        return json.JSONDecoder().raw_decode(self.tool("pw-dump") or "[]")[0]

    def node_id(self, name):
        """From a node's name or its description."""
        return next(str(item["id"]) for item in self.dump() if item["type"].endswith(":Node") and
                    name in map(item["info"]["props"].get, ("node.name", "node.description")))

    def plug_in(self, description, media_class=SINK, name=None):
        """Returns the name of its node."""
        name = name or f"card-{os.urandom(4).hex()}"
        assert self.tool("pw-cli", "create-node", "adapter", f"""{{
            factory.name = support.null-audio-sink  object.linger = true  node.name = {name}
            node.description = "{description}"  media.class = {media_class}
            audio.position = [ FL FR ] }}""") is not None
        last = f"{name}:{'playback' if media_class == SINK else 'capture'}_FR"
        wait_until(lambda: last in (self.tool("pw-link", "-io") or ""), what=description)
        return name

    def unplug(self, description):
        self.tool("pw-cli", "destroy", self.node_id(description))

    def nodes_fed(self):
        """The names of the nodes that the daemon plays into."""
        listing = self.tool("pw-link", "-l") or ""
        links = re.findall(r"^ffdnd:outport.*\n((?: .*\n)*)", listing, re.M)
        return set(re.findall(r"-> (\S+):", "".join(links)))

    def make_default(self, description):
        node = self.node_id(description)
        self.tool("wpctl", "set-default", node)
        wait_until(lambda: f"id {node}," in (self.tool("wpctl", "inspect", "@DEFAULT_SINK@") or ""))

    def force(self, setting, value):
        self.tool("pw-metadata", "-n", "settings", "0", f"clock.force-{setting}", str(value))
