// The simplest possible upload server, as a baseline. It hashes and writes each body, checks
// nothing, and flushes to the disk only for paths under `/flush/`.
import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';

createServer((request, response) => {
  const flush = request.url?.startsWith('/flush/');
  const hash = createHash('sha256');
  request
    .on('data', (chunk: Buffer) => hash.update(chunk))
    .pipe(createWriteStream(join(process.env.FOLDER ?? '', randomUUID()), { flush }))
    .on('close', () => response.end(hash.digest('hex')));
}).listen(Number(process.env.PORT), '127.0.0.1', () => console.log('ready'));
