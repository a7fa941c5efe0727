// Ports on loopback that are not handed out twice: a page on a reused port would find an earlier test's storage.
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

// Below the range from which the system gives ports to connections, so that none is taken before it is used.
let next = randomInt(15_000, 30_000);

/** Resolves to the port on which `server` then listens. */
export async function listen(server) {
  for (;;) {
    try {
      await once(server.listen(next++, '127.0.0.1'), 'listening');
      return server.address().port;
    } catch (error) {
      if (error.code !== 'EADDRINUSE') throw error;
    }
  }
}

export async function freePort() {
  const probe = createServer();
  const port = await listen(probe);
  await once(probe.close(), 'close');
  return port;
}
