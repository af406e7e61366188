import { generateKeyPairSync, sign } from 'node:crypto';

function der(tag, ...content) {
  const body = Buffer.concat(content.map((part) => Buffer.from(part)));
  const length =
    body.length < 128
      ? [body.length]
      : body.length < 256
        ? [0x81, body.length]
        : [0x82, body.length >> 8, body.length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const sequence = (...content) => der(0x30, ...content);
const oid = (hex) => der(6, Buffer.from(hex, 'hex'));

/** A fresh key and a self-signed certificate for 127.0.0.1, so that no key has to be checked in. */
export function selfSigned() {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const ed25519 = sequence(oid('2b6570'));
  const name = sequence(der(0x31, sequence(oid('550403'), der(12, 'loopback'))));
  const validity = sequence(der(0x17, '200101000000Z'), der(0x18, '29990101000000Z'));
  const forLoopback = der(0xa3, sequence(sequence(oid('551d11'), der(4, sequence(der(0x87, [127, 0, 0, 1]))))));
  const content = sequence(
    der(0xa0, der(2, [2])),
    der(2, [1]),
    ed25519,
    name,
    validity,
    name,
    publicKey.export({ type: 'spki', format: 'der' }),
    forLoopback,
  );
  const certificate = sequence(content, ed25519, der(3, [0], sign(null, content, privateKey)));
  const cert = `-----BEGIN CERTIFICATE-----\n${certificate.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END CERTIFICATE-----\n`;
  return { cert, key: privateKey.export({ type: 'pkcs8', format: 'pem' }) };
}
