// Runs the built daemon on its own clock and a free port, and talks to it through netcat.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

import { patience } from "./browser.js";

const program = join(process.env.FFDN_BUILD_DIR ?? "build", "bin", "ffdnd");

/** Waits until `read` gives the expected value, or one that a function accepts. */
export async function eventually(read, expected) {
  const accepts =
    typeof expected === "function" ? expected : (value) => isDeepStrictEqual(value, expected);
  for (const deadline = Date.now() + patience; ; await pause(20)) {
    const value = await read();
    if (accepts(value)) return value;
    assert.ok(Date.now() < deadline, `waited for ${expected}, but it is still ${value}`);
  }
}

/** Gives a server that listens on this port, or nothing if it is taken. */
async function listen(port) {
  const server = createServer().listen(port, "127.0.0.1").unref();
  try {
    await once(server, "listening");
    return server;
  } catch (error) {
    if (error.code !== "EADDRINUSE") throw error;
  }
}

/**
 * A port that stays free while its daemon restarts. It lies below those that the kernel hands out.
 * Whoever holds the port after it may use it, and we hold that until this process ends.
 */
async function sparePort() {
  for (let port = 21000; ; port += 2) {
    const trial = (await listen(port + 1)) && (await listen(port));
    if (!trial) continue;
    await once(trial.close(), "close");
    return port;
  }
}

export class Daemon {
  folder = mkdtempSync(join(tmpdir(), "ffdnd-page-"));
  port = 0;

  get url() {
    return `http://127.0.0.1:${this.port}/`;
  }

  configure(text) {
    writeFileSync(join(this.folder, "ffdnd.yaml"), text);
  }

  /** A second start takes the same port. */
  async start(...flags) {
    this.port ||= await sparePort();
    this.log = "";
    this.process = spawn(
      program,
      [
        "--audio",
        "clock",
        "--port",
        this.port,
        "--state-dir",
        this.folder,
        "--config",
        join(this.folder, "ffdnd.yaml"),
        ...flags,
      ],
      { stdio: ["ignore", "ignore", "pipe"] },
    );
    this.ended = once(this.process, "close");
    this.process.stderr.on("data", (bytes) => (this.log += bytes));
    await eventually(
      () => this.log,
      (log) => log.includes("listening on"),
    );
  }

  async stop() {
    this.process.kill("SIGCONT");
    this.process.kill("SIGTERM");
    assert.deepEqual(await this.ended, [0, null], this.log);
    assert.doesNotMatch(this.log, /Sanitizer|runtime error:/);
  }

  async remove() {
    await this.stop().finally(() => rmSync(this.folder, { recursive: true }));
  }

  reply(command) {
    const reply = execFileSync("nc", ["-N", "127.0.0.1", this.port], {
      input: `${command}\n`,
      encoding: "utf8",
    });
    assert.doesNotMatch(reply, /^ERR/m);
    return reply;
  }

  /** Returns the first value in the reply, if there is one. */
  netcat(command) {
    return /^\S+ (.*)$/m.exec(this.reply(command))?.[1];
  }
}
