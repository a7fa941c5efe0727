//! What happens to stored data as weeks and versions pass.

mod support;

use support::{Fixture, fault};
use vitalfew_grouping::{Artifacts, Identity, Report, identify};
use vitalfew_store::{
    Accepted, Artifact, Content, DAY, Filter, HOUR, MINUTE, NewVariant, OTHER_VALUE, Period, Retention, Sender, Sort,
    Step, Submission, Time, variant_id,
};

fn with_project(test: impl AsyncFnOnce(&Fixture, i64)) {
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let fixture = Fixture::new(&runtime);
    runtime.block_on(async { test(&fixture, fixture.add_project().await).await });
}

fn report(bug: u8, release: u8) -> Report {
    Report { count: 1, time: Time::now().0, fault: fault(bug, release), ..Report::default() }
}

#[test]
fn long_after_its_reports_are_gone_a_day_keeps_its_count() {
    with_project(async |fixture, project| {
        let (store, now) = (&fixture.store, Time::now());
        fixture.submit(project, [report(0, 0), report(0, 1)]).await;
        store.flush().await.unwrap();
        let later = now + 400 * DAY;
        assert_eq!(store.prune(Retention { days: Some(90), bytes: None }, later).await.unwrap().reports, 2);
        let filter = Filter { period: Period { since: Some(now - 1), until: Some(now + DAY) }, ..Filter::default() };
        let ranking = store.read(move |db| db.ranking(project, &filter, Sort::Count, 0..1, later)).await.unwrap();
        assert_eq!(ranking.counts, [2]);
    });
}

#[test]
fn abandoned_chunks_and_unused_artifacts_go_but_those_in_use_stay() {
    with_project(async |fixture, project| {
        let (store, later) = (&fixture.store, Time::now() + 100 * DAY);
        fixture.submit(project, [Report { time: later.0, ..report(0, 1) }]).await;
        store.flush().await.unwrap();
        let uploaded = store.write(move |db| {
            for release in ["1.0", "1.1"] {
                let artifact = Artifact { name: "cart.js".into(), release: release.into(), ..Artifact::default() };
                db.put_artifact(project, artifact, Some(Content::new(release.as_bytes())?))?;
            }
            db.put_chunk("token 1", "checksum", b"half")
        });
        uploaded.await.unwrap();
        store.prune(Retention { days: Some(90), bytes: None }, later).await.unwrap();
        let left = store.read(move |db| Ok((db.artifacts(project, 9)?, db.row_counts()?))).await.unwrap();
        assert_eq!(left.0.iter().map(|artifact| &artifact.release).collect::<Vec<_>>(), ["1.1"]);
        assert_eq!((left.1["contents"], left.1["chunks"]), (1, 0));
    });
}

#[test]
fn groups_of_an_older_algorithm_stand_until_someone_regroups() {
    with_project(async |fixture, project| {
        // An older version took these two releases of one bug for two bugs.
        for release in [0, 1] {
            let (report, mut apart) = (report(0, release), fault(0, release));
            apart.fingerprint = vec![release.to_string()];
            let (id, mut identity): (_, Identity) = (variant_id(&report.fault), identify(&apart, &Artifacts::new()));
            identity.version = 0;
            let reports =
                vec![Accepted::new(&report, id, Sender { browser: "", page: String::new(), anonymous: None })];
            let variants = vec![NewVariant { id, fault: report.fault, identity, needs: Vec::new(), stale: false }];
            fixture.store.submit(Submission { project, reports, variants, visits: Vec::new() }).await.unwrap();
        }
        fixture.submit(project, [report(0, 0)]).await;
        assert_eq!(fixture.ranking(project, Filter::default()).await.counts, [2, 1]);

        let regrouped = fixture.store.write(move |db| {
            db.mark_all_stale(project)?;
            let stale = db.stale_variants(project, 9)?.into_iter();
            db.reidentify(
                project,
                &Vec::from_iter(
                    stale.map(|one| (identify(&one.fault, &Artifacts::new()), one)).map(|(new, one)| (one, new)),
                ),
            )
        });
        regrouped.await.unwrap();
        assert_eq!(fixture.ranking(project, Filter::default()).await.counts, [3]);
    });
}

#[test]
fn values_beyond_a_facets_limit_are_counted_together() {
    with_project(async |fixture, project| {
        fixture
            .submit(project, (0..150).map(|n| Report { environment: Some(format!("preview {n}")), ..report(0, 0) }))
            .await;
        let others = Filter { environment: Some(OTHER_VALUE.into()), ..Filter::default() };
        assert_eq!(fixture.ranking(project, others).await.counts, [50]);
    });
}

#[test]
fn reports_that_outlive_their_project_are_swept() {
    with_project(async |fixture, project| {
        let store = &fixture.store;
        store.write(move |db| db.delete_project(project)).await.unwrap();
        fixture.submit(project, [report(0, 0)]).await;
        store.flush().await.unwrap();
        store.prune(Retention { days: None, bytes: None }, Time::now()).await.unwrap();
        assert_eq!(store.read(|db| db.row_counts()).await.unwrap().values().sum::<i64>(), 0);
    });
}

#[test]
fn a_steady_bug_has_no_trend_early_in_the_hour() {
    with_project(async |fixture, project| {
        let now = Time((Time::now().hour() + 1) * HOUR + 6 * MINUTE);
        fixture.submit(project, (1..=300).map(|ago| Report { time: (now - ago * MINUTE).0, ..report(0, 0) })).await;
        fixture.store.flush().await.unwrap();
        let filter = Filter { period: Period::last(HOUR, now), ..Filter::default() };
        let ranking = fixture.store.read(move |db| db.ranking(project, &filter, Sort::Trend, 0..1, now)).await.unwrap();
        assert_eq!((ranking.groups[0].count, ranking.groups[0].trend), (66, 0));
    });
}

#[test]
fn a_groups_reports_are_found_in_order_across_eras() {
    with_project(async |fixture, project| {
        let marked = |mark: u32| Report { count: mark, ..report(0, mark as u8 % 2) };
        for mark in 1..=3 {
            fixture.submit(project, [marked(mark)]).await;
            fixture.submit(project, std::iter::repeat_n(report(1, 0), if mark < 3 { 33_000 } else { 1 })).await;
            fixture.store.flush().await.unwrap();
        }
        let checked = fixture.store.read(move |db| {
            assert_eq!(db.row_counts()?["eras"], 3);
            let all = db.group_reports(project, 1, i64::MAX, 9)?;
            assert_eq!(all.iter().map(|stored| stored.report.count).collect::<Vec<_>>(), [3, 2, 1]);
            assert_eq!(db.report_numbers(project, 1, Step::Older, all[0].number, 1)?, [all[1].number]);
            assert_eq!(db.report_numbers(project, 1, Step::Newer, all[2].number, 1)?, [all[1].number]);
            Ok(())
        });
        checked.await.unwrap();
    });
}
