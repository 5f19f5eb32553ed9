import { fieldsOf, parseJson } from '../message/fields';
import { fill, PHRASES, type Phrases } from '../message/phrases';
import { loadText } from '../platform/page/request';
import type english from './locales/en.json';

/** Each in its own language, so that it can be found from any other. */
export const LANGUAGES: Record<string, string> = {
  en: 'English',
  fr: 'Français',
  es: 'Español',
  sw: 'Kiswahili',
  ar: 'العربية',
};

export type Word = keyof Phrases | keyof typeof english;
export type Translate = (word: Word, values?: Record<string, string | number>) => string;

export interface Language {
  code: string;
  dir: 'ltr' | 'rtl';
  t: Translate;
}

const loaded: Record<string, Promise<Language>> = {};

function fetchLanguage(code: string): Promise<Language> {
  return loadText(`locales/${code}.json`).then((text) => {
    const found = parseJson(text);
    if (!found && code !== 'en') return loadLanguage('en');
    const words: Partial<Record<Word, string>> = { ...PHRASES, ...fieldsOf(found) };
    return {
      code,
      dir: code === 'ar' ? 'rtl' : 'ltr',
      t: (word, values) => fill(words[word] || word, values),
    };
  });
}

/** The owner's choice, or with none the phone's language, or else English. */
export function loadLanguage(chosen: string): Promise<Language> {
  const wanted = (chosen || navigator.language || '').toLowerCase().replace(/[-_].*/, '');
  const code = wanted in LANGUAGES ? wanted : 'en';
  return (loaded[code] ||= fetchLanguage(code));
}

export function phrasesOf({ t }: Language): Phrases {
  const phrases = { ...PHRASES };
  (Object.keys(phrases) as (keyof Phrases)[]).forEach((name) => (phrases[name] = t(name)));
  return phrases;
}
