//! The groups that a filter takes, whatever their reports.

use vitalfew_grouping::Level;

use super::filter::Filter;
use crate::error::Result;
use crate::groups::{Status, StoredLevel};
use crate::id::{AccountId, GroupId, ProjectId};
use crate::sql::{Db, values};
use crate::time::Time;

/// Text as it is compared. Neither database knows the cases of every alphabet.
fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    // By way of capitals, ß meets ss and a Greek word's last sigma meets the others. The dot is İ's.
    text.to_uppercase().chars().flat_map(char::to_lowercase).filter(|c| *c != '\u{307}').collect()
}

/// Looking for an id reads a few bytes of every report, so a plain word is not taken for one.
fn may_be_id(word: &str) -> bool {
    const LONGEST_WORD: usize = 24;
    word.chars().count() > LONGEST_WORD || !word.chars().all(char::is_alphabetic)
}

impl Db {
    /// Each with the time that it was first seen.
    pub(super) fn matching_groups(&mut self, project: ProjectId, filter: &Filter) -> Result<Vec<(GroupId, Time)>> {
        let [words, excluded] =
            [&filter.words, &filter.excluded].map(|words| Vec::from_iter(words.iter().map(|word| fold(word))));
        let text = if words.is_empty() && excluded.is_empty() { "''" } else { "title || ' ' || culprit" };
        let sql = format!(
            "SELECT id, first_seen, status, assignee, level, {text} FROM groups
             WHERE project = $1 AND count > 0 AND merged_into IS NULL"
        );
        let (mut eligible, mut matching, mut is_word) = (Vec::new(), Vec::new(), false);
        type Row = (GroupId, Time, Status, Option<AccountId>, StoredLevel, String);
        self.each(&sql, &values![project], |(id, first_seen, status, assignee, level, text): Row| {
            let text = fold(&text);
            let has_words = words.iter().all(|word| text.contains(word));
            is_word |= has_words;
            let is_eligible = filter.status.is_none_or(|wanted| wanted == status)
                && filter.assignee.is_none_or(|wanted| wanted == assignee)
                && filter.level.is_none_or(|least| level.map_or(Level::Error, |level| level.0) >= least)
                && !excluded.iter().any(|word| text.contains(word));
            if is_eligible {
                (if has_words { &mut matching } else { &mut eligible }).push((id, first_seen));
            }
        })?;
        if let ([id], false) = (filter.words.as_slice(), is_word)
            && may_be_id(id)
            && !filter.is_no_id
        {
            let group = self.find_report(project, id)?.map(|report| report.group);
            matching.extend(eligible.into_iter().filter(|(id, _)| Some(*id) == group));
        }
        Ok(matching)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn case_is_ignored_in_any_alphabet() {
        for (text, word) in [
            ("Ошибка оплаты", "ОШИБКА"),
            ("Größe", "GRÖSSE"),
            ("ΟΔΟΣ 5", "οδος"),
            ("İPTAL", "iptal"),
            ("Échec", "éCHEC"),
        ] {
            assert!(super::fold(text).contains(&super::fold(word)), "{text}");
        }
    }
}
