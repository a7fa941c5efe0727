/**
 * Makes the build's release the default, as the bundler plugin does. An option of `init` would be passed over where the
 * snippet has started the SDK.
 * @param {string | undefined} release
 */
export function announceRelease(release) {
  // Not by its name, which a build may have been told to replace.
  if (release) Object.assign(globalThis, { VITALFEW_RELEASE: release });
}
