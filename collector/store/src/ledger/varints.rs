//! Reads the numbers that postcard wrote. A scan reads millions, and this takes half the time of postcard's reader.

pub(super) struct Numbers<'a>(pub &'a [u8]);

impl<'a> Numbers<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Seven bits a byte, lowest first. The eighth says that more follow.
    #[inline]
    pub fn unsigned(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = *self.0.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    /// The lowest bit is the sign.
    #[inline]
    pub fn signed(&mut self) -> Option<i64> {
        self.unsigned().map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
    }

    /// Whether an `Option`'s value follows.
    #[inline]
    pub fn is_some(&mut self) -> Option<bool> {
        self.0.split_off_first().map(|flag| *flag != 0)
    }

    #[inline]
    pub fn fixed<const BYTES: usize>(&mut self) -> Option<[u8; BYTES]> {
        self.0.split_off(..BYTES)?.try_into().ok()
    }

    /// The numbers in a run of bytes that begins with its length.
    #[inline]
    pub fn nested(&mut self) -> Option<Self> {
        let length = self.unsigned()? as usize;
        self.0.split_off(..length).map(Self)
    }
}
