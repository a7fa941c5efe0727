//! Reports as lines of JSON, compressed together, since they repeat each other.

use crate::error::{Error, Result};

/// Keeps the compressor's tables and buffer from one batch to the next.
pub(crate) struct Packer {
    compressor: zstd::bulk::Compressor<'static>,
    level: i32,
    lines: Vec<u8>,
}

impl Packer {
    /// For the writer, which reports wait for.
    pub fn quick() -> Self {
        Self { compressor: Default::default(), level: 1, lines: Vec::new() }
    }

    pub fn thorough() -> Self {
        Self { level: 6, ..Self::quick() }
    }

    pub fn pack<'a>(&mut self, lines: impl IntoIterator<Item = &'a [u8]>) -> Result<Vec<u8>> {
        self.lines.clear();
        for line in lines {
            self.lines.extend_from_slice(line);
            self.lines.push(b'\n');
        }
        self.compressor.set_compression_level(self.level).map_err(Error::internal)?;
        self.compressor.compress(&self.lines).map_err(Error::internal)
    }
}

pub(crate) fn unpack(payload: &[u8]) -> Result<Vec<Vec<u8>>> {
    let text = zstd::decode_all(payload).map_err(Error::corrupt)?;
    let (text, mut start) = (text.strip_suffix(b"\n").unwrap_or(&text), 0);
    let ends = memchr::memchr_iter(b'\n', text).chain([text.len()]);
    Ok(ends.map(|end| text[std::mem::replace(&mut start, end + 1)..end].to_vec()).collect())
}
