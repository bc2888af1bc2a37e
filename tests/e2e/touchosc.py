"""Reads a .tosc file into controls, and plays the part of the app on a UDP socket."""

import socket
import zlib
from xml.etree import ElementTree

from osc import decode, encode


def read_document(file):
    return ElementTree.fromstring(zlib.decompress(file.read_bytes()))


class Control:
    def __init__(self, node):
        self.type = node.get("type")
        self.properties = {entry.findtext("key"): entry for entry in node.find("properties")}
        self.values = {entry.findtext("key"): entry.findtext("default")
                       for entry in node.find("values")}
        self.children = [Control(child) for child in node.iterfind("children/node")]
        self.frame = [int(side.text) for side in self.properties["frame"].find("value")]
        self.message = node.find("messages/osc")
        self.address = node.findtext("messages/osc/path/partial/value")
        self.argument = node.find("messages/osc/arguments/partial")
        self.sends = node.findtext("messages/osc/send") == "1"
        self.receives = node.findtext("messages/osc/receive") == "1"

    def __getitem__(self, key):
        return self.properties[key].findtext("value")

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()

    def scaled(self, position):
        low, high = (float(self.argument.findtext(end)) for end in ("scaleMin", "scaleMax"))
        return low + position * (high - low)

    def arguments_sent(self):
        """All that it can send; for a fader, its ends and some places between."""
        convert = {"FLOAT": float, "INTEGER": int, "STRING": str}[
            self.argument.findtext("conversion")]
        if self.argument.findtext("type") == "CONSTANT":
            return [convert(self.argument.findtext("value"))]
        if self.type == "RADIO":
            return [convert(step) for step in range(int(self["steps"]))]
        if self.message.findtext("triggers/trigger/condition") == "RISE":
            return [convert(1)]
        return [convert(self.scaled(x))
                for x in ((1, 0, 0.37, 0.5) if self.type == "FADER" else (1, 0))]


class Tablet:
    """Sends from one port and listens on another, as the app may."""

    def __init__(self, daemon_port):
        self.sender, self.listener = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
        self.sender.connect(("127.0.0.1", daemon_port))
        self.listener.bind(("127.0.0.1", 0))
        # The snapshot of two reverbs overflows the default buffer unless it is read as it comes.
        self.listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        self.port = self.listener.getsockname()[1]
        self._heard = {}

    def close(self):
        self.sender.close()
        self.listener.close()

    def send(self, address, *arguments):
        self.heard()  # makes room for the feedback
        self.sender.send(encode(address, *arguments))

    def heard(self):
        """The newest arguments at each address, on either port."""
        for port in (self.sender, self.listener):
            try:
                while True:
                    self._heard.update(decode(port.recv(65536, socket.MSG_DONTWAIT)))
            except BlockingIOError:
                pass
        return self._heard
