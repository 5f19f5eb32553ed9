import { asError, settled, type DeviceStorage } from '../kaios';
import type { Files, FileTrouble } from './system';

const FOLDER = 'kaipush';

function troubleFrom({ name }: Error): FileTrouble {
  if (name === 'no-card') return name;
  if (/Security|NotAllowed|Permission/i.test(name)) return 'card-refused';
  return /Space|Quota/i.test(name) ? 'card-full' : 'card-failed';
}

/** The SD card through Device Storage, which differs between versions only in how it is found and listed. */
export function cardFiles<Listing>(
  findCard: () => DeviceStorage<Listing> | null | undefined,
  collect: (listing: Listing) => Promise<File[]>,
): Files {
  async function withCard<T>(use: (card: DeviceStorage<Listing>) => Promise<T>): Promise<T> {
    try {
      const card = findCard();
      if (!card || (await settled(card.available())) !== 'available') throw asError({ name: 'no-card' });
      return await use(card);
    } catch (error) {
      throw asError({ name: troubleFrom(error as Error) });
    }
  }
  return {
    save(name, content) {
      const path = `${FOLDER}/${name}`;
      return withCard((card) => settled(card.addNamed(content, path))).then(() => path);
    },
    find: () =>
      withCard((card) =>
        collect(card.enumerate(FOLDER)).catch((error: Error) => {
          // Reported for a folder that does not exist yet.
          if (/NotFound|TypeMismatch/.test(error.name)) return [];
          throw error;
        }),
      ),
  };
}
