"""OSC, written apart from the daemon's codec, and clients that speak it."""

import socket
import struct
import time

from harness import PATIENCE


def padded(text):
    data = text.encode()
    return data + bytes(4 - len(data) % 4)


def encode(address, *arguments):
    tags = "".join({float: "f", int: "i", str: "s"}[type(value)] for value in arguments)
    return padded(address) + padded("," + tags) + b"".join(
        padded(value) if tag == "s" else struct.pack(">" + tag, value)
        for tag, value in zip(tags, arguments))


def decode(packet):
    """Yields (address, arguments) for each message."""
    def take(size):
        nonlocal packet
        taken, packet = packet[:size], packet[size:]
        return taken

    def take_text():
        return take(packet.index(0) // 4 * 4 + 4).rstrip(b"\0").decode()

    def take_number(tag):
        layout = struct.Struct({"i": ">i", "f": ">f", "h": ">q"}[tag])
        return layout.unpack(take(layout.size))[0]

    address = take_text()
    if address != "#bundle":
        yield address, [take_text() if tag == "s" else take_number(tag) for tag in take_text()[1:]]
        return
    take(8)
    while packet:
        yield from decode(take(take_number("i")))


def prefixed(packet):
    return struct.pack(">I", len(packet)) + packet


def slip(packet):
    return b"\xc0" + packet.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


def bundle(*packets):
    """With a time tag far in the future, which the daemon is to ignore."""
    return b"#bundle\0" + b"\xff" * 8 + b"".join(map(prefixed, packets))


class OscClient:
    """Speaks "udp", or "prefixed", "slip" or "unframed" over TCP."""

    def __init__(self, port, framing="udp", host="127.0.0.1", source=None):
        self.framing = framing
        self.socket = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET,
                                    socket.SOCK_DGRAM if framing == "udp" else socket.SOCK_STREAM)
        self.socket.settimeout(PATIENCE)
        if source:
            self.socket.bind((source, 0))
        self.socket.connect((host, port))
        self._stream = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stream.close()
        self.socket.close()

    def framed(self, packet):
        return {"prefixed": prefixed, "slip": slip}.get(self.framing, bytes)(packet)

    def send_packet(self, packet):
        self.socket.sendall(self.framed(packet))

    def send(self, address, *arguments):
        self.send_packet(encode(address, *arguments))

    def _take(self, size):
        if len(data := self._stream.read(size)) < size:
            raise ConnectionError("the daemon closed the connection")
        return data

    def _take_text(self):
        text = self._take(4)
        while text[-1]:
            text += self._take(4)
        return text

    def _take_unframed(self):
        address, tags = self._take_text(), self._take_text()
        return address + tags + b"".join(
            self._take_text() if tag == "s" else self._take(8 if tag == "h" else 4)
            for tag in tags.rstrip(b"\0").decode()[1:])

    def receive(self):
        """Returns the next (address, arguments)."""
        if self.framing == "udp":
            packet = self.socket.recv(65536)
            assert len(packet) <= 1400
        elif self.framing == "unframed":
            packet = self._take_unframed()
        elif self.framing == "prefixed":
            packet = self._take(int.from_bytes(self._take(4), "big"))
        else:
            assert self._take(1) == b"\xc0"
            packet = b"".join(iter(lambda: self._take(1), b"\xc0"))
            packet = packet.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
        (message,) = decode(packet)
        return message

    def until(self, address, *arguments):
        """Returns all that comes up to and including that message."""
        deadline = time.monotonic() + PATIENCE
        heard = [self.receive()]
        while heard[-1][0] != address or (arguments and heard[-1][1] != list(arguments)):
            assert time.monotonic() < deadline, f"never heard {address} {arguments}"
            heard.append(self.receive())
        return heard

    def catch_up(self):
        """Returns all that the daemon has sent in answer to what came before."""
        self.send("/ping")
        return self.until("/ping")[:-1]

    def ask(self, address, *arguments):
        self.send(address, *arguments)
        return self.catch_up()
