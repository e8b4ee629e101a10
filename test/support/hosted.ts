// From the build, as an executor's jobs are.
import { RoundMachine } from '../../dist/src/problems/round-machine.js';
import { Tally } from '../../dist/src/shop/intake/tally.js';
import { ShopMachine } from '../../dist/src/shop/machine/shop-machine.js';
import { Market } from '../../dist/streams/host/market.js';
import { IN_SERVICE, policiesIn } from '../../dist/streams/host/policies.js';

/** A market as a service holds it, of a problem or a tally. It keeps all that it says and records. */
export function hosted(origin, executor) {
  const [said, records] = [[], []];
  const tally = origin.kind === 'shop' ? new Tally(origin) : origin;
  const machine =
    tally instanceof Tally
      ? new ShopMachine(tally, IN_SERVICE)
      : new RoundMachine(origin, { history: [] }, IN_SERVICE);
  const store = { commit: (turn) => void records.push(...turn.records) };
  const market = new Market({ machine, store }, policiesIn(executor), {
    say: (message) => said.push(message),
    fail: (error) => said.push(error),
  });
  const send = (request) => new Promise((resolve) => market.send([request], resolve));
  return { market, said, records, send, input: (message) => send({ type: 'input', message }) };
}

export function started(origin, executor) {
  const held = hosted(origin, executor);
  held.market.start();
  return held;
}
