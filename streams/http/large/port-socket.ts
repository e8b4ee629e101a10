import { Duplex } from 'node:stream';
import type { MessagePort } from 'node:worker_threads';

/** Bytes, their end, or word that the last bytes have been read. */
type Packet = Uint8Array | 'end' | 'more';

/** A connection between two threads, over which Node's HTTP runs as it does over a socket. */
export function socketOn(port: MessagePort): Duplex {
  let [written, isOwed]: [(() => void) | undefined, boolean] = [undefined, false];
  const send = (packet: Packet): void => port.postMessage(packet);
  const socket = new Duplex({
    write(chunk: Buffer, _, done) {
      // A copy, since a small Buffer shares its memory with others.
      const bytes = new Uint8Array(chunk);
      written = done;
      port.postMessage(bytes, [bytes.buffer]);
    },
    final(done) {
      send('end');
      done();
    },
    read() {
      if (isOwed) send('more');
      isOwed = false;
    },
    destroy(error, done) {
      port.close();
      done(error);
    },
  });
  port.on('message', (packet: Packet) => {
    if (packet === 'more') written?.();
    else if (packet === 'end') socket.push(null);
    else if (socket.push(Buffer.from(packet.buffer))) send('more');
    else isOwed = true;
  });
  // What has come already is still read.
  port.on('close', () => (socket.readableLength > 0 ? socket.push(null) : socket.destroy()));
  return socket;
}
