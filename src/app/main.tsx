import './theme.css';
import { render } from 'preact';
import { createClient } from '../client/client';
import { pagePlatform } from '../platform/page';
import { App } from './App';
import { startSession } from './session';

const platform = pagePlatform();
const config = typeof kaipushConfig === 'undefined' ? {} : kaipushConfig;
const root = document.getElementById('app') as HTMLElement;

startSession(createClient(platform), platform, config, (session) => render(<App session={session} />, root));
