// Ports on loopback that are not handed out twice: a page on a reused port would find an earlier test's storage.
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

// Below the range from which the system gives ports to connections, so that none is taken before it is used.
let next = randomInt(15_000, 30_000);

export async function freePort() {
  for (;;) {
    const port = next++;
    const probe = createServer().listen(port, '127.0.0.1');
    try {
      await once(probe, 'listening');
      await once(probe.close(), 'close');
      return port;
    } catch (error) {
      if (error.code !== 'EADDRINUSE') throw error;
    }
  }
}
