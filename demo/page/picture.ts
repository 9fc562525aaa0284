import { animationFrames, EMPTY, type Subscription, switchMap, timer } from 'rxjs';
import { onScreen } from './dom.js';

/** The name of a colour in the style sheet. */
export type Ink = 'text' | 'muted' | 'line' | 'accent' | 'good' | 'stop' | 'bad' | 'surface';

export type Point = readonly [x: number, y: number];

/** Draws on a canvas in CSS pixels and in the page's present colours. */
export class Pen {
  readonly width: number;
  readonly height: number;
  private readonly context: CanvasRenderingContext2D;
  private readonly style: CSSStyleDeclaration;

  /** Clears the canvas. */
  constructor(canvas: HTMLCanvasElement) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    this.style = getComputedStyle(canvas);
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    this.context = canvas.getContext('2d')!;
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.font = `11px ${this.style.getPropertyValue('--mono')}`;
    this.context.textBaseline = 'middle';
    this.context.lineJoin = 'round';
  }

  line(points: readonly Point[], ink: Ink, thickness = 1): void {
    this.trace(points, ink);
    this.context.lineWidth = thickness;
    this.context.stroke();
  }

  /** Tints what lies between a line and the height `base`. */
  area(points: readonly Point[], base: number, ink: Ink): void {
    if (points.length === 0) return;
    this.trace([[points[0][0], base], ...points, [points[points.length - 1][0], base]], ink, 0.12);
    this.context.fill();
  }

  /** A rounded bar, centred on the height `y`. */
  bar(left: number, right: number, y: number, thickness: number, ink: Ink, opacity = 1): void {
    this.trace([], ink, opacity);
    this.context.roundRect(left, y - thickness / 2, Math.max(right - left, 2), thickness, 3);
    this.context.fill();
  }

  circle([x, y]: Point, radius: number, ink: Ink, style: 'fill' | 'stroke' = 'fill'): void {
    this.trace([], ink);
    this.context.lineWidth = 1.5;
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context[style]();
  }

  /** Marks where work was cut short, for those who cannot tell by the colour. */
  cross([x, y]: Point, ink: Ink): void {
    for (const slope of [-4, 4]) {
      const from: Point = [x - 4, y - slope];
      this.line([from, [x + 4, y + slope]], ink, 2);
    }
  }

  text(text: string, [x, y]: Point, ink: Ink = 'muted', align: CanvasTextAlign = 'left'): void {
    this.trace([], ink);
    this.context.textAlign = align;
    this.context.fillText(text, x, y);
  }

  /** A horizontal grid line, with its label above it. */
  level(y: number, label = ''): void {
    const from: Point = [0, Math.round(y) + 0.5];
    this.line([from, [this.width, from[1]]], 'line');
    this.text(label, [0, y - 8]);
  }

  /** A vertical line from top to bottom. */
  upright(x: number, ink: Ink): void {
    const from: Point = [Math.round(x) + 0.5, 0];
    this.line([from, [from[0], this.height]], ink);
  }

  private trace(points: readonly Point[], ink: Ink, opacity = 1): void {
    this.context.fillStyle = this.context.strokeStyle = this.style.getPropertyValue(`--${ink}`);
    this.context.globalAlpha = opacity;
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
  }
}

/** Redraws a canvas while it is on screen: at each frame, or twice a second for those who want less motion. */
export function animate(canvas: HTMLCanvasElement, draw: (pen: Pen) => void): Subscription {
  const frames = matchMedia('(prefers-reduced-motion)').matches ? timer(0, 500) : animationFrames();
  return onScreen(canvas)
    .pipe(switchMap((isOnScreen) => (isOnScreen ? frames : EMPTY)))
    .subscribe(() => draw(new Pen(canvas)));
}

/** Cuts a label that would not fit in a picture. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
