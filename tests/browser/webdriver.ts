/** Debian's Firefox and WebKitGTK, by the standard protocols. Playwright needs its own builds of both. */
import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect } from '@playwright/test';
import { referencePath } from '../support/references.ts';

export interface Driver extends AsyncDisposable {
  goto(url: string): Promise<unknown>;
  /** The expression must give a string. */
  evaluate(expression: string): Promise<string>;
  /** Real input, as one of WebDriver's action sequences. */
  act(sequence: object): Promise<unknown>;
}

function start(running: AsyncDisposableStack, command: string, args: string[], options: SpawnOptions): ChildProcess {
  const child = spawn(command, args, options);
  const ended = once(child, 'exit');
  running.defer(async () => {
    child.kill();
    await ended;
  });
  return child;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Speaks WebDriver BiDi, which Firefox has built in. */
export async function openFirefox(profile: string): Promise<Driver> {
  await using running = new AsyncDisposableStack();
  mkdirSync(profile, { recursive: true });
  const port = await freePort();
  const flags = ['--headless', '--no-remote', '--profile', profile, `--remote-debugging-port=${port}`];
  const { stderr } = start(running, referencePath('firefox'), flags, { stdio: ['ignore', 'ignore', 'pipe'] });
  let said = '';
  stderr.on('data', (text) => {
    said += text;
  });
  await expect.poll(() => said).toContain('BiDi listening');
  const socket = running.adopt(new WebSocket(`ws://127.0.0.1:${port}/session`), (open) => open.close());
  await once(socket, 'open');

  let id = 0;
  const send = async (method: string, params: object) => {
    socket.send(JSON.stringify({ id: ++id, method, params }));
    const { error, message, result } = JSON.parse((await once(socket, 'message'))[0].data);
    if (error || result.exceptionDetails) throw new Error(`${method}: ${message ?? result.exceptionDetails.text}`);
    return result;
  };
  await send('session.new', { capabilities: {} });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  const kept = running.move();
  return {
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    evaluate: async (expression) =>
      (await send('script.evaluate', { expression, target: { context }, awaitPromise: false })).result.value,
    act: (sequence) => send('input.performActions', { context, actions: [sequence] }),
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}

/** Speaks classic WebDriver. WebKitGTK has no headless mode, so it gets a screen of its own. */
export async function openWebKit(): Promise<Driver> {
  await using running = new AsyncDisposableStack();
  const screen = start(running, referencePath('xvfb'), ['-displayfd', '1', '-nolisten', 'tcp'], {});
  const DISPLAY = `:${String(await once(screen.stdout, 'data')).trim()}`;
  const port = await freePort();
  const env = { ...process.env, DISPLAY, GDK_BACKEND: 'x11', NO_AT_BRIDGE: '1', WEBKIT_DISABLE_COMPOSITING_MODE: '1' };
  start(running, referencePath('webkit'), [`--port=${port}`], { env, stdio: 'ignore' });

  const send = async (method: string, path: string, body?: object) => {
    const reply = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await reply.json();
    if (!reply.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  };
  await expect(() => send('GET', '/status')).toPass();
  const session = `/session/${(await send('POST', '/session', { capabilities: {} })).sessionId}`;
  running.defer(() => send('DELETE', session));
  const kept = running.move();
  return {
    goto: (url) => send('POST', `${session}/url`, { url }),
    evaluate: (expression) => send('POST', `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    act: (sequence) => send('POST', `${session}/actions`, { actions: [sequence] }),
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}

export function type(driver: Driver, text: string): Promise<unknown> {
  const actions = [...text].flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value })));
  return driver.act({ type: 'key', id: 'keyboard', actions });
}

/** Clicks the first element that matches and holds the text. */
export async function click(driver: Driver, selector: string, text: string): Promise<void> {
  const pointAt = (within: string, wanted: string) => {
    const element = [...document.querySelectorAll(within)].find(({ textContent }) => textContent.includes(wanted));
    element.scrollIntoView({ block: 'center', behavior: 'instant' });
    const { x, y, width, height } = element.getBoundingClientRect();
    return JSON.stringify({ x: Math.round(x + width / 2), y: Math.round(y + height / 2) });
  };
  const point = JSON.parse(await driver.evaluate(`(${pointAt})(...${JSON.stringify([selector, text])})`));
  const actions = [
    { type: 'pointerMove', ...point },
    ...['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 })),
  ];
  await driver.act({ type: 'pointer', id: 'mouse', actions });
}
