//! How long a move of a play is repeated, as the user writes it: `for 30s`, or `until main[0]`.

use ctlstar_explain::Length;
use ctlstar_logic::{Role, Signals};
use ctlstar_spec::{Action, Analysis, Overrides, SourceText, Sources};
use ctlstar_syntax::{Language, SyntaxTree};

/// Reads lengths in the names of one file, as a statement of a scenario at its end.
pub struct LengthReader {
    texts: Vec<SourceText>,
    overrides: Overrides,
    signals: usize,
}

impl LengthReader {
    pub fn new(analysis: &Analysis) -> Self {
        let signals = &analysis.specification().signals;
        let texts = match analysis.is_tlsf() {
            true => Sources::alone(&SyntaxTree::parse(&declarations(signals), Language::Ctls)).texts(),
            false => analysis.sources().texts(),
        };
        let overrides = if analysis.is_tlsf() { Overrides::new() } else { analysis.overrides().clone() };
        Self { texts, overrides, signals: signals.len() }
    }

    /// Without `for` or `until` in front, it is a number of steps or a duration.
    pub fn read(&self, text: &str) -> Result<Length, String> {
        let text = text.trim().trim_end_matches(';');
        let is_word = |rest: &&str| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_');
        let after = |word: &str| text.strip_prefix(word).filter(is_word).map(str::trim);
        let (statement, operand) = after("until").map_or(("for", after("for").unwrap_or(text)), |own| ("expect", own));
        if operand.is_empty() || operand.contains([';', '\n']) {
            return Err("write how long, as in `for 20`, `for 30s` or `until level > 3`".into());
        }
        let mut texts = self.texts.clone();
        let name = (0..).map(|number| format!("length{number}")).find(|name| !texts[0].text.contains(name));
        texts[0].text += &format!("\nSCENARIO {} {{ {statement} {operand}\n; }}\n", name.unwrap_or_default());
        let analysis = Analysis::of(Sources::from_texts(&texts), &self.overrides, None);
        let scenario = analysis.scenarios().last();
        let mut errors = analysis.diagnostics().iter().chain(scenario.iter().flat_map(|own| &own.diagnostics));
        if let Some(error) = errors.find(|diagnostic| diagnostic.is_error()) {
            return Err(error.help.iter().fold(error.message.clone(), |message, help| format!("{message}; {help}")));
        }
        let actions: Vec<_> = scenario.iter().flat_map(|own| &own.statements).map(|own| &own.action).collect();
        match actions[..] {
            _ if analysis.specification().signals.len() != self.signals => Err(format!("cannot read `{operand}`")),
            [Action::For { expectation, .. }] if statement == "expect" => Ok(Length::Until(expectation.clone())),
            [Action::For { steps, expectation }] if expectation.as_constant() == Some(true) => {
                Ok(Length::Steps(*steps))
            }
            _ => Err(format!("`{operand}` is no length")),
        }
    }
}

/// TLSF has no scenarios, so a `.ctls` file with the same bits in the same order stands in for it.
fn declarations(signals: &Signals) -> String {
    let infos: Vec<_> =
        signals.all().filter(|&bit| Some(bit) != signals.alive()).filter_map(|bit| signals.get(bit)).collect();
    let buses =
        infos.chunk_by(|one, other| one.bus.as_ref().zip(other.bus.as_ref()).is_some_and(|(a, b)| a.bus == b.bus));
    let sections = buses.map(|bits| {
        let section = if bits[0].role == Role::Input { "INPUTS" } else { "OUTPUTS" };
        let name = bits[0].bus.as_ref().map_or(bits[0].name.clone(), |bit| format!("{}[{}]", bit.bus, bits.len()));
        format!("{section} {{ {name}; }}\n")
    });
    let finite = signals.is_finite().then(|| "INFO { SEMANTICS: Mealy, Finite }\n".to_owned());
    finite.into_iter().chain(sections).collect()
}
