// What Chart.js cannot draw: the frame, error bars and bands, rules, and the cells of a matrix.
import { hasBars, isSoundAt, tint } from "./draw.js";

/** @param {Json} chart @param {Series} series @param {Palette} palette */
function drawErrors({ ctx, scales, chartArea }, series, palette) {
  // A canvas drops a path whose coordinates are vast.
  const height = (/** @type {number} */ y) =>
    Math.min(Math.max(scales.y.getPixelForValue(y), chartArea.top - 1e4), chartArea.bottom + 1e4);
  const spans = series.x.flatMap((x, i) => {
    const [y, error] = [series.y[i], series.error?.[i]];
    // A band narrows to a point where the error is 0.
    if (typeof error !== "number" || (!error && hasBars(series))) return [];
    if (x === null || y === null || !isSoundAt(series, i)) return [];
    return [{ x: scales.x.getPixelForValue(x), low: height(y - error), high: height(y + error) }];
  });
  ctx.beginPath();
  if (hasBars(series)) {
    series.xError?.forEach((error, i) => {
      const [x, y] = [series.x[i], series.y[i]];
      if (x === null || y === null || !error || !isSoundAt(series, i)) return;
      const [left, right] = [x - error, x + error].map((end) => scales.x.getPixelForValue(end));
      ctx.rect(left, height(y) - 0.6, right - left, 1.2);
      for (const end of [left, right]) ctx.rect(end - 0.6, height(y) - 4, 1.2, 8);
    });
    for (const { x, low, high } of spans) {
      ctx.rect(x - 0.6, high, 1.2, low - high);
      for (const end of [low, high]) ctx.rect(x - 4, end - 0.6, 8, 1.2);
    }
  } else {
    spans.forEach(({ x, high }) => ctx.lineTo(x, high));
    spans.reverse().forEach(({ x, low }) => ctx.lineTo(x, low));
  }
  ctx.fillStyle = tint(palette[series.colour], hasBars(series) ? 1 : 0.18);
  ctx.fill();
}

/** @param {Json} chart @param {NonNullable<FigureSpec["rules"]>[0]} rule @param {Palette} palette */
function drawRule({ ctx, scales, chartArea: { left, right, top, bottom } }, { axis, at, label }, palette) {
  if (at === null || at < scales[axis].min || at > scales[axis].max) return;
  const place = scales[axis].getPixelForValue(at);
  [ctx.strokeStyle, ctx.fillStyle] = [palette.muted, palette.ink];
  ctx.setLineDash([2, 3]);
  ctx.beginPath();
  ctx.moveTo(...(axis === "x" ? [place, top] : [left, place]));
  ctx.lineTo(...(axis === "x" ? [place, bottom] : [right, place]));
  ctx.stroke();
  ctx.font = `15px ${palette.serif}`;
  const side = axis === "x" && place > right - 70 ? -1 : 1;
  ctx.textAlign = side > 0 ? "left" : "right";
  ctx.fillText(label ?? "", ...(axis === "x" ? [place + 5 * side, bottom - 7] : [left + 6, place - 5]));
}

/** @param {Json} chart @param {number[][]} cells @param {Palette} palette */
function drawCells({ ctx, scales, chartArea }, cells, palette) {
  const [width, height] = [chartArea.width / cells.length, chartArea.height / cells.length];
  const largest = Math.max(...cells.map((row) => Math.max(...row)));
  Object.assign(ctx, { font: `12px ${palette.serif}`, textAlign: "center", textBaseline: "middle" });
  const { forward: colour, ink, paper } = palette;
  cells.forEach((row, i) => row.forEach((share, j) => {
    const [x, y] = [scales.x.getPixelForValue(j), scales.y.getPixelForValue(i)];
    const depth = Math.sqrt(Math.max(share, 0) / largest); // small overlaps are the ones that matter
    Object.assign(ctx, { fillStyle: colour, globalAlpha: depth });
    ctx.fillRect(x - width / 2, y - height / 2, width, height);
    Object.assign(ctx, { fillStyle: depth > 0.75 ? paper : ink, globalAlpha: 1 });
    if (share >= 0.005 && width > 22 && height > 11) ctx.fillText(share.toFixed(2), x, y);
  }));
}

/**
 * A plugin for Chart.js.
 * @param {() => { spec: FigureSpec, palette: Palette }} current
 */
export function decorations(current) {
  return {
    id: "decorations",
    /**
     * Opaque, for the sake of a saved image.
     * @param {Json} chart
     */
    beforeDraw({ ctx, width, height }) {
      ctx.fillStyle = current().palette.paper;
      ctx.fillRect(0, 0, width, height);
    },
    /** @param {Json} chart */
    beforeDatasetsDraw(chart) {
      const { ctx, chartArea: { left, top, width, height } } = chart;
      const { spec, palette } = current();
      ctx.save();
      ctx.lineWidth = 1;
      ctx.strokeStyle = palette.ink;
      ctx.beginPath();
      ctx.rect(Math.round(left) - 0.5, Math.round(top) - 0.5, Math.round(width) + 1,
        Math.round(height) + 1);
      ctx.stroke();
      ctx.clip();
      spec.series.forEach((series, i) => chart.isDatasetVisible(i) && drawErrors(chart, series, palette));
      if (spec.cells) drawCells(chart, spec.cells, palette);
      spec.rules?.forEach((rule) => drawRule(chart, rule, palette));
      ctx.restore();
    },
  };
}
