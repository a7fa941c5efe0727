//! An event's exceptions and their frames, which Sentry lists outermost first.

use std::marker::PhantomData;

use serde::de::{MapAccess, SeqAccess, Visitor, value};
use serde::{Deserialize, Deserializer};
use vitalfew_grouping::{Excerpt, Frame, Thrown};

use crate::validate::{Lines, Text, Whole};

/// A list, bare or as `{"values": […]}`.
pub(super) struct Values<T>(pub Vec<T>);

impl<T> Default for Values<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Values<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either<T>(PhantomData<T>);

        #[derive(Deserialize)]
        struct Wrapped<T> {
            values: Option<Vec<T>>,
        }

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
            type Value = Vec<T>;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a list, or an object with `values`")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Vec<T>, A::Error> {
                Vec::deserialize(value::SeqAccessDeserializer::new(items))
            }

            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Vec<T>, A::Error> {
                Ok(Wrapped::deserialize(value::MapAccessDeserializer::new(fields))?.values.unwrap_or_default())
            }
        }

        deserializer.deserialize_any(Either(PhantomData)).map(Self)
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Exception {
    #[serde(rename = "type")]
    pub kind: Option<Text>,
    pub value: Option<Text>,
    pub stacktrace: Option<Stacktrace>,
    pub mechanism: Option<Mechanism>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Mechanism {
    #[serde(rename = "type")]
    pub kind: Option<Text>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Stacktrace {
    frames: Vec<SentFrame>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct SentFrame {
    filename: Option<Text>,
    abs_path: Option<Text>,
    module: Option<Text>,
    function: Option<Text>,
    lineno: Option<Whole>,
    colno: Option<Whole>,
    in_app: Option<bool>,
    pre_context: Lines,
    context_line: Option<Text>,
    post_context: Lines,
}

impl From<SentFrame> for Frame {
    fn from(frame: SentFrame) -> Self {
        let (before, after) = (frame.pre_context.0, frame.post_context.0);
        // A URL finds its source map. On a server, the relative name is the one that survives a deploy.
        let (url, path) = match Text::given(frame.abs_path) {
            Some(url) if url.contains("://") => (Some(url), None),
            path => (None, path),
        };
        Self {
            file: url.or(Text::given(frame.filename)).or(path).or(Text::given(frame.module)),
            line: Whole::position(frame.lineno),
            column: Whole::position(frame.colno),
            function: Text::given(frame.function).filter(|name| name != "?"),
            library: frame.in_app == Some(false),
            source: frame.context_line.map(|line| Box::new(Excerpt { before, line: line.0, after })),
        }
    }
}

impl From<Exception> for Thrown {
    fn from(exception: Exception) -> Self {
        Self {
            kind: Text::or_empty(exception.kind),
            message: Text::or_empty(exception.value),
            frames: exception.stacktrace.unwrap_or_default().frames.into_iter().rev().map(Frame::from).collect(),
            ..Self::default()
        }
    }
}
