//! Packs small batches together, so that reports that come one at a time take no more disk than a flood's.

use super::batches::{INDEX, Index, LOOSE, REPORTS_PER_BATCH};
use super::packing::Packer;
use crate::error::Result;
use crate::id::ProjectId;
use crate::sql::{Db, list, values};

/// Fewer loose batches are not worth a write.
const WORTHWHILE: i64 = 8;
const LOOKED_AT: i64 = 2_048;
const MOST_AT_ONCE: usize = 8;
const MOST_BYTES: usize = 2 << 20;

/// Neighbouring batches, and the one that is to replace them.
pub(crate) struct Repacked {
    parts: Vec<Index>,
    whole: Index,
    payload: Vec<u8>,
    /// It is the project's latest, and has room for more.
    loose: bool,
}

impl Db {
    pub(crate) fn projects_with_loose_batches(&mut self) -> Result<Vec<ProjectId>> {
        // One that is partly filled waits until the others take as much room, so a report is packed only a few times.
        let sql = "SELECT project FROM batch_index WHERE loose = 1
                   GROUP BY project HAVING COUNT(*) >= $1 AND SUM(size) >= 2 * MAX(size) OR COUNT(*) >= $2";
        self.all(sql, &values![WORTHWHILE, LOOSE as i64])
    }

    /// Compresses a project's oldest loose batches again. It runs on a reader, as it is slow.
    pub(crate) fn repack(&mut self, project: ProjectId) -> Result<Vec<Repacked>> {
        let from = "SELECT MIN(id) FROM batch_index WHERE project = $1 AND loose = 1";
        let Some(from) = self.one::<Option<i64>>(from, &values![project])? else { return Ok(Vec::new()) };
        let run = |rest: &str| format!("{rest} AND id >= $2 ORDER BY id LIMIT $3");
        let parameters = values![project, from, LOOKED_AT];
        let indexes: Vec<Index> = self.all(&run(INDEX), &parameters)?;
        let loose: Vec<bool> = self.all(&run("SELECT loose FROM batch_index WHERE project = $1"), &parameters)?;

        let (mut repacked, mut packer) = (Vec::new(), Packer::thorough());
        let mut waiting = indexes.into_iter().zip(loose).peekable();
        while repacked.len() < MOST_AT_ONCE
            && let Some((first, _)) = waiting.find(|(_, loose)| *loose)
        {
            let mut texts = self.batch_texts(project, first.id)?;
            let mut bytes: usize = texts.iter().map(Vec::len).sum();
            let (mut whole, mut parts) = (first.clone(), vec![first]);
            while let Some((next, _)) = waiting.next_if(|(next, loose)| {
                let fits = whole.lines.len() + next.lines.len() <= REPORTS_PER_BATCH as usize && bytes < MOST_BYTES;
                *loose && fits && next.day == whole.day
            }) {
                let more = self.batch_texts(project, next.id)?;
                bytes += more.iter().map(Vec::len).sum::<usize>();
                texts.extend(more);
                whole.absorb(&next);
                parts.push(next);
            }
            // Otherwise a partition was dropped just now, and the index is about to follow.
            if texts.len() == whole.lines.len() {
                let loose = waiting.peek().is_none() && whole.lines.len() + LOOSE <= REPORTS_PER_BATCH as usize;
                repacked.push(Repacked { payload: packer.pack(texts.iter().map(Vec::as_slice))?, parts, whole, loose });
            }
        }
        Ok(repacked)
    }

    /// Puts repacked batches in place, unless an erasure has changed their parts meanwhile.
    pub(crate) fn save_repacked(&mut self, project: ProjectId, repacked: Vec<Repacked>) -> Result<()> {
        self.lock(project)?;
        let sql = format!("{INDEX} AND id {} ORDER BY id", self.among(2));
        for Repacked { parts, whole, payload, loose } in repacked {
            let ids: Vec<i64> = parts.iter().map(|part| part.id).collect();
            if self.all::<Index>(&sql, &values![project, list(ids.iter().copied())])? == parts {
                self.delete_batches(project, &ids[1..])?;
                self.replace_batch(project, whole, loose, &payload)?;
            }
        }
        Ok(())
    }
}
