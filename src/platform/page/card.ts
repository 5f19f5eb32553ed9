import { asError, settled, type DeviceStorage } from '../kaios';
import type { Files, FileTrouble } from './system';

const FOLDER = 'kaipush';

function troubleFrom({ name }: Error): FileTrouble {
  if (name === 'no-card' || name === 'card-full') return name;
  return /Security|NotAllowed|Permission/i.test(name) ? 'card-refused' : 'card-failed';
}

/** The SD card through Device Storage, which differs between versions only in how it is found and listed. */
export function cardFiles<Listing>(
  findCard: () => DeviceStorage<Listing> | null | undefined,
  collect: (listing: Listing) => Promise<File[]>,
): Files {
  function withCard<T>(use: (card: DeviceStorage<Listing>) => Promise<T>): Promise<T> {
    const noCard = asError({ name: 'no-card' });
    return Promise.resolve()
      .then(findCard)
      .then((card) => {
        if (!card) throw noCard;
        return settled(card.available()).then((state) =>
          state === 'available' ? use(card) : Promise.reject(noCard),
        );
      })
      .catch((error: Error) => Promise.reject(asError({ name: troubleFrom(error) })));
  }
  return {
    save(name, content) {
      const path = `${FOLDER}/${name}`;
      // A full card fails with no telling name, and could be left with a file cut short.
      return withCard((card) =>
        settled(card.freeSpace()).then((free) =>
          free < content.size
            ? Promise.reject(asError({ name: 'card-full' }))
            : settled(card.addNamed(content, path)),
        ),
      ).then(() => path);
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
