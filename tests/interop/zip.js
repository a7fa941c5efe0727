// Writes ZIP archives, including ones that Sentry's tools would not.
import { crc32, deflateRawSync } from 'node:zlib';

/** Little-endian fields, each as `[bytes, value]`. */
function fields(...all) {
  const field = ([bytes, value]) => Buffer.from(new BigUint64Array([BigInt(value)]).buffer, 0, bytes);
  return Buffer.concat(all.map(field));
}

/** `files` maps names to contents. */
export function zip(files) {
  const [entries, index] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, content] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(content, { level: 1 });
    const sizes = fields([4, crc32(content)], [4, packed.length], [4, content.length], [2, name.length], [2, 0]);
    const about = Buffer.concat([fields([2, 20], [2, 0], [2, 8], [2, 0], [2, 0x21]), sizes]);
    entries.push(Buffer.concat([fields([4, 0x04034b50]), about, name, packed]));
    index.push(Buffer.concat([fields([4, 0x02014b50], [2, 20]), about, fields([6, 0], [4, 0], [4, offset]), name]));
    offset += entries.at(-1).length;
  }
  const directory = Buffer.concat(index);
  const counts = fields([2, index.length], [2, index.length], [4, directory.length], [4, offset], [2, 0]);
  return Buffer.concat([...entries, directory, fields([4, 0x06054b50], [4, 0]), counts]);
}
