//! Alerts by SMTP, as plain text.

use anyhow::Context;
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};

use super::Notice;
use crate::config::Config;
use crate::limits;

pub const NO_MAIL_SERVER: &str = "the collector has no mail server; start it with --smtp-url and --mail-from";

pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

impl Mailer {
    pub fn new(config: &Config) -> anyhow::Result<Option<Self>> {
        let Some((url, from)) = config.smtp_url.as_ref().zip(config.mail_from.clone()) else { return Ok(None) };
        let transport = AsyncSmtpTransport::<Tokio1Executor>::from_url(url).context("--smtp-url is not valid")?;
        Ok(Some(Self { transport: transport.build(), from }))
    }

    pub(super) async fn send(&self, to: &str, notice: &Notice) -> Result<(), String> {
        let mut body = format!("{}\n{}\n", notice.summary, notice.url);
        for line in &notice.alerts {
            body += &format!("\n{}: {} (×{})\n{}\n", line.label(), line.title, line.count, line.url);
        }
        let to: Mailbox = to.parse().or(Err("the address is not valid"))?;
        let message = Message::builder().from(self.from.clone()).to(to).subject(&notice.summary).message_id(None);
        let message = message.header(ContentType::TEXT_PLAIN).body(body).map_err(|cause| cause.to_string())?;
        let sent = tokio::time::timeout(limits::OUTBOUND_TIME, self.transport.send(message)).await;
        sent.or(Err("the mail server did not answer in time"))?.map(drop).map_err(|cause| cause.to_string())
    }
}
