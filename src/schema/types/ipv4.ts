/** The four bytes of an IPv4 address. Leading zeros are refused: some programs read them as octal. */
export function ipv4Bytes(text: string): number[] | undefined {
  const parts = text.split(".", 5);
  const isByte = (part: string): boolean => /^(?:0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256;
  return parts.length === 4 && parts.every(isByte) ? parts.map(Number) : undefined;
}
