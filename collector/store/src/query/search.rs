//! The groups that a filter takes, whatever their reports.

use vitalfew_grouping::Level;

use super::filter::Filter;
use super::reports::StoredReport;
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
        let mut matching = Vec::new();
        type Row = (GroupId, Time, Status, Option<AccountId>, StoredLevel, String);
        self.each(&sql, &values![project], |(id, first_seen, status, assignee, level, text): Row| {
            let text = fold(&text);
            let matches = filter.status.is_none_or(|wanted| wanted == status)
                && filter.assignee.is_none_or(|wanted| wanted == assignee)
                && filter.level.is_none_or(|least| level.map_or(Level::Error, |level| level.0) >= least)
                && (filter.named == Some(id) || words.iter().all(|word| text.contains(word)))
                && !excluded.iter().any(|word| text.contains(word));
            matching.extend(matches.then_some((id, first_seen)));
        })?;
        Ok(matching)
    }

    /// The report whose id is a search's only word. A word that some group has is not taken for an id.
    pub fn searched_report(&mut self, project: ProjectId, words: &[String]) -> Result<Option<StoredReport>> {
        let by_words = Filter { words: words.to_vec(), ..Filter::default() };
        match words {
            [id] if may_be_id(id) && self.matching_groups(project, &by_words)?.is_empty() => {
                self.find_report(project, id)
            }
            _ => Ok(None),
        }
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
