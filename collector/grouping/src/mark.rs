//! Short hashes that are the same on every platform and in every release, since they are stored.

/// Stands for a piece of text in a stored identity. 0 means that the text is unknown.
pub type Mark = u32;

pub fn mark(text: &str) -> Mark {
    if text.is_empty() { 0 } else { narrow(hash(text)) }
}

pub fn narrow(hash: u64) -> Mark {
    (hash as u32).max(1)
}

/// FNV-1a, scrambled so that sums of hashes do not collide.
pub fn hash(text: &str) -> u64 {
    scramble(
        text.bytes().fold(0xcbf2_9ce4_8422_2325, |sum, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
    )
}

/// One key for a sequence of marks.
pub fn combine(marks: &[Mark]) -> u64 {
    marks.iter().fold(0, |sum, &mark| scramble(sum ^ u64::from(mark)))
}

/// SplitMix64's output function.
fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

/// Whether both are known, and differ.
pub fn contradict(a: Mark, b: Mark) -> bool {
    a != 0 && b != 0 && a != b
}

/// Whether both are known, and equal.
pub fn agree(a: Mark, b: Mark) -> bool {
    a != 0 && a == b
}

/// Lets serde leave out what is unknown.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
