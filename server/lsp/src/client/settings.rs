//! The user's settings. A bad value costs only its own key.

use std::time::Duration;

use ctlstar_isolation::{Limits, MemorySize, Priority};
use ctlstar_library::{EngineChoice, MAX_K, Options, Prefer, ViaLtl};
use ctlstar_program::Naming;
use serde_json::Value;

pub const SECTION: &str = "ctlstar";
const KEYS: [&str; 12] = [
    "k",
    "timeout",
    "memory",
    "engine",
    "viaLtl",
    "minimal",
    "prefer",
    "liveCheck",
    "inlayHints",
    "parameters",
    "codeName",
    "monitor",
];
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub analysis: ctlstar_ide::Options,
    timeout: Option<Duration>,
    memory: Option<MemorySize>,
    engine: EngineChoice,
    via_ltl: bool,
    pub minimal: bool,
    prefer: Option<Prefer>,
    pub live_check: bool,
    pub inlay_hints: bool,
    pub code_name: Option<String>,
    pub monitor: bool,
    /// One sentence for each bad value.
    pub complaints: Vec<String>,
}

struct Reader<'a> {
    object: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn get<T>(&mut self, key: &str, expected: &str, read: impl FnOnce(&Value) -> Option<T>) -> Option<T> {
        debug_assert!(KEYS.contains(&key));
        let value = self.object.get(key).filter(|value| !value.is_null() && *value != "")?;
        let result = read(value);
        if result.is_none() {
            self.complaints.push(format!("The setting {SECTION}.{key} must be {expected}, so its default is used."));
        }
        result
    }

    fn flag(&mut self, key: &str, default: bool) -> bool {
        self.get(key, "true or false", Value::as_bool).unwrap_or(default)
    }
}

impl Settings {
    /// Clients also send empty settings, and those of other servers.
    pub fn are_in(json: &Value) -> bool {
        json[SECTION].is_object() || KEYS.iter().any(|key| json.get(key).is_some())
    }

    pub fn read(json: &Value) -> Self {
        let mut reader = Reader { object: json.get(SECTION).unwrap_or(json), complaints: Vec::new() };
        let engines = format!("one of {}", EngineChoice::ALL.map(EngineChoice::name).join(", "));
        let parameters = reader.get("parameters", "an object of whole numbers and durations", |value| match value {
            // Lua cannot tell an empty object from an empty list.
            Value::Array(list) if list.is_empty() => Some(Default::default()),
            _ => serde_json::from_value(value.clone()).ok(),
        });
        let k = reader.get("k", &format!("a whole number from 1 to {MAX_K}"), read_k);
        let seconds = |value: &Value| Duration::try_from_secs_f64(value.as_f64()?).ok();
        let timeout = reader.get("timeout", "a number of seconds", seconds).unwrap_or(DEFAULT_TIMEOUT);
        Self {
            analysis: ctlstar_ide::Options { parameters: parameters.unwrap_or_default(), k },
            timeout: (!timeout.is_zero()).then_some(timeout),
            memory: reader.get("memory", "a size such as \"500M\" or \"2G\"", |value| value.as_str()?.parse().ok()),
            engine: reader
                .get("engine", &engines, |value| serde_json::from_value(value.clone()).ok())
                .unwrap_or_default(),
            via_ltl: reader.flag("viaLtl", false),
            minimal: reader.flag("minimal", false),
            prefer: reader.get("prefer", "\"quiet\" or \"small\"", |value| serde_json::from_value(value.clone()).ok()),
            live_check: reader.flag("liveCheck", true),
            inlay_hints: reader.flag("inlayHints", true),
            code_name: reader.get("codeName", "a letter, and then letters, digits or `_`", |value| {
                value.as_str().filter(|name| Naming::is_valid(name)).map(str::to_owned)
            }),
            monitor: reader.flag("monitor", false),
            complaints: reader.complaints,
        }
    }

    pub fn limits(&self) -> Limits {
        Limits { timeout: self.timeout, memory: self.memory, priority: Priority::Reduced }
    }

    /// For work that nobody asked for.
    pub fn background_limits(&self, longest: Duration) -> Limits {
        let timeout = Some(self.timeout.map_or(longest, |timeout| timeout.min(longest)));
        Limits { timeout, priority: Priority::Low, ..self.limits() }
    }

    pub fn solver(&self) -> Options {
        Options {
            engine: self.engine,
            via_ltl: self.via_ltl.then_some(ViaLtl { k: self.analysis.k }),
            prefer: self.prefer,
            for_editor: true,
            ..Options::default()
        }
    }
}

fn read_k(value: &Value) -> Option<u32> {
    u32::try_from(value.as_u64()?).ok().filter(|k| (1..=MAX_K).contains(k))
}
