import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { listen } from './sandbox.ts';

// Stand-ins for proxies. Whatever host they are asked for, they connect to that port on loopback.

function join(client, port, greeting) {
  const host = net.connect(port, '127.0.0.1', () => {
    client.write(greeting);
    host.pipe(client).pipe(host);
  });
  host.on('error', () => client.destroy());
  client.on('close', () => host.destroy());
}

/** `answer` is what it says to every CONNECT, in place of connecting. `asked` lists the targets that it let through. */
export async function httpProxy({ login, tls, answer } = {}) {
  const asked = [];
  const isAllowed = ({ headers }) =>
    headers['proxy-authorization'] === (login && `Basic ${Buffer.from(login).toString('base64')}`);
  const server = tls ? https.createServer(tls) : http.createServer();
  server.on('request', (request, response) => {
    if (!isAllowed(request)) return response.writeHead(407).end();
    const { host, port, pathname } = new URL(request.url);
    const { 'proxy-authorization': _, ...headers } = request.headers;
    asked.push(host);
    http.get({ host: '127.0.0.1', port, path: pathname, headers, agent: false }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
  });
  server.on('connect', (request, client) => {
    if (answer !== undefined) return client.write(answer);
    if (!isAllowed(request)) return client.end('HTTP/1.1 407 Who are you\r\n\r\n');
    asked.push(request.url);
    join(client, request.url.split(':').pop(), 'HTTP/1.0 200 Connection established\r\n\r\n');
  });
  return { asked, scheme: tls ? 'https' : 'http', address: await listen(server) };
}

/** `answer` is the reply code for every request, in place of connecting. */
export async function socksProxy({ login, answer } = {}) {
  const asked = [];
  const reply = (code) => Buffer.of(5, code, 0, 1, 0, 0, 0, 0, 0, 0);
  async function serve(client) {
    const read = async () => (await once(client, 'data'))[0];
    const method = login ? 2 : 0;
    if (!(await read()).subarray(2).includes(method)) return client.end(Buffer.of(5, 0xff));
    client.write(Buffer.of(5, method));
    if (login) {
      const given = await read();
      const nameEnd = 2 + given[1];
      if (`${given.subarray(2, nameEnd)}:${given.subarray(nameEnd + 1)}` !== login) return client.end(Buffer.of(1, 1));
      client.write(Buffer.of(1, 0));
    }
    const request = await read();
    if (answer !== undefined) return client.write(reply(answer));
    const port = request.readUInt16BE(request.length - 2);
    asked.push(`${request[3] === 3 ? request.subarray(5, -2) : request.subarray(4, -2).join('.')}:${port}`);
    join(client, port, reply(0));
  }
  const server = net.createServer((client) => serve(client).catch(() => {}));
  return { asked, scheme: 'socks5', address: await listen(server) };
}
