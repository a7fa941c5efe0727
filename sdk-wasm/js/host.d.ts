// What the loader and the WebAssembly core share. `src/host.rs` is the other side.
import type { Details, Options, Pattern, Report, User, Value, Vitalfew } from '../index.js';

export type Callable = (this: any, ...args: any[]) => any;

/** An error as it was noticed, before it becomes a report. */
export interface Sighting {
  mechanism: string;
  value: unknown;
  count: number;
  timestamp: number;
  url: string;
  details?: Details;
  /** The event being handled, or the name of the timer. */
  during?: unknown;
  /** The browser's own account of an uncaught error. */
  event?: ErrorEvent;
  filename?: string;
  line?: number;
  column?: number;
}

/** Each function returns true unless the core has trapped. */
export interface Core {
  report(sighting: Sighting): boolean;
  breadcrumb(timed: [breadcrumb: unknown, timestamp: number]): boolean;
  flush(resolve: (delivered: boolean) => void): boolean;
}

export interface Host {
  options: Options;
  user?: User | null;
  tags: Record<string, Value>;
  ignored: Pattern[];
  visit?: string;
  /** The loader's address, when it is a script of its own. */
  script?: string;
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
  isOwn(url: string): boolean;
  newId(): string;
  fallBack(): void;
  // The browser's own functions, from before anything was wrapped.
  post(url: string, body: string): Promise<Response>;
  later(callback: Callable, milliseconds?: number): number;
  listen(target: EventTarget, type: string, listener: Callable): void;
}

export interface Glue {
  start(host: Host, bytes: ArrayBuffer): Promise<Core>;
}

/** How one way of shipping the SDK finds its other two files. */
export interface Files {
  /** What a script tag says, which starts the SDK at once. */
  options?: Options;
  script?: string;
  /** Whether browsers hide what the loader throws, as they do for a script from another origin without CORS. */
  muted?: boolean;
  /** What the addresses of both files begin with. */
  prefix(base: string): string;
  load(base: string): [Promise<Glue>, Promise<Response>];
}

declare global {
  var vitalfew: (Vitalfew & { loaded?: boolean; q?: [keyof Vitalfew, unknown[]][] }) | undefined;
  // The build fills these in: `vitalfew.<hash>`, and the paths of both files from the npm module.
  const CORE_NAME: string;
  const GLUE_PATH: string;
  const WASM_PATH: string;
}
