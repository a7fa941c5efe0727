//! An upload arrives as chunks named by their SHA-1, and is then assembled.

use std::collections::HashMap;

use axum::Json;
use axum::body::Body;
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::StatusCode;
use garde::Validate;
use serde::Deserialize;
use serde_json::{Value, json};
use sha1::{Digest, Sha1};

use super::Sender;
use super::bundle::Bundle;
use crate::evidence;
use crate::http::{BaseUrl, decompress, read_body};
use crate::limits::{self, BUNDLE_BYTES, BodyLimit, CHUNK_BYTES, MIB};
use crate::problem::{Problem, Result};
use crate::validate::rules::{check, one_to, short};
use crate::validate::{Text, Valid};

const CHUNKS_PER_REQUEST: usize = 64;
const REQUEST_BYTES: usize = 32 * MIB;
/// Clients count only their chunks, and not the multipart around them.
const REQUEST: BodyLimit = BodyLimit { bytes: REQUEST_BYTES + MIB, ..limits::UPLOAD };
const CHUNKS_PER_BUNDLE: usize = 10_000;

pub(super) async fn options(_: Sender, base: BaseUrl) -> Json<Value> {
    Json(json!({
        "url": format!("{}/api/0/organizations/vitalfew/chunk-upload/", base.0),
        "chunkSize": CHUNK_BYTES,
        "chunksPerRequest": CHUNKS_PER_REQUEST,
        "maxRequestSize": REQUEST_BYTES,
        "maxFileSize": BUNDLE_BYTES,
        "concurrency": limits::UPLOADS_AT_ONCE,
        "hashAlgorithm": "sha1",
        "compression": ["gzip"],
        "accept": ["release_files", "artifact_bundles", "artifact_bundles_v2"],
    }))
}

fn checksum_of(bytes: &[u8]) -> String {
    hex::encode(Sha1::digest(bytes))
}

pub(super) async fn receive(sender: Sender, request: Request) -> Result<StatusCode> {
    let app = &sender.app;
    let _turn = app.uploads.acquire().await;
    let (parts, body) = request.into_parts();
    let (bytes, _held) = read_body(&app.body_memory, &parts.headers, body, REQUEST).await?;
    let mut request = Request::from_parts(parts, Body::from(bytes));
    DefaultBodyLimit::disable().apply(&mut request);
    let malformed = |cause: String| Problem::Malformed(format!("is not valid multipart: {cause}"));
    let mut form = Multipart::from_request(request, &()).await.map_err(|cause| malformed(cause.body_text()))?;
    let mut received = 0;
    while let Some(part) = form.next_field().await.map_err(|cause| malformed(cause.body_text()))? {
        received += 1;
        if received > CHUNKS_PER_REQUEST {
            return Err(Problem::TooLarge(format!("a request holds at most {CHUNKS_PER_REQUEST} chunks")));
        }
        let encoding = if part.name() == Some("file_gzip") { "gzip" } else { "" };
        let checksum = part.file_name().unwrap_or_default().to_ascii_lowercase();
        let sent = part.bytes().await.map_err(|cause| malformed(cause.body_text()))?;
        let chunk = tokio::task::block_in_place(|| decompress(encoding, sent, CHUNK_BYTES))?;
        if chunk.len() > CHUNK_BYTES {
            return Err(Problem::TooLarge(format!("a chunk is larger than {} MiB", CHUNK_BYTES / MIB)));
        }
        if checksum_of(&chunk) != checksum {
            return Err(Problem::field("file", "must have its content's SHA-1 as its file name"));
        }
        let uploader = sender.name();
        app.store.write(move |db| db.put_chunk(&uploader, &checksum, &chunk)).await?;
    }
    Ok(StatusCode::OK)
}

#[derive(Default, Deserialize, Validate)]
#[serde(default)]
pub(super) struct Assembly {
    #[garde(custom(sha1))]
    checksum: String,
    #[garde(custom(one_to(CHUNKS_PER_BUNDLE)), inner(custom(sha1)))]
    chunks: Vec<String>,
    #[garde(custom(one_to(super::PROJECTS_PER_CALL)))]
    projects: Vec<Text>,
    #[garde(inner(custom(short)))]
    version: Option<String>,
}

fn sha1(text: &str, (): &()) -> garde::Result {
    check(
        text.len() == 40 && text.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f')),
        "must be a SHA-1 in hex",
    )
}

pub(super) async fn assemble(sender: Sender, Valid(assembly): Valid<Assembly>) -> Result<Json<Value>> {
    let (app, uploader) = (&sender.app, sender.name());
    let projects: Vec<i64> =
        sender.named_projects(&assembly.projects).await?.iter().map(|project| project.id).collect();
    let name = uploader.clone();
    let sizes: HashMap<String, i64> = app.store.read(move |db| db.chunk_sizes(&name)).await?.into_iter().collect();
    // Clients ask until they hear `ok`, and parallel builds may send the same bundle, so success is remembered.
    let receipt = format!("assembled {} {projects:?} {:?}", assembly.checksum, assembly.version);
    let done = json!({ "state": "ok", "missingChunks": [] });
    if sizes.contains_key(&receipt) {
        return Ok(Json(done));
    }
    let missing: Vec<&String> = assembly.chunks.iter().filter(|chunk| !sizes.contains_key(*chunk)).collect();
    if !missing.is_empty() {
        return Ok(Json(json!({ "state": "not_found", "missingChunks": missing })));
    }

    let size = assembly.chunks.iter().map(|chunk| sizes[chunk] as usize).sum();
    let (reply, receipt) = match unpack(&sender, &assembly, size, &projects).await {
        Ok(()) => (done, Some(receipt)),
        // This is the form in which sentry-cli shows a cause.
        Err(problem) if problem.status().is_client_error() => {
            (json!({ "state": "error", "missingChunks": [], "detail": problem.to_string() }), None)
        }
        Err(problem) => return Err(problem),
    };
    let finished = app.store.write(move |db| {
        db.remove_chunks(&uploader, &assembly.chunks)?;
        receipt.map_or(Ok(()), |receipt| db.put_chunk(&uploader, &receipt, &[]))
    });
    finished.await?;
    Ok(Json(reply))
}

async fn unpack(sender: &Sender, assembly: &Assembly, size: usize, projects: &[i64]) -> Result<()> {
    if size > BUNDLE_BYTES {
        return Err(Problem::TooLarge(format!("the bundle is larger than {} MiB", BUNDLE_BYTES / MIB)));
    }
    let app = &sender.app;
    let _turn = app.uploads.acquire().await;
    let mut bytes = Vec::with_capacity(size);
    for chunk in assembly.chunks.clone() {
        let uploader = sender.name();
        bytes.extend(app.store.read(move |db| db.chunk(&uploader, &chunk)).await?);
    }
    if tokio::task::block_in_place(|| checksum_of(&bytes)) != assembly.checksum {
        return Err(Problem::field("checksum", "is not the SHA-1 of the chunks together"));
    }
    let mut bundle = tokio::task::block_in_place(|| Bundle::open(bytes, assembly.version.clone()))?;
    while let Some((file, content)) = tokio::task::block_in_place(|| bundle.next_file())? {
        for project in projects {
            evidence::upload(app, *project, file.clone(), content.clone()).await?;
        }
    }
    Ok(())
}
