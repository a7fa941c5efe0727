//! An empty store: on PostgreSQL if `VITALFEW_TEST_POSTGRES` names a server, and on SQLite otherwise.

use tempfile::TempDir;
use tokio::runtime::Runtime;
use vitalfew_grouping::{Artifacts, Fault, Report, Thrown, identify};
use vitalfew_store::{
    Accepted, Filter, Location, NewVariant, NoveltyLimits, Ranking, Sender, Sort, Store, Submission, Time, variant_id,
};

pub struct Fixture {
    pub store: Store,
    _folder: TempDir,
}

pub fn fault(bug: u8, release: u8) -> Fault {
    let word = ["cart", "login", "menu", "help", "search", "profile"][usize::from(bug)];
    let stack = format!("Error: {word} broke\n    at {word}Handler (https://shop.example/{word}.js:1{release}:5)");
    let error = Thrown { kind: "Error".into(), message: format!("{word} broke"), stack, ..Thrown::default() };
    Fault { error, release: Some(format!("1.{release}")), ..Fault::default() }
}

impl Fixture {
    pub fn new(runtime: &Runtime) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let location = match std::env::var("VITALFEW_TEST_POSTGRES") {
            Err(_) => Location::Sqlite(folder.path().join("test.db")),
            Ok(server) => {
                let schema = format!("test_{}", hex::encode(folder.path().file_name().unwrap().as_encoded_bytes()));
                let mut client = postgres::Client::connect(&server, postgres::NoTls).unwrap();
                client.batch_execute(&format!("CREATE SCHEMA {schema}")).unwrap();
                Location::Postgres(format!("{server}?options=-csearch_path%3D{schema}"))
            }
        };
        Self { store: runtime.block_on(Store::open(location, NoveltyLimits::default())).unwrap(), _folder: folder }
    }

    pub async fn add_project(&self) -> i64 {
        self.store.write(|db| db.add_project("Shop", "key")).await.unwrap().id
    }

    pub async fn submit(&self, project: i64, reports: impl IntoIterator<Item = Report>) {
        let mut submission = Submission { project, ..Submission::default() };
        let mut ids = std::collections::HashMap::new();
        for report in reports {
            let id = *ids.entry(report.fault.clone()).or_insert_with_key(|fault| {
                let (id, identity) = (variant_id(fault), identify(fault, &Artifacts::new()));
                submission.variants.push(NewVariant {
                    id,
                    fault: fault.clone(),
                    identity,
                    needs: Vec::new(),
                    stale: false,
                });
                id
            });
            submission.reports.push(Accepted::new(
                &report,
                id,
                Sender { browser: "Firefox", page: "/".into(), anonymous: None },
            ));
        }
        self.store.submit(submission).await.unwrap();
    }

    pub async fn ranking(&self, project: i64, filter: Filter) -> Ranking {
        self.store.catch_up(project).await.unwrap();
        self.store.read(move |db| db.ranking(project, &filter, Sort::Count, 0..100, Time::now())).await.unwrap()
    }
}
