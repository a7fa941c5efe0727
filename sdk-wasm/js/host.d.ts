// What the snippet, the loader and the WebAssembly core share. `src/browser/host.rs` is the core's side.
import type { Details, Options, Pattern, Report, User, Value, Vitalfew } from '../index.js';

export type Callable = (this: any, ...args: any[]) => any;

export type Timed = [breadcrumb: unknown, timestamp: number];

/** An error as it was noticed, before it becomes a report. */
export interface Sighting {
  mechanism: string;
  value: any;
  count: number;
  timestamp: number;
  url: string;
  route?: string | null;
  details?: Details;
  /** The event being handled, or the name of the timer. */
  during?: any;
  /** The browser's own account of an uncaught error or a violation. */
  event?: ErrorEvent;
}

/** Each function returns true unless the core has trapped. */
export interface Core {
  report(sighting: Sighting): boolean;
  breadcrumb(breadcrumb: unknown, timestamp: number): boolean;
  flush(resolve: (delivered: boolean) => void): boolean;
}

export interface Host {
  options: Options;
  /** The collector's address, ending in a slash. Empty until `init`. */
  base: string;
  user?: User | null;
  tags: Record<string, Value>;
  ignored: Pattern[];
  /** Finished reports that the collector has not answered for. The core sends them, or without one the loader. */
  unsent: Set<Report>;
  /** What is on its way out of a wrapper, while there is no core. */
  escaping?: { error?: unknown; during?: unknown };
  /** Whether a report is being made, during which none is begun. */
  busy?: boolean;
  core?: Core;
  /** Every wrapped listener and timer is dispatched through this. The core puts its own here. */
  dispatch(callback: Callable, self: unknown, args: unknown[], during: unknown): unknown;
  guard(callback: Callable): Callable;
  see(mechanism: string, value: unknown, more?: Partial<Sighting>): void;
  endpoint(): string;
  release(): string | undefined;
  route(): string | null | undefined;
  newId(): string;
  /** Takes over from the core, beginning with the event that it trapped on. */
  fallBack(event?: unknown): void;
  // The browser's own functions, from before anything was wrapped.
  fetch(url: string, init: RequestInit): Promise<Response>;
  later(callback: Callable, milliseconds?: number): number;
  listen(target: EventTarget, type: string, listener: Callable): void;
}

export interface Glue {
  start(host: Host, wasm: WebAssembly.Module, breadcrumbs: Timed[], held: { sighting: Sighting }[]): Promise<void>;
}

/** How one way of shipping the SDK finds its other two files. */
export interface Files {
  /** Whether browsers hide what the loader throws, as they do for a script from another origin without CORS. */
  muted?: boolean;
  load(base: string): Promise<[Glue, WebAssembly.Module]>;
}

/** What the snippet met: an event, or the arguments of `console.error`. */
export interface Early {
  met: any;
  /** The same for repeats of one error. */
  likeness: string;
  when: Pick<Sighting, 'count' | 'timestamp' | 'url'>;
}

/** The global until the loader arrives, which gives it `init`. Pages' own copies of the snippet rely on these names. */
export interface StandIn extends Partial<Vitalfew> {
  /** The calls that wait for the loader. */
  q?: [keyof Vitalfew, unknown[]][];
  early?: Early[];
  /** What the snippet's wrapper of `console.error` calls. The loader wraps this one, and not the page's. */
  console?: Pick<Console, 'error'>;
}

declare global {
  /** zone.js keeps the browser's own function here. */
  var __zone_symbol__setTimeout: Window['setTimeout'] | undefined;
  // The build fills these in: `vitalfew.<hash>`, and the paths of the core's files from the npm module.
  const CORE_NAME: string;
  const GLUE_PATH: string;
  const WASM_PATH: string;
}
