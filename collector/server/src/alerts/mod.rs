//! Sends the alerts that the store has queued. Each channel's waiting alerts go as one message.

mod mail;
mod notice;
mod webhook;

use tokio::task::JoinSet;
use vitalfew_store::{Channel, ChannelKind, Time};

pub use mail::{Mailer, NO_MAIL_SERVER};
pub use notice::Notice;

use crate::app::{App, Shared};
use crate::problem::Result;

pub async fn send_due(app: &Shared) -> Result<()> {
    let mut deliveries = JoinSet::new();
    for channel in app.store.read(|db| db.due_channels(Time::now())).await? {
        deliveries.spawn(deliver(app.clone(), channel));
    }
    deliveries.join_all().await.into_iter().collect()
}

async fn deliver(app: Shared, channel: Channel) -> Result<()> {
    let Some(project) = app.projects.by_id(channel.project).await? else { return Ok(()) };
    let Some(delivery) = app.store.write(move |db| db.claim_delivery(channel, Time::now())).await? else {
        return Ok(());
    };
    let notice = Notice::of(&app, &project, &delivery).await?;
    let error = send(&app, &delivery.channel, &notice).await.err();
    app.metrics.count_delivery(error.is_none());
    if let Some(error) = &error {
        tracing::warn!(project = project.slug, channel = delivery.channel.id, error, "an alert will be retried");
    }
    let pause = i64::from(app.config.alert_interval) * 1000;
    Ok(app.store.write(move |db| db.finish_delivery(&delivery, error.as_deref(), pause, Time::now())).await?)
}

pub async fn send(app: &App, channel: &Channel, notice: &Notice) -> Result<(), String> {
    match channel.kind {
        ChannelKind::Webhook => webhook::send_signed(&app.outbound, channel, notice).await,
        ChannelKind::Slack => webhook::send_to_slack(&app.outbound, channel, notice).await,
        ChannelKind::Email => app.mailer.as_ref().ok_or(NO_MAIL_SERVER)?.send(&channel.target, notice).await,
    }
}
