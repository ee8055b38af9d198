// The shapes of what the server sends. A venue has the keys of a venue file, and on the page also its geometry.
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
  length?: string | number;
  /** A column's angles, parted by spaces. */
  splay?: string | number;
  max_spl_db?: string | number;
}

/** What a map found of a loudspeaker. One that no map has seen yet has only a gain and an aim. */
interface Played {
  gain: number;
  aim: Point;
  miss_deg?: number | null;
  coverage?: number | null;
  /** The map warns of its miss. */
  misses_widely?: boolean;
  /** The ends of a column's boxes from the top down, counted from its position. */
  joints_m?: Point[];
}

interface Venue {
  name: string;
  loudspeakers: Loudspeaker[];
  subwoofers?: Loudspeaker[];
  imaginary?: Loudspeaker[];
  surface?: Record<string, Material>;
  /** It is no option, and is never sent back to the server. */
  geometry: Geometry;
  [option: string]: unknown;
}

/** A material's name, one absorption, or six of them with commas. */
type Material = string | number;

/** What can be dragged in a venue, in metres from the central seat. */
interface Geometry {
  /** Only a box and a floor plan have corners. */
  room?: RoomGeometry;
  /** The corners of all blocks, in order. A round audience has none, and neither has one that follows the loudspeakers. */
  audience: Corner[];
  /** The point that the listeners face. */
  face?: Corner;
  /** The point that all loudspeakers aim at. */
  aim?: Point;
}

/** Wall i runs from corner i to the next, and `wall_names[i]` is its name among the venue's surfaces. */
interface RoomGeometry {
  corners: Corner[];
  floor_m: number;
  height_m: number;
  wall_names: string[];
  /** The reverberation time that a box was given: one value, or six for the octaves. */
  box_t60_s?: number[];
}

/** The server sends a venue's geometry beside it, and venueIn() joins the two. */
interface SentVenue { venue: Venue; geometry: Geometry }

/** What the server found a dropped file to be: the option that takes its path, or none for a layout or a venue. */
type Dropped =
  | { option: ''; path: string }
  | { option: '--room'; path: string; seat_m: Point }
  | { option: '--hrtf' | '--directivity'; path: string };

/** Each kind is also the name of a data attribute, as in `data-room-corner`. */
type HandleKind = 'room-corner' | 'audience-corner' | 'wall' | 'central-seat';
/** Something in the floor plan that can be chosen. `index` counts those of its kind from 0. */
interface Handle { kind: HandleKind; index: number }
interface Edge { start: Corner; end: Corner }

interface Warning { code: string; message: string }
interface StudyOption { name: string; key: string; value: string; help: string; fallback: string; group: string; unit: string; common: boolean }
interface Quantity { name: string; label: string; unit: string; low: number; high: number; decimals: number; colours: number[][] }
interface Opened extends SentVenue { warnings: Warning[]; has_options?: boolean }
interface Start extends Opened { options: StudyOption[]; quantities: Quantity[]; files: string[]; body_bytes: number; held_file_bytes: number; materials: string[]; is_fresh: boolean }
interface Corner { x: number; y: number; z?: number; block?: string }
/** A box or a plan. Wall i runs from corner i to the next. */
interface Shape { corners: Corner[]; floor_m: number; height_m: number; materials: (Material | undefined)[] }
interface MappedSurface { name: string; absorption: number[] }
interface Plan extends Summary, SentVenue { count: number; enveloped_range: Pair }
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
  room?: { volume_m3: number; t60_s: number[]; surfaces: MappedSurface[] };
  played: Record<number, Played>;
  /** Those that this map has beyond the ones that all have. */
  further_quantities: Quantity[];
  lowest_spl_db?: number;
  limiting_channel?: number;
  warnings: Warning[];
}

/** `layers` holds side² values for each quantity, each further one, and then for the enveloped area's edge. */
interface SeatMap extends MapFields { layers: Float32Array; venue: Venue; fine: boolean }

/** A venue as it was opened, which changes are counted from. */
interface Origin { venue: Venue; warnings: Warning[]; summary?: Summary }
