"""Real sound servers of the tests' own, with no sound card, and ways to play through them."""

import fcntl
import os
import signal
import subprocess
from contextlib import contextmanager

import numpy as np

from harness import BUILD, PATIENCE, run, wait_until

PASS_THROUGH = BUILD / "tests/bin/jack_pass_through"


class SoundServer:
    """Making one points the environment at it; `start` starts it."""

    def __init__(self, folder, env):
        self.folder = folder
        self.env = env
        self.process = None

    def _launch(self, command, is_up):
        with (self.folder / "sound-server.log").open("ab") as log:
            self.process = subprocess.Popen([str(word) for word in command], env=self.env,
                                            stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        wait_until(is_up, what=command[0])

    def tool(self, *command):
        """Runs one of the server's tools, and returns what it prints, or None if it fails."""
        result = subprocess.run(command, env=self.env, capture_output=True, text=True,
                                timeout=PATIENCE)
        return result.stdout if result.returncode == 0 else None

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        if self.process and self.process.poll() is None:
            self.thaw()
            self.process.terminate()
            try:
                self.process.wait(1.5)
            except subprocess.TimeoutExpired:
                self.kill()


class JackLibrary(SoundServer):
    """A server that JACK clients can use."""

    api = "jack"

    def ports(self):
        return (self.tool("jack_lsp") or "").splitlines()

    def connected_to(self, port):
        return {other for own, other in self.connections() if own == port}

    @contextmanager
    def other_program(self, *command, **variables):
        """A JACK client that runs meanwhile."""
        before = len(self.ports())
        with subprocess.Popen(command, env=self.env | variables, stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as program:
            try:
                wait_until(lambda: len(self.ports()) > before, what=command[0])
                yield
            finally:
                program.terminate()

    def connections(self):
        """The pairs of connected ports, both ways round."""
        pairs = set()
        # jack_lsp crashes if a port goes while it is listing them.
        (listing,) = wait_until(lambda: [text for text in [self.tool("jack_lsp", "-c")]
                                         if text is not None], what="the connections")
        for line in listing.splitlines():
            if not line.startswith(" "):
                port = line
            else:
                pairs.add((port, line.strip()))
        return pairs

    def play(self, stereo, meanwhile=None, client="ffdnd", ports=()):
        """Plays frames into the daemon and returns as many of its output, a few periods late."""
        played, recorded = self.folder / "played.f32", self.folder / "recorded.f32"
        stereo.astype(np.float32).tofile(played)
        with subprocess.Popen([BUILD / "tests/bin/jack_probe", client, played, recorded, *ports],
                              env=self.env, stdout=subprocess.PIPE) as probe:
            try:
                assert probe.stdout.readline() == b"playing\n"
                if meanwhile:
                    meanwhile(lambda: probe.poll() is None)
                assert probe.wait(4 * PATIENCE) == 0
            finally:
                probe.kill()
        return np.fromfile(recorded, np.float32).reshape(-1, 2)


class Jack(JackLibrary):
    """jackd in synchronous mode, which drops no sample however busy the machine is."""

    def __init__(self, folder, env):
        super().__init__(folder, env)
        # JACK has room for eight names, and frees a killed server's only when it is used again.
        self.name = env["JACK_DEFAULT_SERVER"] = f"ffdn-test-{os.getuid()}"
        # Servers in one /dev/shm share their clients' sockets whatever their names. That folder is
        # the test's own where with-sound-servers may mount one, and elsewhere tests take turns.
        self._turn = open(f"/dev/shm/{self.name}.lock", "w")
        fcntl.flock(self._turn, fcntl.LOCK_EX)

    def start(self, rate=48000, period=256, inputs=2, outputs=2):
        self._launch(["jackd", "-n", self.name, "-r", "-S", "-t", 2000, "-d", "dummy", "-r", rate,
                      "-p", period, "-C", inputs, "-P", outputs],
                     lambda: "system:" in (self.tool("jack_lsp") or ""))

    def has_daemon_on_system_ports(self):
        return self.connections() >= {("system:capture_1", "ffdnd:inport 0"),
                                      ("system:capture_2", "ffdnd:inport 1"),
                                      ("ffdnd:outport 0", "system:playback_1"),
                                      ("ffdnd:outport 1", "system:playback_2")}

    def stop(self):
        # Only a clean exit removes the server's shared memory.
        super().stop()
        if self.process and self.process.returncode != 0:
            self.start()
            super().stop()
        self._turn.close()


class PipeWire(JackLibrary):
    """PipeWire with one null device and no session manager, behind its own JACK library."""

    CONFIGURATION = """
    context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false
                           default.clock.quantum = 2048 default.clock.max-quantum = 8192 }
    context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert
                         support.* = support/libspa-support }
    context.modules = [
        { name = libpipewire-module-protocol-native } { name = libpipewire-module-access }
        { name = libpipewire-module-metadata } { name = libpipewire-module-spa-node-factory }
        { name = libpipewire-module-client-node } { name = libpipewire-module-adapter }
        { name = libpipewire-module-link-factory }
    ]
    context.objects = [
        { factory = metadata args = { metadata.name = default } }
        { factory = spa-node-factory args = { factory.name = support.node.driver
          node.name = timer node.group = pipewire.dummy priority.driver = 20000 } }
        { factory = adapter args = { factory.name = support.null-audio-sink node.name = system
          media.class = Audio/Duplex audio.position = "FL,FR"
          audio.channels = 2 audio.format = F32P audio.rate = 48000
          adapter.auto-port-config = { mode = dsp monitor = true position = preserve } } }
    ]
    """

    def __init__(self, folder, env):
        super().__init__(folder, env)
        library = run("pw-jack", "printenv", "LD_LIBRARY_PATH", env=env).stdout.strip()
        env.update(LD_LIBRARY_PATH=library, PIPEWIRE_RUNTIME_DIR=str(folder), DISABLE_RTKIT="1")
        env.pop("PIPEWIRE_REMOTE", None)
        del env["JACK_DEFAULT_SERVER"]

    def start(self):
        (self.folder / "pipewire.conf").write_text(self.CONFIGURATION)
        self._launch(["pipewire", "-c", self.folder / "pipewire.conf"],
                     lambda: "system" in (self.tool("jack_lsp") or ""))


class PulseAudio(SoundServer):
    """Two null sinks: the daemon hears `in` and plays to `out`, directly or through ALSA."""

    def __init__(self, folder, env, api="pulse"):
        super().__init__(folder, env)
        self.api = api
        env["PULSE_SERVER"] = f"unix:{folder}/pa.sock"
        if api == "alsa":
            env["ALSA_CONFIG_PATH"] = str(folder / "asound.conf")
            (folder / "asound.conf").write_text("pcm.default { type pulse }\n"
                                                "ctl.default { type pulse }\n")

    def start(self, output="out"):
        (self.folder / "pa.sock").unlink(missing_ok=True)
        sinks = "".join(f"load-module module-null-sink sink_name={name} format=float32le "
                        f"sink_properties=device.description={name} rate=48000 norewinds=1\n"
                        for name in ("in", output))
        (self.folder / "server.pa").write_text(
            f"{sinks}set-default-source in.monitor\nset-default-sink {output}\n"
            f"load-module module-native-protocol-unix socket={self.folder}/pa.sock "
            "auth-anonymous=1 auth-cookie-enabled=0\n")
        self._launch(["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--realtime=no",
                      "--high-priority=no", "--use-pid-file=no", "--disable-shm=yes",
                      "-F", self.folder / "server.pa"], lambda: self.tool("pactl", "info"))

    def add_sink(self, name, options="", description=None):
        """Returns the number of its module."""
        return self.tool("pactl", "load-module", "module-null-sink", f"sink_name={name} {options} "
                         "format=float32le rate=48000 norewinds=1 "
                         f"sink_properties=device.description={description or name}").strip()

    def play(self, stereo, sink="out", channel_map="front-left,front-right"):
        """Plays frames into the daemon and returns its output from before until well after."""
        channels = len(channel_map.split(","))
        played, recorded = self.folder / "played.f32", self.folder / "recorded.f32"
        stereo.astype(np.float32).tofile(played)
        raw = ["--raw", "--format=float32le", "--rate=48000"]
        with recorded.open("wb") as file:
            recorder = subprocess.Popen(["parec", "-d", f"{sink}.monitor", *raw,
                                         "--latency-msec=50",
                                         f"--channels={channels}", f"--channel-map={channel_map}"],
                                        env=self.env, stdout=file)
        try:
            wait_until(lambda: recorded.stat().st_size > 0, what="the recording")
            run("pacat", "-d", "in", *raw, "--channels=2", played, env=self.env)
            # Each dropout may add to the latency for good.
            enough = recorded.stat().st_size + 4 * channels * 48000
            wait_until(lambda: recorded.stat().st_size > enough, what="the recording")
        finally:
            recorder.terminate()
            recorder.wait()
        samples = np.fromfile(recorded, np.float32)
        return samples[:len(samples) // channels * channels].reshape(-1, channels)
