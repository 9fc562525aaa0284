export const WIDTH = 720;
export const HEIGHT = 300;

/** One row of the picture, as red, green, blue and alpha bytes. */
export interface Row {
  y: number;
  pixels: Uint8ClampedArray<ArrayBuffer>;
}

const VIEW = { real: -0.7457, imaginary: 0.1127, pixel: 0.000016 };

/** Renders a row of the Mandelbrot set, averaging a grid of `detail` by `detail` samples for each pixel. */
export function renderRow(y: number, detail: number): Row {
  const pixels = new Uint8ClampedArray(WIDTH * 4);
  for (let x = 0; x < WIDTH; x++) {
    let shade = 0;
    for (let sample = 0; sample < detail ** 2; sample++) {
      shade +=
        shadeAt(x + (sample % detail) / detail, y + Math.floor(sample / detail) / detail) / detail ** 2;
    }
    pixels.set([14 + 300 * shade ** 1.8, 16 + 250 * shade ** 1.4, 44 + 300 * shade ** 0.8, 255], x * 4);
  }
  return { y, pixels };
}

/** From 0 for a point that escapes soon towards 1 for one that takes long. A point of the set is 0. */
function shadeAt(x: number, y: number): number {
  const startReal = VIEW.real + (x - WIDTH / 2) * VIEW.pixel;
  const startImaginary = VIEW.imaginary + (y - HEIGHT / 2) * VIEW.pixel;
  let real = 0;
  let imaginary = 0;
  for (let step = 0; step < 1500; step++) {
    const nextReal = real * real - imaginary * imaginary + startReal;
    imaginary = 2 * real * imaginary + startImaginary;
    real = nextReal;
    const size = real * real + imaginary * imaginary;
    if (size > 256) return 1 - Math.exp(-Math.max(step - Math.log2(Math.log(size)) - 25, 0) / 170);
  }
  return 0;
}
