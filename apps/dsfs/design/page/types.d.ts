// The shapes of what the server sends. A venue has the keys of a venue file.
type Axis = 'x' | 'y' | 'z';
type Point = Record<Axis, number>;
type Pair = [number, number];

interface Loudspeaker extends Point {
  channel: number;
  name?: string;
  gain?: number;
  aim_azimuth?: number;
  aim_elevation?: number;
  group?: string;
  feed?: string;
  directivity?: string | number;
}

interface Venue {
  name: string;
  loudspeakers: Loudspeaker[];
  subwoofers?: Loudspeaker[];
  imaginary?: Loudspeaker[];
  [option: string]: unknown;
}

interface Warning { code: string; message: string }
interface StudyOption { name: string; key: string; value: string; help: string; fallback: string; group: string; unit: string; common: boolean }
interface Quantity { name: string; label: string; unit: string; low: number; high: number; decimals: number; colours: number[][] }
interface Opened { venue: Venue; warnings: Warning[]; has_options?: boolean }
interface Start extends Opened { options: StudyOption[]; quantities: Quantity[]; files: string[]; body_bytes: number; held_file_bytes: number; materials: string[]; is_fresh: boolean }
interface Corner { x: number; y: number; z?: number; block?: string }
/** A box or a plan. Wall i runs from corner i to the next. */
interface Shape { corners: Corner[]; floor_m: number; height_m: number; materials: unknown[] }
interface Plan extends Summary { count: number; venue: Venue; enveloped_range: Pair }
interface Summary { enveloped_fraction: number; sweet_area_m2: number; sweet_fraction: number; audience_area_m2: number; [mean: `mean_${string}`]: number }
interface Remedy { name: string; options: string[]; enveloped_fraction: number; mean_direct_envelopment: number; mean_direct_share: number }
interface Seat { ic: number; ild_db: number; sweet: boolean; enveloped: boolean; direct_envelopment: number; bands: Record<'centre_hz' | 'ic' | 'ild_db', number[]> }

interface MapFields extends Summary {
  enveloped_range: Pair;
  reason: string;
  side: number;
  /** The grid's first point, and the ends of its two axes. */
  corners: [Point, Point, Point];
  audience: Pair[];
  outline_m: Point[];
  section_m: Point[];
  room?: { volume_m3: number; t60_s: number[]; surfaces: { name: string; absorption: number[] }[] };
  played: Record<number, { gain: number; aim: Point }>;
  warnings: Warning[];
}

/** `layers` holds side² values for each quantity, and then for the enveloped area's edge. */
interface SeatMap extends MapFields { layers: Float32Array; venue: Venue; fine: boolean }

/** A venue as it was opened, which changes are counted from. */
interface Origin extends Opened { summary?: Summary }
