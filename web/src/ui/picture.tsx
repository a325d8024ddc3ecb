// A channel's thumbnail. It is drawn on a canvas, since an <img> cannot send a token.
import { useEffect, useRef } from 'preact/hooks';
import { channelPath, send } from '../api/client';
import { daemonOf, perDaemon } from '../api/daemon';
import { pause } from '../state/clock';

const EVERY_MS = 1000;

// One at a time: a browser has six connections to a host, and the wall's news comes first.
const queueOf = perDaemon(() => ({ last: Promise.resolve() }));

async function draw(canvas: HTMLCanvasElement, id: string) {
  const { top, bottom } = canvas.getBoundingClientRect();
  if (!canvas.isConnected || document.hidden || bottom < 0 || top > innerHeight) return;
  const picture = await createImageBitmap(await (await send(channelPath(id, '/thumbnail'))).blob());
  [canvas.width, canvas.height] = [picture.width, picture.height];
  canvas.getContext('2d')?.drawImage(picture, 0, 0);
  picture.close();
}

async function keepDrawing(canvas: HTMLCanvasElement, id: string) {
  // An old picture would pass for a live one.
  const erase = () => canvas.getContext('2d')?.clearRect(0, 0, canvas.width, canvas.height);
  const queue = queueOf(daemonOf(id));
  while (canvas.isConnected) {
    await (queue.last = queue.last.then(() => draw(canvas, id).catch(erase)));
    await pause(EVERY_MS);
  }
}

export function Picture({ id }: { id: string }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => void (canvas.current && keepDrawing(canvas.current, id)), [id]);
  return <canvas key={id} class="picture" ref={canvas} role="img" aria-label="Picture" />;
}
