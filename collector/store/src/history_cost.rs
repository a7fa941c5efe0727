//! Everyday work must not grow with a project's history. It is counted in SQLite's own steps, so no clock is involved.

use std::sync::atomic::Ordering::Relaxed;

use vitalfew_grouping::{Fault, Report, Thrown};

use crate::artifacts::{Artifact, Content};
use crate::error::Result;
use crate::groups::{NewVariant, NoveltyLimits, variant_id};
use crate::id::{GroupId, ProjectId};
use crate::ingest::{Accepted, Admitted, Sender, Submission};
use crate::ledger::Facet;
use crate::query::{Filter, Period, Sort, Step};
use crate::reports::Packer;
use crate::sql::{Access, Db};
use crate::time::{DAY, Time};

const BUGS: [&str; 4] = ["cart", "login", "menu", "help"];
const NOW: Time = Time(20_000 * DAY);

fn report(bug: &str, age: i64, user: &str) -> Report {
    let stack = format!("Error: {bug} broke\n    at {bug}Handler (https://shop.example/app.js:1:{})", 100 + age);
    let error = Thrown { kind: "Error".into(), message: format!("{bug} broke"), stack, ..Thrown::default() };
    let fault = Fault { error, release: Some(format!("1.{}", 1_000 - age)), ..Fault::default() };
    let [user, tags] = ["id", "plan"].map(|name| [(name.to_owned(), user.to_owned())].into());
    Report { count: 1, time: (NOW - age * DAY - 1).0, fault, user, tags, ..Report::default() }
}

fn send(db: &mut Db, project: ProjectId, report: &Report) -> Result<()> {
    let (variant, mut submission) =
        (NewVariant::from_text(variant_id(&report.fault), report.fault.clone()), Submission::new(project));
    db.introduce(project, &[&variant], NoveltyLimits::default(), Time(report.time))?;
    submission.reports.push(Accepted::new(report, variant.id, Sender::default()));
    db.ingest(&[&Admitted { submission, refused: Default::default() }], &mut Packer::quick())?;
    db.roll_up(project)
}

/// The files of a release: one that changes each time, and one that never does.
fn upload(db: &mut Db, project: ProjectId, release: &str) -> Result<()> {
    for (name, content) in [("app.js", release), ("vendor-3f9a01c7.js", "")] {
        for (name, is_map) in [(name.to_owned(), false), (format!("{name}.map"), true)] {
            let artifact = Artifact { name, release: release.into(), is_map, ..Artifact::default() };
            db.put_artifact(project, artifact, Some(Content::new(content.as_bytes())?))?;
        }
    }
    Ok(())
}

/// A deploy a day. The fifth bug, and the user and the plan `rare`, are only in the latest.
fn live(db: &mut Db, days: i64) -> Result<ProjectId> {
    let project = db.add_project("Shop", "key")?.id;
    for age in (0..days).rev() {
        upload(db, project, &format!("1.{}", 1_000 - age))?;
        BUGS.iter().try_for_each(|bug| send(db, project, &report(bug, age, "usual")))?;
    }
    send(db, project, &report("search", 0, "rare"))?;
    for day in db.days_to_filter(project, NOW.day())? {
        db.day_filter(project, day).and_then(|filter| db.save_day_filter(project, filter))?;
    }
    Ok(project)
}

type Work = fn(&mut Db, ProjectId) -> Result<()>;

const NEW_BUG: GroupId = GroupId(BUGS.len() as i64 + 1);
/// Each with the steps that it may take for each further day.
const WORK: [(&str, u64, Work); 8] = [
    ("a deploy's upload", 0, |db, project| upload(db, project, "2.0")),
    ("a release's uploads", 0, |db, project| db.release_uploads(project, "1.1000").map(drop)),
    // The limit on new releases counts those that arrived within a month, which here all did.
    ("a deploy's first report", 3, |db, project| send(db, project, &report("cart", -1, "usual"))),
    ("the ranking of some days", 0, |db, project| {
        let filter = Filter { period: Period::last(2 * DAY, NOW), ..Filter::default() };
        db.ranking(project, &filter, Sort::Users, 0..50, NOW).map(drop)
    }),
    ("a new bug's breakdowns", 0, |db, project| db.breakdowns(project, NEW_BUG, &Filter::default(), NOW).map(drop)),
    ("counting a new bug again", 0, |db, project| db.recount(project, &[NEW_BUG])),
    // These two read each day's filter. Its segments would take over 60 steps.
    ("a rare tag's ranking over all time", 20, |db, project| {
        let filter = Filter { labels: vec![(Facet::Tag("plan".into()), "rare".into())], ..Filter::default() };
        db.places(project, &filter, Sort::Count, NOW).map(|places| assert_eq!(places.len(), 1))
    }),
    ("one user's reports", 10, |db, project| {
        let filter = Filter { user: vec!["rare".into()], ..Filter::default() };
        db.reports(project, None, &filter, Step::Latest, 50).map(|reports| assert_eq!(reports.len(), 1))
    }),
];

fn steps_after(days: i64) -> [u64; WORK.len()] {
    let folder = tempfile::tempdir().unwrap();
    let (mut db, steps) = Db::counting_steps(&folder.path().join("test.db")).unwrap();
    db.migrate().unwrap();
    let project = db.transaction(Access::Write, |db| live(db, days)).unwrap();
    WORK.map(|(_, _, work)| {
        steps.store(0, Relaxed);
        db.transaction(Access::Write, |db| work(db, project)).unwrap();
        steps.load(Relaxed)
    })
}

#[test]
fn everyday_work_does_not_read_the_history() {
    const SHORT: i64 = 40;
    const LONG: i64 = 100;
    let figures = WORK.iter().zip(steps_after(SHORT).into_iter().zip(steps_after(LONG)));
    let grown = figures.filter(|((_, daily, _), (short, long))| *long > short + 20 + daily * (LONG - SHORT) as u64);
    assert_eq!(Vec::from_iter(grown.map(|((name, ..), steps)| format!("{name}: {steps:?}"))), [""; 0]);
}
