import { spawn } from 'node:child_process';
import type { Io } from '../output/terminal';

const OPENERS: Readonly<Record<string, readonly [string, ...string[]]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Opens a link for a person at a terminal. It has been printed too, so a failure needs no word. */
export const showInBrowser = (link: string, { stdout, env }: Io): void => {
  if (!stdout.isTTY || env.CI || env.BROWSER === 'none') return;
  const desktop = (env.DISPLAY ?? env.WAYLAND_DISPLAY) ? 'xdg-open' : undefined;
  const [opener, ...flags] = env.BROWSER ? [env.BROWSER] : (OPENERS[process.platform] ?? [desktop]);
  if (opener === undefined) return;
  spawn(opener, [...flags, link], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
};
