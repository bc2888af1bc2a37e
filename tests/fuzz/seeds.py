"""Well-formed inputs for each fuzzer to start from."""

import base64
import io
import struct
from pathlib import Path

import numpy as np
import soundfile

CONFIG = Path(__file__).resolve().parents[2] / "config"
SHOW = (CONFIG.parent / "tests/fixtures/format-3/show.yaml").read_text()


def padded(text):
    return text + b"\0" * (4 - len(text) % 4)


def message(address, tags=b"", data=b""):
    return padded(address) + padded(b"," + tags) + data


def prefixed(packet):
    return struct.pack(">I", len(packet)) + packet


def bundle(*packets):
    return b"#bundle\0" + struct.pack(">Q", 1) + b"".join(map(prefixed, packets))


MESSAGES = [
    message(b"/reverb/decay", b"f", struct.pack(">f", 2.5)),
    message(b"/drums/norm/size", b"d", struct.pack(">d", 0.5)),
    message(b"/reverb/density", b"s", padded(b"0.1")),
    message(b"/reverb/lines", b"h", struct.pack(">q", 8)),
    message(b"/reverb/decay_bands", b"i" * 10, struct.pack(">i", 2) * 10),
    message(b"/{reverb,drums}/m?[a-t]*", b"T"),
    message(b"/reverb/save", b"s", padded("Große Halle".encode())),
    message(b"/other", b"b[Nc]tmrIS", prefixed(b"blob") + bytes(20) + padded(b"symbol")),
    message(b"/scenes/save", b"fi", struct.pack(">fi", 12.5, 3)), message(b"/scenes/previous"),
    message(b"/status"), message(b"/reverb/impulse"), padded(b"/sync"),
]

NETWORK = b"""sample_rate: 48000
delays: [3, 5]
input_gains: [[1], [0.5]]
output_gains: [[1, -1]]
direct_gains: [[0]]
feedback:
  - delay: [2, 0]
  - matrix: &mix [[0.6, 0.8], [0.8, -0.6]]
  - gain: [0.9, 0.9]
  - elemental: [0.6, 0.8]
  - allpass: {delays: [1, 2], gains: [0.5, 0.5]}
  - fir: [*mix, [[0, 0.1], [0.1, 0]]]
"""

CONFIGURATION = """audio: {api: jack, name: "hall", sample_rate: 44100, connect: no}
control: {bind: "::", allow: [10.0.0.0/8, "fe80::/10"], feedback: ["[::1]:9000"], token: x}
midi: {connect: [nano], map: [{cc: 1, to: decay, mode: relative, encoding: offset, range: [1, 2]}]}
reverbs:
  reverb: &first {inputs: [1], outputs: [1, 2], preset: hall, predelay: 40ms, density: 0.1}
  drums: {<<: *first, decay_bands: [1, 1, 1, 2, 2, 1, 1, 1, 1, 0.5], mute: on}
  space:
    limits: {gain: [-60, -12 dB], mix: 1, bypass: off, ffm: [scalar, velvet], lines: [4, 16],
             gate: [100, 500], density: [0.2, 0.5], spread: [1, 50], level_bands: [-6, 3]}
"""

STATE = b"""format: 1
reverbs:
  reverb:
    preset: hall
    decay: 3
    midi: [{program: 1, channel: 2, to: /reverb/preset, value: hall}]
    configured: {preset: hall, size: 20}
"""


def recorded_preset(channels, frames):
    samples = base64.b64encode(bytes(n * 37 % 256 for n in range(2 * frames))).decode()
    return ('format: 2\ndescription: "Große Halle"\ngroup: Fitted\nearly_type: recorded\n'
            "recorded_reflections:\n" + f'  - "{samples}"\n' * channels)


def sound(container, subtype, channels=2):
    file = io.BytesIO()
    samples = np.sin(np.arange(200 * channels)).reshape(-1, channels) / 2
    soundfile.write(file, samples, 48000, subtype, format=container)
    return file.getvalue()


def post(header, body=b"hello"):
    return b"POST /server/upload" + header + b"\r\n\r\n" + body


# The first byte of the fuzzer's input sets the size of the pieces.
REQUESTS = [
    post(b" HTTP/1.1\r\nContent-Length: 5"), post(b"?busy HTTP/1.0\r\nContent-Length: 5"),
    post(b"?name=a%20b HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 1000", bytes(1000)),
    post(b" HTTP/1.1\r\nContent-Length: 1001", bytes(1001)),
    post(b" HTTP/1.1\r\nContent-Length: 9"),
    post(b" HTTP/1.1\r\nTransfer-Encoding: chunked", b"5\r\nhello\r\n0\r\n\r\n"),
    post(b" HTTP/1.1\r\nHost: localhost\r\nOrigin: http://localhost\r\nContent-Length: 0"),
    post(b" HTTP/1.1\r\nOrigin: https://a.local:8443\r\nUpgrade: h2c\r\nContent-Length: 0\r\n"
         b'Forwarded: for="[::1]";host="a.local:8443", for=_b\r\nX-Forwarded-Host: [::1]:443, b'),
    b"GET /?token=sesame HTTP/1.1\r\nHost: proxy.example\r\nOrigin: https://proxy.example\r\n"
    b"Via: 1.1 a\r\nAuthorization: Bearer sesame\r\n\r\n",
    b"GET /reverb/mix?VALUE HTTP/1.1\r\n\r\n" + post(b" HTTP/1.1\r\nContent-Length: 2"),
]

SEEDS = {
    "osc": [*MESSAGES, bundle(*MESSAGES[:3]), bundle(MESSAGES[0], bundle(MESSAGES[5]))],
    "framing": [prefixed(MESSAGES[0]) + prefixed(MESSAGES[1]), MESSAGES[0] + b"\xc0",
                b"\xc0/a\xdb\xdc\xdb\xdd\xc0", b"GET /?HOST_INFO HTTP/1.1\r\n", b"decay 2\n",
                b"\x16\x03\x01"],
    "text": [b'scenes save 1; gain -9; scenes/save "Act 2" 3 s; scene 1 2; scenes next; undo\n'
             b'scenes move 1 2; scenes time 1 4; scenes rename 1 b; scenes delete b; scenes\n'
             b'/*/fade/gain -6 1; status/scene_edited; panic\n',
             b"ffm dense\ndecay 3.5 s\r\ndecy 2;predelay 40ms", b"# note\n/drums/norm/mix 0.5\n",
             b'save "a \\"b\\""\npreset a\\ b\n', b"decay_bands 1 1 1 1 2 1 1 1 1 1\nfreeze on\n",
             b"help decay\nstatus\n/reverb\npresets\nsync\n", b"density 0,5\n/*/text/size\n"],
    "pattern": [b"/*/d?c*y\n/reverb/decay", b"/{drums,reverb}/[!a-l]ix\n/drums/mix",
                b"*a*a*a*b\naaaaaaaaaa", b"/status/*/level_{in,out}\n/status/reverb/level_in"],
    "http": [piece + request for request in REQUESTS for piece in (b"\x03", b"\xff")],
    "sound": [sound("WAV", "PCM_16"), sound("WAV", "FLOAT", 1), sound("WAVEX", "PCM_24", 4),
              sound("WAV", "IMA_ADPCM"), sound("RF64", "PCM_16"), sound("W64", "PCM_16"),
              sound("AIFF", "PCM_24", 4), sound("CAF", "PCM_16", 4), sound("FLAC", "PCM_16", 4),
              sound("OGG", "VORBIS"), sound("OGG", "OPUS"), sound("MP3", "MPEG_LAYER_III"),
              sound("WAV", "PCM_16") + b"LIST", sound("CAF", "PCM_16")[:4086],
              b"ID3\x04\0\0\0\0\0\x02\0\0" + sound("FLAC", "PCM_24", 1)],
    "preset": [recorded_preset(1, 1).encode(), recorded_preset(2, 300).encode("utf-16"),
               recorded_preset(4, 48).replace("\n", "\r\n").encode("utf-8-sig")],
    "show": [SHOW.encode(), SHOW.replace("\n", "\r\n").encode("utf-16"),
             b"{kind: show, reverbs: &all {a: {density: 0.1}}, scenes: [{name: 1, reverbs: *all}], "
             b"presets: [{name: hall}], recordings: [], scenes_passed: 1, end: true}"],
    "midi": [bytes.fromhex(text) for text in (
        "b0 01 7f 02 10 22 05 03 41 04 3f 05 20 06 7f 07 00", "90 01 40 f8 01 00 80 02 00 c0 01",
        "f0 7e 01 f7 e0 00 40 b1 08 64 28 01 fe 08 10 91 02 7f")],
    "yaml": [NETWORK, STATE, CONFIGURATION.encode(), CONFIGURATION.encode("utf-16"),
             *(file.read_bytes() for file in sorted(CONFIG.rglob("*.yaml")))],
}
