//! Counts distinct visitors in bounded space: a sorted list of hashes while there are few, then HyperLogLog.
//! Written here because its bytes are a stored format, which a library would be free to change.

/// As many as fit beside their key in a SQLite page's row. The standard error is 3.5%.
const REGISTERS: usize = 897;
/// A list is a whole number of hashes, so it is never as long as the registers.
const LISTED: usize = REGISTERS / 4;
/// Bits of a hash that are left once it has chosen a register.
const RANK_BITS: u32 = 22;

/// A union of stored sketches. It is exact until it meets one that is not.
#[derive(Default)]
pub(crate) struct Sketch {
    hashes: Vec<u32>,
    registers: Option<Vec<u8>>,
}

impl Sketch {
    /// A stored sketch with more visitors in it.
    pub fn with_visitors(stored: &[u8], visitors: &[u32]) -> Vec<u8> {
        let mut sketch = Self::default();
        sketch.merge(stored);
        sketch.hashes.extend(visitors);
        sketch.settle(LISTED);
        sketch.registers.unwrap_or_else(|| sketch.hashes.iter().flat_map(|hash| hash.to_le_bytes()).collect())
    }

    pub fn merge(&mut self, stored: &[u8]) {
        const EXACT_UNION: usize = 1_024;
        if stored.len() == REGISTERS {
            let registers = self.registers.get_or_insert_with(|| vec![0; REGISTERS]);
            registers.iter_mut().zip(stored).for_each(|(ours, theirs)| *ours = (*ours).max(*theirs));
        } else {
            self.hashes.extend(stored.as_chunks().0.iter().map(|bytes| u32::from_le_bytes(*bytes)));
            if self.registers.is_some() || self.hashes.len() > 2 * EXACT_UNION {
                self.settle(EXACT_UNION);
            }
        }
    }

    pub fn count(mut self) -> i64 {
        self.settle(usize::MAX);
        let Some(registers) = self.registers else { return self.hashes.len() as i64 };
        let size = REGISTERS as f64;
        let sum: f64 = registers.iter().map(|rank| 1.0 / f64::from(1_u32 << rank.min(&31))).sum();
        let estimate = 0.7213 / (1.0 + 1.079 / size) * size * size / sum;
        let empty = registers.iter().filter(|rank| **rank == 0).count() as f64;
        let estimate = if estimate <= 2.5 * size && empty > 0.0 { size * (size / empty).ln() } else { estimate };
        estimate.round() as i64
    }

    /// Leaves either at most `most` distinct hashes, or only registers.
    fn settle(&mut self, most: usize) {
        if self.registers.is_none() {
            self.hashes.sort_unstable();
            self.hashes.dedup();
            if self.hashes.len() <= most {
                return;
            }
        }
        let registers = self.registers.get_or_insert_with(|| vec![0; REGISTERS]);
        for hash in self.hashes.drain(..) {
            let rank = (hash / REGISTERS as u32).trailing_zeros().min(RANK_BITS) as u8 + 1;
            let register = &mut registers[hash as usize % REGISTERS];
            *register = (*register).max(rank);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(parts: &[std::ops::Range<u32>]) -> i64 {
        let mut union = Sketch::default();
        for part in parts {
            let visitors: Vec<u32> = part.clone().map(|n| crate::hash::user_key(&n.to_string()) as u32).collect();
            union.merge(&visitors.chunks(100).fold(Vec::new(), |stored, more| Sketch::with_visitors(&stored, more)));
        }
        union.count()
    }

    #[test]
    fn small_sketches_unite_exactly() {
        assert_eq!(count(&[]), 0);
        assert_eq!(count(&[0..224, 200..400, 0..10]), 400);
    }

    #[test]
    fn large_sketches_are_within_three_standard_errors() {
        for visitors in [300, 2_000, 5_000, 60_000] {
            let counted = count(&[0..visitors, 0..50, visitors / 2..visitors]) as f64;
            assert!((counted / f64::from(visitors) - 1.0).abs() < 0.105, "{counted} for {visitors}");
        }
    }
}
