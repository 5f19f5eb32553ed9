import { fill, PHRASES, type Phrases } from '../message/phrases';
import { loadJson } from '../platform/page/request';
import { optional } from '../platform/waiting';
import english from './locales/en.json';

/** Each in its own language, so that it can be found from any other. */
export const LANGUAGES: Record<string, string> = {
  en: 'English',
  fr: 'Français',
  es: 'Español',
  sw: 'Kiswahili',
  ar: 'العربية',
};

const WORDS = { ...PHRASES, ...english };

export type Word = keyof typeof WORDS;
export type Translate = (word: Word, values?: Record<string, string | number>) => string;

export interface Language {
  code: string;
  dir: 'ltr' | 'rtl';
  t: Translate;
}

function languageOf(code: string, words: Partial<typeof WORDS>): Language {
  return {
    code,
    dir: code === 'ar' ? 'rtl' : 'ltr',
    t: (word, values) => fill(words[word] ?? WORDS[word], values),
  };
}

export const ENGLISH = languageOf('en', WORDS);

/** The owner's choice, or else the phone's language, or else English. */
export function languageFor(chosen: string): string {
  const code = (chosen || navigator.language || '').toLowerCase().replace(/[-_].*/, '');
  return code in LANGUAGES ? code : 'en';
}

export async function loadLanguage(code: string): Promise<Language> {
  const words = code !== 'en' && (await optional(() => loadJson(`locales/${code}.json`)));
  return words ? languageOf(code, words) : ENGLISH;
}

export function phrasesOf({ t }: Language): Phrases {
  const phrases = { ...PHRASES };
  (Object.keys(phrases) as (keyof Phrases)[]).forEach((name) => (phrases[name] = t(name)));
  return phrases;
}
