use std::error::Error as _;
use std::time::Duration;

use bytes::BytesMut;
use foldhash::HashMap;
use postgres::fallible_iterator::FallibleIterator;
use postgres::types::{FromSql, IsNull, ToSql, Type, to_sql_checked};
use postgres::{Client, Config, Statement};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{Access, Backend, EachRow, ROWS_PER_INSERT, Row, Value, placeholders, values};
use crate::{Error, Result};

const NETWORK_WAIT: Duration = Duration::from_secs(5);
const CACHED_STATEMENTS: usize = 400;
/// Advisory locks are keyed by project, and no project has this number.
const JOBS_LOCK: i64 = -1;

// A transaction left open by a frozen collector would hold its project's lock for ever.
const SESSION_SETTINGS: &str = "SET lock_timeout = '15s'; SET idle_in_transaction_session_timeout = '10min';
    SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
    SET client_min_messages = warning; SET jit = off;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

pub(super) struct Postgres {
    config: Config,
    tls: MakeRustlsConnect,
    client: Client,
    statements: HashMap<String, Statement>,
}

impl Postgres {
    pub fn connect(url: &str) -> Result<Self> {
        let mut config = parse_url(url)?;
        config.connect_timeout(NETWORK_WAIT).tcp_user_timeout(NETWORK_WAIT * 3).application_name("vitalfew");
        let tls = MakeRustlsConnect::new(tls_config());
        Ok(Self { client: open(&config, &tls)?, config, tls, statements: HashMap::default() })
    }

    fn prepare(&mut self, sql: &str) -> Result<Statement> {
        if let Some(statement) = self.statements.get(sql) {
            return Ok(statement.clone());
        }
        if self.statements.len() >= CACHED_STATEMENTS {
            self.statements.clear();
        }
        let statement = self.client.prepare(sql)?;
        self.statements.insert(sql.to_owned(), statement.clone());
        Ok(statement)
    }

    fn column<T: super::FromValue>(&mut self, sql: &str, parameters: &[Value]) -> Result<Vec<T>> {
        let mut column = Vec::new();
        self.query(sql, parameters, &mut |mut row| row.take().map(|value| column.push(value)))?;
        Ok(column)
    }
}

/// Certificates are always verified, so libpq's two verifying modes are this driver's `require`.
fn parse_url(url: &str) -> Result<Config> {
    let url = url.replace("sslmode=verify-full", "sslmode=require").replace("sslmode=verify-ca", "sslmode=require");
    url.parse().map_err(|cause| Error::Conflict(format!("the database URL is not valid: {}", explain(&cause))))
}

/// Trusts the system's certificates, or those in `SSL_CERT_FILE`.
pub fn tls_config() -> rustls::ClientConfig {
    let mut roots = rustls::RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    #[expect(deprecated, reason = "0.23 has no other way to name its provider")]
    let builder = rustls::ClientConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
    let builder = builder.with_safe_default_protocol_versions().expect("ring has the default versions");
    builder.with_root_certificates(roots).with_no_client_auth()
}

fn open(config: &Config, tls: &MakeRustlsConnect) -> Result<Client> {
    let mut client = match config.connect(tls.clone()) {
        // As in libpq, `prefer` falls back to plain text. Debian's default certificate is self-signed.
        Err(cause) if config.get_ssl_mode() == postgres::config::SslMode::Prefer && is_tls_failure(&cause) => {
            config.connect(postgres::NoTls)
        }
        attempt => attempt,
    }
    .map_err(|cause| Error::Unavailable(explain(&cause)))?;
    client.batch_execute(SESSION_SETTINGS)?;
    Ok(client)
}

fn is_tls_failure(error: &postgres::Error) -> bool {
    let cause = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>());
    cause.and_then(std::io::Error::get_ref).is_some_and(|cause| cause.is::<rustls::Error>())
}

impl Backend for Postgres {
    fn begin(&mut self, access: Access) -> Result<()> {
        let sql = match access {
            Access::Write => "BEGIN ISOLATION LEVEL READ COMMITTED",
            Access::Read => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        };
        if self.client.batch_execute(sql).is_err() {
            self.statements.clear();
            self.client = open(&self.config, &self.tls)?;
            self.client.batch_execute(sql)?;
        }
        Ok(())
    }

    fn commit(&mut self) -> Result<()> {
        Ok(self.client.batch_execute("COMMIT")?)
    }

    fn roll_back(&mut self) {
        // A connection that cannot roll back is broken, and the next `begin` replaces it.
        let _ = self.client.batch_execute("ROLLBACK");
    }

    fn script(&mut self, sql: &str) -> Result<()> {
        let sql = sql.replace("{serial key}", "{serial} PRIMARY KEY");
        let sql = sql.replace("{serial}", "BIGINT GENERATED BY DEFAULT AS IDENTITY");
        Ok(self.client.batch_execute(&sql.replace("{bytes}", "BYTEA").replace("{clustered}", ""))?)
    }

    fn execute(&mut self, sql: &str, parameters: &[Value]) -> Result<u64> {
        let statement = self.prepare(sql)?;
        let mut rows = self.client.query_raw(&statement, parameters)?;
        while rows.next()?.is_some() {}
        Ok(rows.rows_affected().unwrap_or(0))
    }

    fn query(&mut self, sql: &str, parameters: &[Value], each: EachRow) -> Result<()> {
        let statement = self.prepare(sql)?;
        let mut rows = self.client.query_raw(&statement, parameters)?;
        let mut cells = Vec::new();
        while let Some(row) = rows.next()? {
            for column in 0..row.len() {
                cells.push(row.try_get(column)?);
            }
            each(Row(cells.drain(..)))?;
        }
        Ok(())
    }

    fn insert(&mut self, into: &str, conflict: &str, width: usize, mut cells: &[Value]) -> Result<()> {
        while !cells.is_empty() {
            // Powers of two keep the number of prepared statements small.
            let rows = (1 << (cells.len() / width).ilog2()).min(ROWS_PER_INSERT);
            let (now, later) = cells.split_at(rows * width);
            self.execute(&format!("INSERT INTO {into} VALUES {} {conflict}", placeholders(rows, width)), now)?;
            cells = later;
        }
        Ok(())
    }

    fn columns(&mut self, table: &str) -> Result<Vec<String>> {
        let sql = "SELECT CAST(column_name AS TEXT) FROM information_schema.columns
                   WHERE table_schema = current_schema() AND table_name = CAST($1 AS TEXT) ORDER BY ordinal_position";
        self.column(sql, &values![table])
    }

    fn lock(&mut self, project: i64) -> Result<()> {
        self.execute("SELECT pg_advisory_xact_lock($1)", &values![project]).map(drop)
    }

    fn leads(&mut self) -> Result<bool> {
        // Held until the connection ends, when another collector's next try gets it.
        Ok(self.column::<bool>("SELECT pg_try_advisory_lock($1)", &values![JOBS_LOCK])? == [true])
    }

    fn claim_ids(&mut self, project: i64, ids: &[i64], day: i64) -> Result<Vec<i64>> {
        // In one order, so that collectors claiming the same ids cannot deadlock.
        let sql = "INSERT INTO report_ids SELECT $1, hash, $3 FROM unnest(CAST($2 AS BIGINT[])) AS hash ORDER BY hash
                   ON CONFLICT DO NOTHING RETURNING hash";
        self.column(sql, &values![project, ids, day])
    }

    fn advance_serial(&mut self, table: &str) -> Result<()> {
        let sql = format!("SELECT setval(pg_get_serial_sequence('{table}', 'id'), MAX(id)) FROM {table}");
        Ok(self.client.batch_execute(&sql)?)
    }

    fn bytes_used(&mut self) -> Result<i64> {
        Ok(self.column("SELECT pg_database_size(current_database())", &[])?.pop().unwrap_or(0))
    }

    fn release_space(&mut self) -> Result<bool> {
        // Autovacuum makes the space reusable.
        Ok(true)
    }
}

type Failure = Box<dyn std::error::Error + Sync + Send>;

impl ToSql for Value<'_> {
    fn to_sql(&self, kind: &Type, out: &mut BytesMut) -> Result<IsNull, Failure> {
        match self {
            Value::Null => Ok(IsNull::Yes),
            Value::Int(number) if *kind == Type::INT4 => i32::try_from(*number)?.to_sql(kind, out),
            Value::Int(number) => number.to_sql_checked(kind, out),
            // PostgreSQL's text cannot hold NUL.
            Value::Text(text) if text.contains('\0') => text.replace('\0', "\u{fffd}").to_sql_checked(kind, out),
            Value::Text(text) => text.to_sql_checked(kind, out),
            Value::Bytes(bytes) => bytes.as_ref().to_sql_checked(kind, out),
            Value::Ints(numbers) => numbers.as_ref().to_sql_checked(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}

impl FromSql<'_> for Value<'static> {
    fn from_sql(kind: &Type, raw: &[u8]) -> Result<Self, Failure> {
        Ok(match *kind {
            Type::INT8 => i64::from_sql(kind, raw)?.into(),
            Type::INT4 => i64::from(i32::from_sql(kind, raw)?).into(),
            Type::BOOL => bool::from_sql(kind, raw)?.into(),
            Type::BYTEA => raw.to_vec().into(),
            _ => String::from_sql(kind, raw)?.into(),
        })
    }

    fn from_sql_null(_: &Type) -> Result<Self, Failure> {
        Ok(Value::Null)
    }

    fn accepts(kind: &Type) -> bool {
        matches!(*kind, Type::INT8 | Type::INT4 | Type::BOOL | Type::BYTEA | Type::TEXT)
    }
}

fn explain(error: &postgres::Error) -> String {
    error.source().map_or_else(|| error.to_string(), |cause| format!("{error}: {cause}"))
}

impl From<postgres::Error> for Error {
    fn from(error: postgres::Error) -> Self {
        // Connection, read-only standby, deadlock, resources, lock, shutdown and system errors.
        const PASSING_CLASSES: [&str; 7] = ["08", "25", "40", "53", "55", "57", "58"];
        let passing = match error.code() {
            Some(state) => PASSING_CLASSES.iter().any(|class| state.code().starts_with(class)),
            None => error.is_closed() || error.source().is_some_and(|cause| cause.is::<std::io::Error>()),
        };
        if passing { Self::Unavailable(explain(&error)) } else { Self::Internal(explain(&error)) }
    }
}
