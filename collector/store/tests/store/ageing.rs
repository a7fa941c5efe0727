//! What happens to stored data as weeks and versions pass.

use crate::support::{fault, with_project};
use vitalfew_grouping::{Artifacts, Identity, Report, identify};
use vitalfew_store::{
    Accepted, Artifact, Content, DAY, Environments, Facet, Filter, GroupId, HOUR, Identified, MINUTE, NewVariant,
    OTHER_VALUE, Period, Retention, Sender, Sort, Step, Submission, Time, variant_id,
};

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
        assert_eq!(ranking.standings.counts, [2]);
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
            let reports = vec![Accepted::new(&report, id, Sender::default())];
            let variants = vec![NewVariant { id, fault: report.fault, identity, needs: Vec::new(), stale: false }];
            fixture.store.submit(Submission { project, reports, variants, visits: Vec::new() }).await.unwrap();
        }
        fixture.submit(project, [report(0, 0)]).await;
        assert_eq!(fixture.ranking(project, Filter::default()).await.standings.counts, [2, 1]);

        fixture.store.regroup(project).await.unwrap();
        let regrouped = fixture.store.write(move |db| {
            let stale = db.stale_variants(project, 9)?.into_iter();
            let identified = stale.map(|variant| Identified {
                identity: identify(&variant.fault, &Artifacts::new()),
                variant,
                needs: Vec::new(),
            });
            db.reidentify(project, &Vec::from_iter(identified))
        });
        regrouped.await.unwrap();
        assert_eq!(fixture.ranking(project, Filter::default()).await.standings.counts, [3]);
    });
}

#[test]
fn values_beyond_a_facets_limit_are_counted_together() {
    with_project(async |fixture, project| {
        fixture
            .submit(project, (0..150).map(|n| Report { environment: Some(format!("preview {n}")), ..report(0, 0) }))
            .await;
        let others = Filter { environments: Environments::named(OTHER_VALUE), ..Filter::default() };
        assert_eq!(fixture.ranking(project, others).await.standings.counts, [50]);
    });
}

#[test]
fn reports_that_outlive_their_project_are_swept() {
    with_project(async |fixture, project| {
        let store = &fixture.store;
        store.delete_project(project).await.unwrap();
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
fn a_groups_reports_are_found_in_order_across_segments() {
    with_project(async |fixture, project| {
        let marked = |mark: u32| Report { count: mark, route: Some("/marked".into()), ..report(0, mark as u8 % 2) };
        for mark in 1..=3 {
            fixture.submit(project, [marked(mark)]).await;
            fixture.submit(project, std::iter::repeat_n(report(0, 0), if mark < 3 { 2_100 } else { 1 })).await;
            fixture.store.flush().await.unwrap();
        }
        let checked = fixture.store.read(move |db| {
            assert_eq!(db.row_counts()?["segments"], 3);
            let (group, filter) =
                (GroupId(1), Filter { labels: vec![(Facet::Page, "/marked".into())], ..Filter::default() });
            let all = db.reports(project, Some(group), &filter, Step::Latest, 9)?;
            assert_eq!(all.iter().map(|stored| stored.report.count).collect::<Vec<_>>(), [3, 2, 1]);
            assert_eq!(db.report_numbers(project, group, &filter, Step::Before(all[0].number), 1)?, [all[1].number]);
            assert_eq!(db.report_numbers(project, group, &filter, Step::After(all[2].number), 1)?, [all[1].number]);
            Ok(())
        });
        checked.await.unwrap();
    });
}

#[test]
fn reports_that_came_one_at_a_time_are_packed_together_and_keep_their_numbers() {
    with_project(async |fixture, project| {
        for count in 1..=20 {
            fixture.submit(project, [Report { count, id: Some(format!("report {count}")), ..report(0, 0) }]).await;
        }
        fixture.store.flush().await.unwrap();
        let listed = || {
            fixture.store.read(move |db| {
                let reports = db.reports(project, None, &Filter::default(), Step::Latest, 99)?.into_iter();
                let by_id = db.find_report(project, "report 7")?.map(|found| found.report.count);
                Ok((
                    db.row_counts()?["batches"],
                    Vec::from_iter(reports.map(|one| (one.number, one.report.count))),
                    by_id,
                ))
            })
        };
        let (batches, reports, by_id) = listed().await.unwrap();
        assert_eq!((batches, reports.len(), by_id), (20, 20, Some(7)));
        fixture.store.repack().await.unwrap();
        assert_eq!(listed().await.unwrap(), (1, reports, by_id));
    });
}

#[test]
fn old_stacks_expire_but_a_group_keeps_its_latest_and_its_bug() {
    with_project(async |fixture, project| {
        let (store, later) = (&fixture.store, Time::now() + 100 * DAY);
        fixture
            .submit(
                project,
                (0..9).map(|release| Report { time: Time::now().0 + i64::from(release), ..report(0, release) }),
            )
            .await;
        store.flush().await.unwrap();
        store.prune(Retention { days: Some(90), bytes: None }, later).await.unwrap();
        let left = store.read(move |db| Ok((db.row_counts()?, db.latest_fault(project, GroupId(1))?))).await.unwrap();
        assert_eq!(
            (left.0["variant_details"], left.0["representatives"], left.1.release.as_deref()),
            (1, 4, Some("1.8"))
        );
        fixture.submit(project, [report(0, 0), report(0, 9)]).await;
        assert_eq!(fixture.ranking(project, Filter::default()).await.standings.counts, [11]);
    });
}

#[test]
fn a_report_whose_variant_has_been_lost_is_grouped_all_the_same() {
    with_project(async |fixture, project| {
        let report = report(0, 0);
        let reports = vec![Accepted::new(&report, variant_id(&report.fault), Sender::default())];
        fixture.store.submit(Submission { reports, ..Submission::new(project) }).await.unwrap();
        let ranked = fixture.ranking(project, Filter::default()).await.groups.remove(0);
        assert_eq!((ranked.group.title.as_str(), ranked.count), ("Error: cart broke", 1));
    });
}

#[test]
fn people_are_counted_exactly_beyond_what_a_summary_lists() {
    with_project(async |fixture, project| {
        let from = |bug, users: std::ops::Range<u32>| {
            users.map(move |id| Report { user: [("id".into(), id.to_string())].into(), ..report(bug, 0) })
        };
        fixture.submit(project, from(0, 0..800).chain(from(1, 700..1_000))).await;
        let ranking = fixture.ranking(project, Filter::default()).await;
        assert_eq!(
            (ranking.groups[0].users, ranking.standings.total_users, ranking.standings.users_freed),
            (800, 1_000, 700)
        );
    });
}

#[test]
fn a_user_and_a_page_are_found_on_a_past_day_whenever_the_report_arrived() {
    with_project(async |fixture, project| {
        let (store, now) = (&fixture.store, Time::now());
        let of = |user: &str, days: i64| Report {
            time: (now - days * DAY).0,
            user: [("id".to_owned(), user.to_owned())].into(),
            route: Some(format!("/{user}")),
            ..report(0, 0)
        };
        let errors_of = async |user: &str| {
            let by_user = Filter { user: vec![user.to_owned()], ..Filter::default() };
            let by_page = Filter { labels: vec![(Facet::Page, format!("/{user}"))], ..Filter::default() };
            let errors = fixture.ranking(project, by_user).await.standings.total_reports();
            assert_eq!(fixture.ranking(project, by_page).await.standings.total_reports(), errors);
            errors
        };
        let filtered_days = async || store.read(|db| db.row_counts()).await.unwrap()["day_filters"];
        fixture.submit(project, [of("ada", 14), of("bob", 8), of("ada", 7), of("ada", 0)]).await;
        store.flush().await.unwrap();
        store.prune(Retention { days: None, bytes: None }, now).await.unwrap();
        assert_eq!((filtered_days().await, errors_of("ada").await, errors_of("bob").await), (3, 3, 1));

        fixture.submit(project, [of("bob", 14)]).await;
        assert_eq!(errors_of("bob").await, 2);
        store.prune(Retention { days: None, bytes: None }, now).await.unwrap();
        assert_eq!((filtered_days().await, errors_of("bob").await), (3, 2));

        // A filter would still say which days an erased user had been there.
        store.erase_user(project, &["bob".to_owned()]).await.unwrap();
        assert_eq!((filtered_days().await, errors_of("ada").await, errors_of("bob").await), (1, 3, 0));
    });
}
