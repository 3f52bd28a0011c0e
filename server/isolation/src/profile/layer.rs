//! Turns `tracing`'s spans and events into plain data, which can cross a pipe.

use std::fmt;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Subscriber};
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::registry::{LookupSpan, SpanRef};

#[derive(Serialize, Deserialize)]
pub(crate) struct Change {
    /// The names of the phase and of those around it, outermost first.
    pub path: Vec<String>,
    /// By the system's clock, which is the only one that two processes share.
    pub at: SystemTime,
    pub is_remote: bool,
    pub kind: ChangeKind,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum ChangeKind {
    Created,
    Entered,
    /// With `is_cut_short`, a spent budget has unwound it.
    Left {
        is_cut_short: bool,
    },
    Sizes(Vec<(String, u64)>),
}

pub(super) trait Sink: 'static {
    fn take(&self, change: Change);
}

pub(super) struct Changes<S>(pub S);

struct Path(Vec<String>);

fn path_of<'a>(span: &SpanRef<'a, impl LookupSpan<'a>>) -> Vec<String> {
    span.extensions().get::<Path>().map(|path| path.0.clone()).unwrap_or_default()
}

impl<S: Sink> Changes<S> {
    fn send<'a>(&self, span: Option<SpanRef<'a, impl LookupSpan<'a>>>, kind: ChangeKind) {
        let is_empty = matches!(&kind, ChangeKind::Sizes(sizes) if sizes.is_empty());
        if let Some(span) = span.filter(|_| !is_empty) {
            self.0.take(Change { path: path_of(&span), at: SystemTime::now(), is_remote: false, kind });
        }
    }
}

impl<S: Sink, R: Subscriber + for<'a> LookupSpan<'a>> Layer<R> for Changes<S> {
    fn on_new_span(&self, attributes: &Attributes<'_>, id: &Id, context: Context<'_, R>) {
        let Some(span) = context.span(id) else { return };
        let mut fields = Fields { words: vec![span.name().into()], sizes: Vec::new() };
        attributes.record(&mut fields);
        let mut path = span.parent().as_ref().map(path_of).unwrap_or_default();
        path.push(fields.words.join(" "));
        span.extensions_mut().insert(Path(path));
        self.send(Some(span), ChangeKind::Created);
        self.send(context.span(id), ChangeKind::Sizes(fields.sizes));
    }

    fn on_record(&self, id: &Id, values: &Record<'_>, context: Context<'_, R>) {
        let mut fields = Fields::default();
        values.record(&mut fields);
        self.send(context.span(id), ChangeKind::Sizes(fields.sizes));
    }

    fn on_event(&self, event: &Event<'_>, context: Context<'_, R>) {
        let mut fields = Fields::default();
        event.record(&mut fields);
        self.send(context.event_span(event), ChangeKind::Sizes(fields.sizes));
    }

    fn on_enter(&self, id: &Id, context: Context<'_, R>) {
        self.send(context.span(id), ChangeKind::Entered);
    }

    fn on_exit(&self, id: &Id, context: Context<'_, R>) {
        self.send(context.span(id), ChangeKind::Left { is_cut_short: std::thread::panicking() });
    }
}

#[derive(Default)]
struct Fields {
    words: Vec<String>,
    sizes: Vec<(String, u64)>,
}

impl Visit for Fields {
    fn record_u64(&mut self, field: &Field, value: u64) {
        self.sizes.push((field.name().into(), value));
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.record_u64(field, value.max(0).unsigned_abs());
    }

    fn record_str(&mut self, _: &Field, value: &str) {
        self.words.extend((!value.is_empty()).then(|| value.into()));
    }

    fn record_debug(&mut self, _: &Field, value: &dyn fmt::Debug) {
        self.words.push(format!("{value:?}"));
    }
}
