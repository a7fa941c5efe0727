//! What the fuzz targets share.

use vitalfew_grouping::{Artifact, Artifacts, Fault, Frame, Thrown, identify, show_frames};

/// A fault from text: the type, the message, the release and the stack, separated by tabs.
pub fn fault(text: &str) -> Fault {
    let mut fields = text.splitn(4, '\t').map(str::to_owned);
    let mut next = || fields.next().unwrap_or_default();
    let (kind, message, release, stack) = (next(), next(), next(), next());
    Fault { error: Thrown { kind, message, stack, ..Thrown::default() }, release: Some(release), ..Fault::default() }
}

/// Identifies and shows a stack with frames all over the artifact.
pub fn look_up(artifact: Artifact) {
    const FILE: &str = "https://app.example/app.js";
    let places = [1, 2, u32::MAX].into_iter().flat_map(|line| [1, 9, 40, 300, u32::MAX].map(|column| (line, column)));
    let frame =
        |(line, column)| Frame { file: Some(FILE.into()), line: Some(line), column: Some(column), ..Frame::default() };
    let error = Thrown { frames: places.map(frame).collect(), ..Thrown::default() };
    let artifacts = Artifacts::from([(FILE.into(), artifact)]);
    assert_eq!(show_frames(&error, &artifacts).len(), error.frames.len());
    assert_eq!(identify(&Fault { error, ..Fault::default() }, &artifacts).fingerprint.len(), 64);
}
