// The shapes that the modules share. Those of the API follow schema/*.schema.json.

type Json = any;
type Child = Node | string | false | null | undefined | Child[];
type Figure = number | null;
type Verdict = "converged" | "unconverged" | "inconsistent" | "unchecked";
type Direction = "forward" | "reverse";

/** From chart.min.js, whose own types Debian ships only with Node's copy. */
declare const Chart: any;

interface Column<Row> {
  head: Child;
  style?: string;
  /** "ascending" or "descending", if the rows are sorted by it. */
  order?: string;
  cell: (row: Row, index: number) => Child;
}

interface Route {
  id: string;
  query: URLSearchParams;
  status: Status;
  /** Asks for the view's `refresh` at once, in answer to the reader. */
  refresh: () => void;
}

interface View {
  element: HTMLElement;
  /** Called at the start, and whenever something that concerns the view may have changed. */
  refresh?: () => Promise<void>;
  concerns?: (job: JobRecord) => boolean;
  /** Whether such a change is what the reader waits for, and is shown without a pause. */
  awaits?: (job: JobRecord) => boolean;
  close?: () => void;
}

interface Status {
  user: string;
  role: "viewer" | "member" | "admin";
  jobs: Record<string, number>;
  workers: { total: number; busy: number };
  blocked: string | null;
  max_upload_bytes: number;
}

interface Measured {
  delta_f: Figure;
  error: Figure;
}

type MolarKey = "kj_per_mol" | "kcal_per_mol";

/** In kT, and perhaps in molar units as the service gives it. */
interface Energy extends Measured {
  physical?: Partial<Record<MolarKey, Measured>> | null;
}

interface Headline extends Energy {
  overlap: Figure;
  convergence: Figure;
  verdict: Verdict | null;
}

/** The answer of a job about coexistence. */
interface Found {
  quantity: "temperature" | "pressure" | "pressure_over_kt";
  value: number;
  error: Figure;
  unit: string | null;
}

/** One job's answer minus another's. */
interface Difference extends Energy {
  found: Found | null;
}

interface JobRecord extends Headline {
  found: Found | null;
  id: string;
  state: string;
  name: string | null;
  tags: string[];
  owner: string;
  scan: string | null;
  progress: number;
  seconds_left: Figure;
  cpu_seconds: number;
  created: string;
  finished: string | null;
  waiting: string | null;
  failure: string | null;
  job: Json;
}

interface Side extends Measured {
  samples: number;
  mean_work: Figure;
  dissipation: Figure;
  inefficiency: Figure;
  reliable: boolean;
  note: string | null;
}

interface Estimate extends Record<Direction, Side> {
  map: Json;
  two_sided: Measured & { note: string | null };
  overlap: Figure;
  convergence: Figure;
  verdict: Verdict;
  note: string | null;
}

interface Stage extends Headline {
  from: number[];
  to: number[];
  weakest: boolean;
  sampling?: Json;
  note: string | null;
  estimates: Estimate[];
}

interface Warning {
  code: string;
  message: string;
}

interface Result extends Headline {
  final: boolean;
  verdict: Verdict;
  warnings: Warning[];
  estimates: Estimate[];
  stages: Stage[] | null;
  temperature?: number;
  inputs?: Json[];
  passed_over?: string[];
  job?: Json;
  from?: Record<string, number>;
  to?: Record<string, number>;
  mbar: Json;
  ti?: Json;
  components?: Json[] | null;
  repeats?: Json;
  phase?: Json;
  phases?: Json[] | null;
  coexistence?: Json;
  exact: Figure;
  ewald?: Record<string, number> | null;
  left_out?: Record<string, string>;
  tail_correction: Figure;
  effective_density: Figure;
  physical: Record<MolarKey, Measured> | null;
  states: Json[];
  sampling: Json;
  stopped_by: string | null;
  provenance: { version: string; kernel: string; seed: number; cpu_seconds: number };
  note: string | null;
}

interface WorkPlot extends Record<Direction | "overlap" | "log_ratio", Figure[]> {
  centre: number[];
  bin_width: number;
  outside: Record<Direction, { below: number; above: number }>;
  exact: Record<Direction, Figure[]> | null;
}

interface EstimatePlots {
  work: WorkPlot;
  running: Record<string, Figure[]>;
  psi: { r: number[]; psi: Figure[] } | null;
}

interface Curve {
  name: string;
  value: Figure[];
  error: Figure[];
}

interface PathPlot {
  components: string[];
  lambda: number[][];
  free_energy: Curve[];
  dhdl: Curve[];
}

interface PhasePath {
  phase: string;
  along: "density" | "springs" | "hardness";
  temperature: number[];
  density: number[];
  free_energy: Figure[];
  free_energy_error: Figure[];
}

interface Crossing {
  along: "pressure" | "temperature" | "pressure_over_kt";
  at: number[];
  less_their_mean: Figure[][];
  errors: Figure[];
}

interface Plots {
  paths?: PhasePath[];
  crossing?: Crossing | null;
  path?: PathPlot | null;
  timeline?: Record<string, Figure[]> | null;
  estimates: EstimatePlots[];
  radial: Record<string, Figure[]> | null;
  m_scan: Record<string, Figure>[] | null;
  stages?: Pick<Plots, "estimates" | "radial">[] | null;
}

interface Outcome {
  job: Json;
  result: Result;
  plots: Plots | null;
}

interface EnergyUnit {
  name: string;
  /** Absent for kT. */
  key?: MolarKey;
  /** NaN unless kT is known, and exact. */
  perKT: number;
}

type Palette = Record<string, string>;

interface ScanRow extends Headline {
  id: string;
  name: string | null;
  state: string;
  values: Record<string, Json>;
  figures?: Record<string, { value: number; error: Figure }>;
}

interface Scan {
  id: string;
  name: string | null;
  owner: string;
  created: string;
  size: number;
  deleted: number;
  unfinished: number;
  progress: number;
  vary: Record<string, Json[]>;
  rows: ScanRow[];
  repeats: Json[] | null;
}

interface FoldedScan extends Pick<Scan, "id" | "name" | "size" | "progress"> {
  states: Record<string, number>;
}

/** A field that a scan varies. */
interface Varied {
  path: string;
  label: string;
  unit?: string;
  values: Json[];
  texts: string[];
  /** Which of the values a row has. */
  indexOf: (row: ScanRow) => number;
}

interface Axis {
  label: string;
  log?: boolean;
  min?: number;
  max?: number;
  /** Makes the axis one of categories, which stand at 0, 1, 2, ... */
  names?: string[];
  downward?: boolean;
  /** The power of energy in its unit, which the label gives as (kT) or (1/kT). */
  energy?: number;
}

interface Series {
  label: string;
  x: Figure[];
  y: Figure[];
  /** Drawn as bars on "points" and "joined", and otherwise as a band. */
  error?: Figure[];
  /** Drawn as level bars. It is in no unit of energy. */
  xError?: Figure[];
  /** The name of a colour in page.css. */
  colour: string;
  style: "line" | "dashed" | "histogram" | "points" | "joined";
  shape?: string;
  /** False for each point that is not to be trusted: it is drawn hollow and without its error. */
  sound?: boolean[];
  /** A pure number on an axis of energy. */
  unitless?: boolean;
  /** Has no entry in the legend. */
  unlisted?: boolean;
}

interface FigureSpec {
  id: string;
  title: string;
  caption: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** A matrix of shares, shaded by size, in place of series. */
  cells?: number[][];
  /** Lines across the whole plot. */
  rules?: { axis: "x" | "y"; at: Figure; label?: string }[];
  wide?: boolean;
}

/** How the result of a difference, a network or a profile is shown. */
interface Combination {
  /** That of the result by which it is known. */
  key: string;
  meanings: Partial<Record<Verdict, string>>;
  answer: (result: Json) => Child;
  tables: (result: Json, unit: EnergyUnit) => Child;
  figures: (result: Json, plots: Json, unit: EnergyUnit) => FigureSpec[];
  figuresFirst?: boolean;
  menus?: (result: Json) => [name: string, label: string, choices: [string, string][]][];
  /** One of the results that it combines, whose evidence is shown too. */
  part?: (result: Json, plots: Json, choice: (name: string) => string) => Omit<Outcome, "job">;
}

interface Substance {
  name: string;
  also: string[];
  title: string;
}

interface Choice {
  /** Undefined leaves the field out of the job. */
  value: Json;
  label: string;
  /** For a value that is an object or a list: whether the job's has this form. */
  chosen?: boolean;
}

interface Field {
  path: string;
  label: string;
  help: string;
  unit?: string;
  /** The heading that it stands under, and the items of lists that it is in. */
  group: string;
  part: string;
  /**
   * A "value" is a number, other JSON, or a word such as auto. "words" and a "list" have commas between.
   * A "shape" chooses which fields follow. "add" and "remove" are the buttons of a list.
   */
  kind: "value" | "text" | "words" | "list" | "choice" | "shape" | "add" | "remove";
  /** The first holds while the job has no value. */
  choices?: Choice[];
  /** What "add" appends. */
  blank?: Json;
  /** The paths that a value here takes the place of. */
  rivals: string[];
  placeholder?: string;
  wide?: boolean;
}
