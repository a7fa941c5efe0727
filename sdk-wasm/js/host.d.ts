// What the loader and the WebAssembly core share. `src/host.rs` is the other side.
import type { Details, Options, Pattern, Report, User, Value, Vitalfew } from '../index.js';

export type Callable = (this: any, ...args: any[]) => any;

export type Timed = [breadcrumb: unknown, timestamp: number];

/** An error as it was noticed, before it becomes a report. */
export interface Sighting {
  mechanism: string;
  value: unknown;
  count: number;
  timestamp: number;
  url: string;
  details?: Details;
  /** The event being handled, or the name of the timer. */
  during?: any;
  /** The browser's own account of an uncaught error or a violation. */
  event?: ErrorEvent;
}

/** Each function returns true unless the core has trapped. */
export interface Core {
  report(sighting: Sighting): boolean;
  breadcrumb(timed: Timed): boolean;
  flush(resolve: (delivered: boolean) => void): boolean;
}

export interface Host {
  options: Options;
  user?: User | null;
  tags: Record<string, Value>;
  ignored: Pattern[];
  /** Set by the core. */
  visit?: string;
  /** The loader's address, whose frames are left out of stacks. */
  script: string;
  /** The core's undelivered reports, kept here so that a trap loses none. */
  queue: { report: Report }[];
  /** The mechanism that first noticed each error. */
  seen: WeakMap<object, string>;
  /** What is on its way out of a wrapper. */
  escaping?: { error?: unknown; during?: unknown };
  /** Whether a report is being made, during which none is begun. */
  busy?: boolean;
  core?: Core;
  /** How wrappers call the page's functions. */
  call(callback: Callable, self: unknown, args: unknown[]): unknown;
  guard(callback: Callable): Callable;
  see(mechanism: string, value: unknown, more?: Partial<Sighting>): void;
  endpoint(): string;
  fallBack(): void;
  // The browser's own functions, from before anything was wrapped.
  fetch(url: string, init: RequestInit): Promise<Response>;
  later(callback: Callable, milliseconds?: number): number;
  listen(target: EventTarget, type: string, listener: Callable): void;
}

export interface Glue {
  start(host: Host, wasm: Response, breadcrumbs: Timed[], held: { sighting: Sighting }[]): Promise<void>;
}

/** How one way of shipping the SDK finds its other two files. */
export interface Files {
  /** What a script tag says, which starts the SDK at once. */
  options?: Options | null;
  script?: string;
  /** Whether browsers hide what the loader throws, as they do for a script from another origin without CORS. */
  muted?: boolean;
  load(base: string): [Promise<Glue>, Promise<Response>];
}

declare global {
  var vitalfew: (Vitalfew & { q?: [keyof Vitalfew, unknown[]][] }) | undefined;
  // The build fills these in: `vitalfew.<hash>`, and the paths of both files from the npm module.
  const CORE_NAME: string;
  const GLUE_PATH: string;
  const WASM_PATH: string;
}
