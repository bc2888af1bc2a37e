"""Many clients at once on a daemon's loopback port, with queries, uploads and malformed packets.

Nothing that they send changes the sound.
"""

import random
import socket
import struct

from uploads import decaying_noise, post_header, post_request, recorded_preset, wav_file

HTTP_PATHS = ["/", "/?HOST_INFO", "/reverb/decay?VALUE", "/nothing", "/server/plots",
              "/server/audition", "/server/plots?reverb=nothing", "/server/page/main.js",
              "/server/preset", "/server/preset?name=plate", "/server/fit"]
PRESET = recorded_preset(frames=500)[0].encode()
# No preset is stored, since `hall` is a factory preset's name.
UPLOADS = [
    post_request("/server/fit", wav_file(decaying_noise(0.3, 24000, 1), 24000)),
    post_request("/server/fit", b"RIFF" + bytes(100)), post_header("/server/fit", 1 << 40),
    post_request("/server/preset?name=hall", PRESET), post_request("/server/audition", PRESET),
    post_request("/server/preset?name=damaged", PRESET[:-9]), post_header("/server/preset", 9),
]


def osc(address):
    return address + b"\0" * (4 - len(address) % 4) + b",\0\0\0"


OSC_PACKETS = [
    osc(b"/reverb/decay"), osc(b"/status"), osc(b"/reverb"), osc(b"/*/*"), osc(b"/nothing"),
    osc(b"/" + b"*a" * 100), osc(b"/{reverb,"), b"/reverb/decay\0\0\0,f\0\0",
    b"/reverb/decay\0\0\0,f\0\0" + struct.pack(">f", float("nan")),
    b"/reverb/decay\0\0\0,b\0\0\x7f\xff\xff\xff", b"/unterminated", b"#bundle\0" + b"\xff" * 12,
]
TEXT_LINES = [b"decay", b"status", b"/reverb", b"help", b"presets", b"decy 2", b"decay 900",
              b"decay 0,5", b'save "', b"\xff\xfe\x00\x01", b"x" * 5000]


def next_bytes(kind, dice):
    if dice.random() < 0.05:
        return b"\x01" + dice.randbytes(dice.randrange(200)).translate(None, b"\n;\r")
    if kind == "http" and dice.random() < 0.2:
        return dice.choice(UPLOADS)
    packet = dice.choice(OSC_PACKETS)
    return {
        "udp": packet,
        "prefixed": struct.pack(">I", len(packet)) + packet,
        "slip": b"\xc0" + packet.replace(b"\xc0", b"\xdb\xdc") + b"\xc0",
        "text": dice.choice(TEXT_LINES) + b"\n",
        "http": f"GET {dice.choice(HTTP_PATHS)} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode(),
    }[kind]


def connect(kind, port):
    client = socket.socket(type=socket.SOCK_DGRAM if kind == "udp" else socket.SOCK_STREAM)
    client.setblocking(False)
    client.connect_ex(("127.0.0.1", port))
    return client


def flood(port, count, go_on, seed=1):
    """Keeps `count` clients busy while `go_on()`, and returns how many bytes came back."""
    dice = random.Random(seed)
    kinds = [("udp", "prefixed", "slip", "text", "http")[number % 5] for number in range(count)]
    clients = [connect(kind, port) for kind in kinds]
    received = 0
    while go_on():
        for number, kind in enumerate(kinds):
            try:
                clients[number].send(next_bytes(kind, dice))
                reply = clients[number].recv(1 << 16)
            except BlockingIOError:
                continue
            except ConnectionError:
                reply = b""
            received += len(reply)
            if not reply:  # the daemon hangs up on a broken stream
                clients[number].close()
                clients[number] = connect(kind, port)
    for client in clients:
        client.close()
    return received
