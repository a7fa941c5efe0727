//! Reports as lines of JSON, compressed together, since they repeat each other.

use zstd::zstd_safe::CParameter;

use crate::error::{Error, Result};

/// A batch is small enough for this table. A higher level's own takes megabytes, on each reader that has repacked.
const HASH_BITS: u32 = 16;

/// Keeps the compressor's tables and buffer from one batch to the next.
pub(crate) struct Packer {
    compressor: zstd::bulk::Compressor<'static>,
    settings: &'static [CParameter],
    lines: Vec<u8>,
}

impl Packer {
    /// For the writer, which reports wait for.
    pub fn quick() -> Self {
        Self { compressor: Default::default(), settings: &[CParameter::CompressionLevel(1)], lines: Vec::new() }
    }

    pub fn thorough() -> Self {
        Self { settings: &[CParameter::CompressionLevel(6), CParameter::HashLog(HASH_BITS)], ..Self::quick() }
    }

    pub fn pack<'a>(&mut self, lines: impl IntoIterator<Item = &'a [u8]>) -> Result<Vec<u8>> {
        self.lines.clear();
        for line in lines {
            self.lines.extend_from_slice(line);
            self.lines.push(b'\n');
        }
        for setting in self.settings {
            self.compressor.set_parameter(*setting).map_err(Error::internal)?;
        }
        let mut payload = self.compressor.compress(&self.lines).map_err(Error::internal)?;
        // It was given room for text that does not compress at all.
        payload.shrink_to_fit();
        Ok(payload)
    }
}

pub(crate) fn unpack(payload: &[u8]) -> Result<Vec<Vec<u8>>> {
    let text = zstd::decode_all(payload).map_err(Error::corrupt)?;
    let (text, mut start) = (text.strip_suffix(b"\n").unwrap_or(&text), 0);
    let ends = memchr::memchr_iter(b'\n', text).chain([text.len()]);
    Ok(ends.map(|end| text[std::mem::replace(&mut start, end + 1)..end].to_vec()).collect())
}
