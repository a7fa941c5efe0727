//! Stored reports. A commit's reports are compressed together, since they repeat each other.

use vitalfew_grouping::Report;

use crate::sql::{Db, values};
use crate::{Error, Result};

/// A report's number is its batch times this, plus its line.
pub(crate) const REPORTS_PER_BATCH: i64 = 256;
const LEVEL: i32 = 1;

/// Keeps the compressor's tables and buffer from one batch to the next.
#[derive(Default)]
pub(crate) struct Packer {
    compressor: zstd::bulk::Compressor<'static>,
    lines: Vec<u8>,
}

impl Packer {
    pub fn pack<'a>(&mut self, lines: impl IntoIterator<Item = &'a [u8]>) -> Result<Vec<u8>> {
        self.lines.clear();
        for line in lines {
            self.lines.extend_from_slice(line);
            self.lines.push(b'\n');
        }
        self.compressor.set_compression_level(LEVEL).map_err(Error::internal)?;
        self.compressor.compress(&self.lines).map_err(Error::internal)
    }
}

pub(crate) fn unpack(payload: &[u8]) -> Result<Vec<Vec<u8>>> {
    let text = zstd::decode_all(payload).map_err(Error::corrupt)?;
    Ok(text.strip_suffix(b"\n").unwrap_or(&text).split(|byte| *byte == b'\n').map(<[u8]>::to_vec).collect())
}

fn place(number: i64) -> (i64, usize) {
    (number / REPORTS_PER_BATCH, (number % REPORTS_PER_BATCH) as usize)
}

impl Db {
    fn batch_lines(&mut self, project: i64, batch: i64) -> Result<Vec<Vec<u8>>> {
        let sql = "SELECT payload FROM batches WHERE project = $1 AND id = $2";
        unpack(&self.one::<Vec<u8>>(sql, &values![project, batch])?)
    }

    /// The reports with these numbers, in the same order.
    pub(crate) fn load_reports(&mut self, project: i64, numbers: &[i64]) -> Result<Vec<Report>> {
        let mut reports = Vec::with_capacity(numbers.len());
        for neighbours in numbers.chunk_by(|a, b| place(*a).0 == place(*b).0) {
            let lines = self.batch_lines(project, place(neighbours[0]).0)?;
            for number in neighbours {
                let line = lines.get(place(*number).1).ok_or_else(|| Error::corrupt("a batch is too short"))?;
                reports.push(serde_json::from_slice(line).map_err(Error::corrupt)?);
            }
        }
        Ok(reports)
    }

    /// Deletes reports, given in order, and leaves every count as it is.
    pub(crate) fn remove_reports(&mut self, project: i64, numbers: &[i64]) -> Result<()> {
        let mut packer = Packer::default();
        for neighbours in numbers.chunk_by(|a, b| place(*a).0 == place(*b).0) {
            let batch = place(neighbours[0]).0;
            let mut lines = self.batch_lines(project, batch)?;
            for number in neighbours {
                lines.get_mut(place(*number).1).map(std::mem::take);
            }
            if lines.iter().all(Vec::is_empty) {
                self.execute("DELETE FROM batches WHERE project = $1 AND id = $2", &values![project, batch])?;
            } else {
                let payload = packer.pack(lines.iter().map(Vec::as_slice))?;
                let sql = "UPDATE batches SET payload = $3 WHERE project = $1 AND id = $2";
                self.execute(sql, &values![project, batch, payload])?;
            }
        }
        self.execute("DELETE FROM reports WHERE project = $1 AND number = ANY($2)", &values![project, numbers])?;
        Ok(())
    }
}
