import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Store, useStore } from "../state/store";
import { work } from "../state/work";
import { machine } from "../state/workers";
import { Choice, Prose, Remark } from "../widgets";
import { useInspection } from "./inspection";
import { AddressField, type ViewProps } from "./parts";

const LONGEST_SIDE = 1024;

type Pixels = "shades" | "colours" | "bytes" | "bits";

const PIXELS: readonly (readonly [Pixels, string])[] = [
  ["shades", "words, as shades"],
  ["colours", "words, as 0xRRGGBB"],
  ["bytes", "bytes, as shades"],
  ["bits", "bits"],
];

interface Picture {
  readonly expression: string | undefined;
  readonly width: number;
  readonly height: number;
  readonly pixels: Pixels;
}

/** It is kept while other views are looked at. */
const picture = new Store<Picture>({ expression: undefined, width: 64, height: 64, pixels: "shades" });
work.listen((before) => before.opening !== work.state.opening && picture.set({ expression: undefined }));

function bitsOfPixel(pixels: Pixels, wordBytes: number): number {
  return pixels === "bits" ? 1 : pixels === "bytes" ? 8 : 8 * wordBytes;
}

function numbersIn(bytes: Uint8Array, bits: number): Uint32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new Uint32Array(Math.floor((bytes.length * 8) / bits)).map((_, at) => {
    if (bits === 1) return (bytes[at >> 3] >> (at & 7)) & 1;
    return bits === 8 ? bytes[at] : view.getUint32((at * bits) / 8, true);
  });
}

/** Shades go from black at 0 to white at the largest number, so that 0 and 1 are as clear as 0 and 255. */
function paint({ width, height, pixels }: Picture, numbers: Uint32Array): ImageData {
  const image = new ImageData(width, height);
  const largest = numbers.reduce((most, number) => Math.max(most, number), 1);
  for (const [at, number] of numbers.subarray(0, width * height).entries()) {
    const colour = pixels === "colours" ? number : 0x010101 * Math.ceil((255 * number) / largest);
    image.data.set([(colour >> 16) & 255, (colour >> 8) & 255, colour & 255, 255], 4 * at);
  }
  return image;
}

export function BitmapView({ outline }: ViewProps): VNode {
  const shape = useStore(picture);
  const { expression = outline.landmarks[0].expression, width, height, pixels } = shape;
  const bits = bitsOfPixel(pixels, outline.wordBytes);
  const length = Math.ceil((width * height * bits) / 8);
  const { value: bytes, error } = useInspection(() => machine.bytes(expression, length), [expression, length]);
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    if (bytes) canvas.current?.getContext("2d")?.putImageData(paint(shape, numbersIn(bytes, bits)), 0, 0);
  }, [bytes, shape]);
  const side = (label: string, name: "width" | "height"): VNode => (
    <label class="field">
      {label}
      <input
        type="number"
        min={1}
        max={LONGEST_SIDE}
        defaultValue={String(shape[name])}
        onInput={({ currentTarget: input }) =>
          input.value && input.validity.valid && picture.set({ [name]: input.valueAsNumber })
        }
      />
    </label>
  );
  return (
    <>
      <div class="row toolbar">
        <AddressField outline={outline} value={expression} onChange={(text) => picture.set({ expression: text })} />
      </div>
      <div class="row toolbar">
        {side("Width", "width")}
        {side("Height", "height")}
        <Choice
          label="Pixels"
          isLabelShown
          value={pixels}
          options={PIXELS}
          onChange={(chosen) => picture.set({ pixels: chosen })}
        />
      </div>
      {error ? (
        <Remark>
          <Prose text={error} />
        </Remark>
      ) : (
        <div class="bitmap" role="img" aria-label={`Memory from ${expression} on, as ${width} by ${height} pixels`}>
          <canvas ref={canvas} width={width} height={height} />
        </div>
      )}
    </>
  );
}
