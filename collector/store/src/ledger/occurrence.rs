//! What is counted of one report, and its stored form.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::varints::Numbers;
use crate::error::{Error, Result};
use crate::id::{LabelId, ReportNumber, VariantId};
use crate::sketch::Sketch;
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Visitor {
    /// The key of a user whose report is kept.
    User(#[serde(with = "postcard::fixint::le")] i64),
    Hash(#[serde(with = "postcard::fixint::le")] u32),
    /// One mark of an estimate that format 1 stored. It is nobody.
    Estimated(#[serde(with = "postcard::fixint::le")] u32),
}

impl Visitor {
    fn read(numbers: &mut Numbers) -> Option<Self> {
        match numbers.unsigned()? {
            0 => numbers.fixed().map(i64::from_le_bytes).map(Self::User),
            1 => numbers.fixed().map(u32::from_le_bytes).map(Self::Hash),
            2 => numbers.fixed().map(u32::from_le_bytes).map(Self::Estimated),
            _ => None,
        }
    }

    pub fn add_to(self, sketch: &mut Sketch) {
        match self {
            Self::User(key) => sketch.add(key as u32),
            Self::Hash(hash) => sketch.add(hash),
            Self::Estimated(mark) => sketch.add_estimated(mark),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Occurrence {
    pub time: Time,
    pub count: i64,
    pub variant: VariantId,
    pub visitor: Option<Visitor>,
    /// None once the report has been deleted.
    pub report: Option<ReportNumber>,
    pub labels: Vec<LabelId>,
}

/// An occurrence in a body. Its time and its report are steps from those before it. `read` follows its fields.
#[derive(Serialize)]
struct Packed<'a> {
    time: i64,
    count: u64,
    /// A place in the body's list of variants.
    variant: usize,
    visitor: Option<Visitor>,
    report: Option<i64>,
    labels: &'a [u8],
}

impl Occurrence {
    /// Leaves only what is counted.
    pub fn forget_report(&mut self) {
        self.report = None;
        if let Some(Visitor::User(key)) = self.visitor {
            self.visitor = Some(Visitor::Hash(key as u32));
        }
    }

    pub(super) fn pack(occurrences: &[Self]) -> postcard::Result<Vec<u8>> {
        let mut variants: Vec<VariantId> = occurrences.iter().map(|one| one.variant).collect();
        variants.sort_unstable();
        variants.dedup();
        let places: HashMap<VariantId, usize> = variants.iter().copied().zip(0..).collect();
        let mut body = postcard::to_extend(&variants, Vec::with_capacity(32 * occurrences.len()))?;
        let (mut time, mut number, mut labels) = (0, 0, Vec::new());
        for one in occurrences {
            labels.clear();
            for label in &one.labels {
                labels = postcard::to_extend(&(label.0 as u64), labels)?;
            }
            let packed = Packed {
                time: one.time.0 - std::mem::replace(&mut time, one.time.0),
                count: one.count as u64,
                variant: places[&one.variant],
                visitor: one.visitor,
                report: one.report.map(|report| report.0 - std::mem::replace(&mut number, report.0)),
                labels: &labels,
            };
            body = postcard::to_extend(&packed, body)?;
        }
        Ok(body)
    }

    /// Lends each occurrence in turn, which spares a scan an allocation for each.
    pub(super) fn unpack(body: &[u8], each: &mut dyn FnMut(&Self)) -> Result<()> {
        Self::read(Numbers(body), each).ok_or_else(|| Error::corrupt("a segment's body cannot be read"))
    }

    fn read(mut numbers: Numbers, each: &mut dyn FnMut(&Self)) -> Option<()> {
        let variants: Vec<_> =
            (0..numbers.unsigned()?).map(|_| numbers.signed().map(VariantId)).collect::<Option<_>>()?;
        let (mut time, mut number, mut labels) = (0_i64, 0_i64, Vec::new());
        while !numbers.is_empty() {
            time = time.checked_add(numbers.signed()?)?;
            let (count, variant) = (numbers.unsigned()? as i64, *variants.get(numbers.unsigned()? as usize)?);
            let visitor = if numbers.is_some()? { Some(Visitor::read(&mut numbers)?) } else { None };
            let has_report = numbers.is_some()?;
            if has_report {
                number = number.checked_add(numbers.signed()?)?;
            }
            labels.clear();
            let mut packed_labels = numbers.nested()?;
            while !packed_labels.is_empty() {
                labels.push(LabelId(packed_labels.unsigned()? as i64));
            }
            let report = has_report.then_some(ReportNumber(number));
            let one = Self { time: Time(time), count, variant, visitor, report, labels };
            each(&one);
            labels = one.labels;
        }
        Some(())
    }

    /// False if no occurrence in a body is the user's. It is far quicker than unpacking.
    pub(super) fn may_have_user(body: &[u8], key: i64) -> bool {
        memchr::memmem::find(body, &key.to_le_bytes()).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn occurrences_come_back_as_they_were_packed() {
        let visitors = [None, Some(Visitor::User(-7)), Some(Visitor::Hash(u32::MAX)), Some(Visitor::Estimated(3))];
        let occurrence = |(n, visitor): (i64, _)| Occurrence {
            time: Time(1_800_000_000_000 - n * n * 977),
            count: n << 31,
            variant: VariantId(i64::MIN + n % 3),
            visitor,
            report: (n != 1).then_some(ReportNumber(9_000 - n)),
            labels: (0..n).map(|label| LabelId(label * 200)).collect(),
        };
        let (given, mut read): (Vec<_>, _) = ((0..).zip(visitors).map(occurrence).collect(), Vec::new());
        let body = Occurrence::pack(&given).unwrap();
        Occurrence::unpack(&body, &mut |one| read.push(one.clone())).unwrap();
        assert_eq!(read, given);
        assert!(Occurrence::may_have_user(&body, -7) && !Occurrence::may_have_user(&body, -8));
        assert!(Occurrence::unpack(&body[..body.len() - 1], &mut |_| {}).is_err());
    }
}
