import './theme.css';
import { render } from 'preact';
import { createClient } from '../client/client';
import { pagePlatform } from '../platform/page';
import { App } from './App';
import { Session } from './session';

const platform = pagePlatform();
const session = new Session(
  createClient(platform),
  platform,
  typeof kaipushConfig === 'undefined' ? {} : kaipushConfig,
);
const root = document.getElementById('app') as HTMLElement;

void session.start(() => render(<App session={session} />, root));
