//! Spike alerts around the turn of an hour.

use crate::support::{Fixture, fault, with_project};
use vitalfew_grouping::Report;
use vitalfew_store::{ChannelKind, Environments, Event, HOUR, MINUTE, ProjectId, Time};

/// The titles of the groups that a first look at `now` finds to be spiking.
async fn spiking(fixture: &Fixture, project: ProjectId, now: Time) -> Vec<String> {
    fixture.store.flush().await.unwrap();
    let delivery = fixture.store.write(move |db| {
        let (target, events) = ("https://hooks.example", [Event::Spike]);
        let channel = db.add_channel(project, ChannelKind::Webhook, target, "", &events, &Environments::all())?;
        let findings = db.watch(project, now)?;
        db.raise(project, &findings, now)?;
        db.claim_delivery(channel, now)
    });
    delivery.await.unwrap().into_iter().flat_map(|delivery| delivery.alerts).map(|(_, group)| group.title).collect()
}

#[test]
fn a_spike_in_an_hours_last_second_is_noticed_but_not_a_groups_first_hour() {
    with_project(async |fixture, project| {
        let turn = Time((Time::now().hour() + 1) * HOUR);
        let report = |bug, count, time: Time| Report { count, time: time.0, fault: fault(bug, 0), ..Report::default() };
        let old_bug = [report(0, 1, turn - 5 * HOUR), report(0, 400, turn - 500)];
        let new_bug = [report(1, 400, turn - 59 * MINUTE)];
        fixture.submit(project, old_bug.into_iter().chain(new_bug)).await;
        assert_eq!(spiking(fixture, project, turn + 2 * MINUTE).await, ["Error: cart broke"]);
        assert_eq!(spiking(fixture, project, turn + 30 * MINUTE).await, [""; 0]);
    });
}
