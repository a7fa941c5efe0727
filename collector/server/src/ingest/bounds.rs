//! Where a report holds text and lists, and how long each may be.

use std::collections::BTreeMap;

use vitalfew_grouping::{Frame, Report, Thrown};

use crate::limits::{self, MESSAGE_BYTES, NAME_BYTES, STACK_BYTES, URL_BYTES, VALUE_BYTES};

fn keep_last<T>(items: &mut Vec<T>, most: usize) {
    items.drain(..items.len().saturating_sub(most));
}

fn keep_first(fields: &mut BTreeMap<String, String>, most: usize) {
    if fields.len() > most {
        let id = fields.remove_entry("id");
        *fields = id.into_iter().chain(std::mem::take(fields)).take(most).collect();
    }
}

fn all_thrown(report: &mut Report) -> impl Iterator<Item = &mut Thrown> {
    std::iter::once(&mut report.fault.error).chain(&mut report.fault.causes)
}

pub(super) fn limit_lists(report: &mut Report) {
    report.fault.causes.truncate(limits::CAUSES);
    report.fault.fingerprint.truncate(limits::FINGERPRINT_PARTS);
    keep_last(&mut report.breadcrumbs, limits::BREADCRUMBS);
    keep_first(&mut report.fault.debug_ids, limits::DEBUG_IDS);
    for fields in [&mut report.user, &mut report.tags, &mut report.contexts] {
        keep_first(fields, limits::FIELDS);
    }
    for thrown in all_thrown(report) {
        for text in [&mut thrown.message, &mut thrown.stack].into_iter().filter(|text| text.contains('\r')) {
            *text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        thrown.frames.truncate(limits::FRAMES);
        for source in thrown.frames.iter_mut().filter_map(|frame| frame.source.as_mut()) {
            keep_last(&mut source.before, limits::SOURCE_LINES);
            source.after.truncate(limits::SOURCE_LINES);
        }
    }
}

/// Visits every text that will be stored, with its limit in bytes.
pub(super) fn each_text(report: &mut Report, mut visit: impl FnMut(&mut String, usize)) {
    for thrown in all_thrown(report) {
        visit(&mut thrown.kind, NAME_BYTES);
        visit(&mut thrown.message, MESSAGE_BYTES);
        visit(&mut thrown.stack, STACK_BYTES);
        thrown.frames.iter_mut().chain(&mut thrown.position).for_each(|frame| each_in_frame(frame, &mut visit));
    }
    let Report { fault, url, user_agent, environment, user, tags, contexts, breadcrumbs, mechanism, handling, .. } =
        report;
    for name in
        [&mut fault.release, environment, mechanism, handling].into_iter().flatten().chain(&mut fault.fingerprint)
    {
        visit(name, NAME_BYTES);
    }
    url.iter_mut().for_each(|url| visit(url, URL_BYTES));
    user_agent.iter_mut().for_each(|agent| visit(agent, VALUE_BYTES));
    for crumb in breadcrumbs {
        visit(&mut crumb.category, NAME_BYTES);
        visit(&mut crumb.message, VALUE_BYTES);
    }
    // One in ten long numbers passes for a card number, and those users would all become one.
    let is_number = |id: &String| id.len() <= NAME_BYTES && id.bytes().all(|byte| byte.is_ascii_digit());
    let numeric_id = user.get("id").is_some_and(is_number).then(|| user.remove_entry("id")).flatten();
    for (fields, name_limit, value_limit) in [
        (&mut *user, NAME_BYTES, NAME_BYTES),
        (tags, NAME_BYTES, NAME_BYTES),
        (contexts, NAME_BYTES, VALUE_BYTES),
        (&mut fault.debug_ids, URL_BYTES, NAME_BYTES),
    ] {
        for (mut name, mut value) in std::mem::take(fields) {
            visit(&mut name, name_limit);
            visit(&mut value, value_limit);
            fields.insert(name, value);
        }
    }
    user.extend(numeric_id);
    for id in [&mut report.id, &mut report.visit].into_iter().flatten() {
        shorten_id(id);
    }
}

fn each_in_frame(frame: &mut Frame, visit: &mut impl FnMut(&mut String, usize)) {
    frame.file.iter_mut().for_each(|file| visit(file, URL_BYTES));
    frame.function.iter_mut().for_each(|function| visit(function, NAME_BYTES));
    if let Some(source) = frame.source.as_deref_mut() {
        source
            .before
            .iter_mut()
            .chain([&mut source.line])
            .chain(&mut source.after)
            .for_each(|line| visit(line, NAME_BYTES));
    }
}

/// Cutting could make two ids one.
fn shorten_id(id: &mut String) {
    use sha2::Digest;
    if id.len() > NAME_BYTES {
        *id = hex::encode(sha2::Sha256::digest(&*id));
    }
}
