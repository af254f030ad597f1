import {
  Uint8ArrayReader,
  Uint8ArrayWriter,
  ZipWriter,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { asBytes, type Bytes } from '../bytes';

export async function writeArchive(files: Iterable<[string, Bytes]>, time: Date): Promise<Bytes> {
  const zip = new ZipWriter(new Uint8ArrayWriter(), {
    useWebWorkers: false,
    lastModDate: time,
    dataDescriptor: false,
  });
  for (const [path, content] of files) await zip.add(path, new Uint8ArrayReader(content));
  return asBytes(await zip.close());
}
