import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";

const digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
const lengths = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/** The body of a git patch for a file that git takes for binary, as it does UTF-16. */
export function renderBinaryPatch(before: Buffer | undefined, after: Buffer | undefined): string {
  return `index ${blobId(before)}..${blobId(after)}\nGIT binary patch\n${literal(after)}${literal(before)}`;
}

function blobId(bytes: Buffer | undefined): string {
  if (bytes === undefined) return "0".repeat(40);
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

function literal(bytes: Buffer = Buffer.alloc(0)): string {
  const packed = deflateSync(bytes);
  let text = `literal ${bytes.length}\n`;
  for (let at = 0; at < packed.length; at += lengths.length) {
    const line = packed.subarray(at, at + lengths.length);
    text += `${lengths.charAt(line.length - 1)}${base85(line)}\n`;
  }
  return `${text}\n`;
}

function base85(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let text = "";
  for (let at = 0; at < padded.length; at += 4) {
    const word = padded.readUInt32BE(at);
    for (let power = 4; power >= 0; power--) text += digits.charAt(Math.floor(word / 85 ** power) % 85);
  }
  return text;
}
