/** The four bytes of an IPv4 address. Leading zeros are refused: some programs read them as octal. */
export function ipv4Bytes(text: string): number[] | undefined {
  const parts = text.split(".", 5);
  const isByte = (part: string): boolean => /^(?:0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256;
  return parts.length === 4 && parts.every(isByte) ? parts.map(Number) : undefined;
}

// The syntax of IP addresses.

function groupBytes(text: string, mayEndInIpv4: boolean): number[] | undefined {
  const bytes: number[] = [];
  const groups = text === "" ? [] : text.split(":", 9);
  for (const [index, group] of groups.entries()) {
    const word = Number.parseInt(group, 16);
    const isLast = mayEndInIpv4 && index === groups.length - 1;
    const more = /^[\da-f]{1,4}$/i.test(group) ? [word >> 8, word & 255] : isLast && ipv4Bytes(group);
    if (!more) return undefined;
    bytes.push(...more);
  }
  return bytes;
}

function ipv6Bytes(text: string): number[] | undefined {
  const [head = "", tail, surplus] = text.replace(/%[\w.-]{1,64}$/, "").split("::", 3);
  const first = groupBytes(head, tail === undefined);
  if (tail === undefined) return first?.length === 16 ? first : undefined;
  const last = groupBytes(tail, true);
  if (!first || !last || surplus !== undefined || first.length + last.length > 14) return undefined;
  return [...first, ...new Array<number>(16 - first.length - last.length).fill(0), ...last];
}

/** The 4 or 16 bytes of an IP address. */
export function ipBytes(text: string): number[] | undefined {
  return text.includes(":") ? ipv6Bytes(text) : ipv4Bytes(text);
}
