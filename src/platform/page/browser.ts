import type { System } from './system';

const DOWNLOAD_START_MS = 60000;

function follow(link: Partial<HTMLAnchorElement>): void {
  const anchor = document.body.appendChild(Object.assign(document.createElement('a'), link));
  anchor.click();
  anchor.remove();
}

export function browserSystem(): System {
  return {
    name: 'browser',
    setAlarm: () => Promise.resolve(),
    openLink: (href) => Promise.resolve(follow({ href, target: '_blank', rel: 'noopener noreferrer' })),
    files: {
      save(name, content) {
        const href = URL.createObjectURL(content);
        follow({ href, download: name });
        setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START_MS);
        return Promise.resolve(name);
      },
      // Stays pending if the picker is cancelled, which is right: there is then nothing to say.
      find: () =>
        new Promise((resolve) => {
          const input = Object.assign(document.createElement('input'), { type: 'file', accept: '.json' });
          input.onchange = () => resolve(Array.from(input.files ?? []));
          input.click();
        }),
    },
  };
}
