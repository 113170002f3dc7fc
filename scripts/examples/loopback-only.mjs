// Loaded ahead of each tool, so that its `fetch` reaches only this machine. The check for a newer version
// in `next dev` has no switch.
const { fetch } = globalThis;

globalThis.fetch = async (input, options) => {
  const { hostname } = new URL(input.url ?? input);
  if (!["", "localhost", "127.0.0.1"].includes(hostname)) throw new TypeError(`${hostname} is not local`);
  return fetch(input, options);
};
