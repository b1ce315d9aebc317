// A proxy on loopback that makes the network to a Redis misbehave.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export interface Proxy {
  url: string;
  /** Silences the connections made so far, without closing them. */
  mute(): void;
  close(): void;
}

/** `delayLargeMs` holds up the first value of a megabyte or more on each connection. */
export async function openProxy(port: number, delayLargeMs: number = 0): Promise<Proxy> {
  const sockets: Socket[] = [];
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.setNoDelay().on('error', () => undefined));
    near.pipe(far).pipe(near);
    const holdUp = (chunk: Buffer): void => {
      if (!/\$\d{7,}\r\n/.test(chunk.toString('latin1'))) return;
      near.off('data', holdUp).unpipe(far);
      setTimeout(() => near.pipe(far), delayLargeMs);
    };
    if (delayLargeMs > 0) near.on('data', holdUp);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `redis://127.0.0.1:${(server.address() as AddressInfo).port}`,
    mute: () => sockets.forEach((socket) => socket.unpipe().resume()),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
