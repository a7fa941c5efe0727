use askama::Template;
use vitalfew_grouping::{Breadcrumb, Report, ShownError};
use vitalfew_store::{
    Activity, ActivityKind, Breakdown, Member, RankedGroup, Series, Status, StoredReport, Time, Variant,
};

use crate::charts::Timeline;
use crate::format::{Count, Fraction, When};
use crate::{Address, ProjectLayout, stack};

#[derive(Template)]
#[template(path = "group.html")]
pub struct GroupPage {
    pub layout: ProjectLayout,
    pub ranked: RankedGroup,
    /// Its number is 0 if every report has been pruned.
    pub shown: StoredReport,
    /// The error, and then its causes.
    pub errors: Vec<ShownError>,
    pub notes: Vec<String>,
    pub unlisted_origins: Vec<String>,
    pub older: Option<i64>,
    pub newer: Option<i64>,
    pub latest: Vec<StoredReport>,
    pub series: Series,
    pub releases: Vec<(String, Time)>,
    pub breakdowns: Vec<Breakdown>,
    pub variants: Vec<Variant>,
    pub activity: Vec<Activity>,
    pub members: Vec<Member>,
    pub markdown: String,
    pub ticket_url: Option<String>,
    pub user_link: Option<String>,
}

impl GroupPage {
    fn api(&self) -> String {
        format!("{}/groups/{}", self.layout.api(), self.ranked.group.id)
    }

    fn report(&self, number: &i64) -> Address {
        self.layout.here.with("report", number)
    }

    fn filter(&self) -> Address {
        self.layout.here.without(&["report"])
    }

    fn is_assigned_to(&self, member: &Member) -> bool {
        self.ranked.group.assignee == Some(member.account)
    }

    fn facts(&self) -> impl Iterator<Item = (&'static str, &String)> {
        let Report { url, environment, handling, mechanism, user_agent, .. } = &self.shown.report;
        let facts = [
            ("Page", url),
            ("Environment", environment),
            ("Handling", handling),
            ("Caught by", mechanism),
            ("Browser", user_agent),
        ];
        facts.into_iter().filter_map(|(label, value)| Some((label, value.as_ref()?)))
    }

    fn lead_time(crumb: &Breadcrumb) -> String {
        match crumb.ago.map(|ago| ago.max(0) as f64 / 1000.0) {
            None => String::new(),
            Some(seconds @ ..120.0) => format!("−{seconds:.1} s"),
            Some(seconds) => format!("−{:.0} min", seconds / 60.0),
        }
    }
}
