// Drives a daemon with the npm packages osc, oscquery and ws: node npm_clients.js SCENARIO PORT
import assert from "node:assert/strict";
import { on, once } from "node:events";

import osc from "osc";
import { DiscoveredService } from "oscquery";
import WebSocket from "ws";

const host = "127.0.0.1";
const port = Number(process.argv[3]);

async function next(events, matches) {
  for (;;) {
    const [event] = (await events.next()).value;
    if (matches(event)) return event;
  }
}

const at = (address) => (message) => message.address === address;

async function setAndQuery(link) {
  const messages = on(link, "message");
  link.open();
  await once(link, "ready");
  link.send({
    timeTag: osc.timeTag(60),
    packets: [
      { address: "/reverb/gain", args: [-6.84375] },
      { address: "/reverb/freeze", args: [true] },
    ],
  });
  link.send({ address: "/reverb/{gain,freeze}", args: [] });
  assert.deepEqual((await next(messages, at("/reverb/gain"))).args, [-6.84375]);
  assert.deepEqual((await next(messages, at("/reverb/freeze"))).args, [1]);
}

async function openWebSocket() {
  const socket = new WebSocket(`ws://${host}:${port}/`);
  const heard = [];
  socket.on("message", (data, isBinary) => {
    heard.push(isBinary ? osc.readPacket(data, {}) : JSON.parse(data));
    socket.emit("decoded", heard.at(-1));
  });
  const events = on(socket, "decoded");
  await once(socket, "open");
  const send = (address, ...args) => socket.send(osc.writePacket({ address, args }));
  const command = (COMMAND, DATA) => {
    socket.send(JSON.stringify({ COMMAND, DATA }));
    send("/ping");
    return next(events, at("/ping"));
  };
  return { socket, heard, send, command, next: (matches) => next(events, matches) };
}

const scenarios = {
  udp: () =>
    setAndQuery(
      new osc.UDPPort({ localAddress: host, localPort: 0, remoteAddress: host, remotePort: port }),
    ),

  tcp: () => setAndQuery(new osc.TCPSocketPort({ address: host, port })),

  async oscquery() {
    const service = new DiscoveredService(host, port);
    await service.update();
    assert.equal(service.hostInfo.oscPort, port);
    assert.equal(service.hostInfo.extensions.LISTEN, true);
    const gain = service.flat().find((method) => method.full_path === "/reverb/gain");
    const range = { min: -60, max: 12, vals: undefined };
    assert.deepEqual(gain.arguments, [{ type: "f", range, clipmode: "both", value: 0 }]);
    assert.equal(service.resolvePath("/reverb/ffm").getValue(0), "velvet");
  },

  async listen() {
    const [mover, watcher] = [await openWebSocket(), await openWebSocket()];
    await watcher.command("START_OSC_STREAMING", { LOCAL_SERVER_PORT: 1 });
    for (const client of [mover, watcher]) {
      await client.command("LISTEN", "/reverb/decay");
      await client.command("LISTEN", "/reverb/mute");
    }
    mover.send("/reverb/size", 9);
    mover.send("/reverb/decay", 7.5);
    assert.deepEqual((await watcher.next(at("/reverb/decay"))).args, [7.5]);
    watcher.send("/reverb/mute", true);
    assert.deepEqual((await mover.next(at("/reverb/mute"))).args, [true]);
    assert.ok(!mover.heard.some(at("/reverb/decay")));

    await watcher.command("IGNORE", "/reverb/decay");
    mover.send("/reverb/decay", 3);
    mover.send("/reverb/mute", false);
    await watcher.next(at("/reverb/mute"));
    assert.equal(watcher.heard.filter(at("/reverb/decay")).length, 1);
    assert.ok(!watcher.heard.some(at("/reverb/size")));

    mover.send("/reverb/save", "mine");
    const notice = await watcher.next((event) => event.COMMAND);
    assert.deepEqual(notice, { COMMAND: "PATH_CHANGED", DATA: "/reverb/preset" });
  },

  // As HOST_INFO tells an OSCQuery client to.
  async listenAndSetByUdp() {
    const [mover, other] = [await openWebSocket(), await openWebSocket()];
    await mover.command("LISTEN", "/reverb/decay");
    await mover.command("LISTEN", "/reverb/text/decay");
    const udp = new osc.UDPPort({ localAddress: host, localPort: 0 });
    udp.open();
    await once(udp, "ready");
    const sent = performance.now();
    udp.send({ address: "/reverb/decay", args: [7.5] }, host, port);
    await mover.next(at("/reverb/decay"));
    assert.ok(performance.now() - sent >= 300, "the value came back before the fader had rested");
    other.send("/reverb/decay", 3);
    await mover.next((message) => message.address === "/reverb/decay" && message.args[0] === 3);
    assert.ok(mover.heard.some(at("/reverb/text/decay")));
  },

  async limits() {
    const [large, deaf, other] = await Promise.all([1, 2, 3].map(openWebSocket));
    large.socket.send(Buffer.alloc(65537));
    assert.equal((await once(large.socket, "close"))[0], 1009);

    deaf.socket.pause();
    for (let count = 0; count < 3000; ++count) deaf.send("/help");
    do {
      await new Promise((resolve) => setTimeout(resolve, 20));
      other.send("/status/clients");
    } while ((await other.next(at("/status/clients"))).args[0] > 1);
  },
};

await scenarios[process.argv[2]]();
process.exit();
