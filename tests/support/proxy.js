import { request as ask } from 'node:http';

/** Answers a request with what `address` answers, as a reverse proxy does. Hangs up if that fails. */
export function relay(request, response, address) {
  const onward = ask(address, { method: request.method, headers: request.headers }, (reply) =>
    reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
  );
  request.pipe(onward.on('error', () => response.destroy()));
}
