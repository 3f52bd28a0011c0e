//! The LTL problem of a specification, as basic TLSF, as one formula for Spot, and as JSON.

use ctlstar_logic::{
    Boolean, Dialect, Encoding, Formula, MachineKind, Reduction, Section, Signal, Specification, Type,
};
use serde::{Deserialize, Serialize};

use super::{PRINTED_NODES, ReportError, chosen_k, finite};
use crate::sizes::{Sizer, Sizes};

/// The longest formula in a comment, in bytes.
const COMMENT: usize = 100;

const IN_BITS: &str = "Values are bits, and memory is outputs";

const SECTIONS: [Section; 6] =
    [Section::Initially, Section::Preset, Section::Require, Section::Assert, Section::Assume, Section::Guarantee];

/// Serialises as `translate --to json`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LtlProblem {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub mealy: bool,
    /// The number of witness IDs. Only a dual may have none.
    pub k: Option<usize>,
    pub ltl: String,
    /// The formula is LTLf.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub finite: bool,
}

pub struct Translation<'a> {
    pub(super) specification: &'a Specification,
    /// The items, if they can stay in their sections.
    pub(super) sections: Option<Specification<Boolean>>,
    pub(super) reduction: Reduction,
    pub(super) encoding: Encoding,
    pub(super) k: Option<usize>,
    pub(super) is_dual: bool,
}

impl<'a> Translation<'a> {
    /// `k` defaults to the complete k.
    pub fn new(specification: &'a Specification, k: Option<usize>, sizer: &Sizer) -> Result<Self, ReportError> {
        let sections = match specification.is_plain() {
            true => Some(specification.unrolled().lowered()),
            false => specification.signals.is_finite().then(|| finite::in_bits(specification)),
        };
        let reduction = sections.as_ref().map_or_else(|| Reduction::in_bits(specification), Reduction::as_written);
        let k = match reduction.needs_witnesses() {
            true => chosen_k(k, &Sizes::new(specification), sizer)?,
            false => k.unwrap_or(0),
        };
        let mut encoding = reduction.encode(k);
        if sections.is_none() {
            encoding.name_shared_gates();
        }
        match encoding.problem.formula.size() {
            nodes if nodes > PRINTED_NODES => Err(ReportError::FormulaTooLarge(nodes)),
            _ => Ok(Self { specification, sections, reduction, encoding, k: Some(k), is_dual: false }),
        }
    }

    /// One formula in Spot's syntax, without a line end.
    pub fn ltl(&self) -> String {
        self.encoding.problem.formula.print(&self.encoding.problem.signals, Dialect::Spot).to_string()
    }

    pub fn json(&self) -> LtlProblem {
        let signals = &self.encoding.problem.signals;
        let name = |signal| signals.name(signal).to_owned();
        LtlProblem {
            inputs: signals.inputs().map(name).collect(),
            outputs: self.outputs().map(name).collect(),
            mealy: self.encoding.problem.kind == MachineKind::Mealy,
            k: self.k,
            ltl: self.ltl(),
            finite: self.is_finite(),
        }
    }

    /// Whether the formula is LTLf. A dual is not: that the environment wins on every finite trace is plain LTL.
    fn is_finite(&self) -> bool {
        self.encoding.problem.signals.is_finite() && !self.is_dual
    }

    /// The outputs but for `alive`, since LTLf needs no signal for the end of the trace.
    fn outputs(&self) -> impl Iterator<Item = Signal> {
        let signals = &self.encoding.problem.signals;
        signals.outputs().filter(|&output| Some(output) != signals.alive())
    }

    pub fn tlsf(&self) -> String {
        let (kind, signals) = (self.encoding.problem.kind, &self.encoding.problem.signals);
        let kind = if kind == MachineKind::Mealy { "Mealy" } else { "Moore" };
        let at_k = self.k.map(|k| format!(" with k = {k}")).unwrap_or_default();
        let (description, strict, sections) = match &self.sections {
            _ if self.is_dual => (format!("The environment's problem{at_k}"), false, self.top_and_rules()),
            _ if self.reduction.needs_helpers() => (format!("Reduced from CTL*{at_k}"), false, self.top_and_rules()),
            None => (IN_BITS.to_owned(), false, self.top_and_rules()),
            Some(own) if !self.specification.is_plain() => (IN_BITS.to_owned(), false, self.own_sections(own)),
            Some(own) => ("It needs no helper signal".to_owned(), own.strict, self.own_sections(own)),
        };
        let strict = if self.is_finite() {
            ",Finite"
        } else if strict {
            ",Strict"
        } else {
            ""
        };
        let declaration =
            |signal: Signal| format!("{};{}", signals.name(signal), self.legend(signal).unwrap_or_default());
        let inputs = block("INPUTS", signals.inputs().map(declaration));
        let outputs = block("OUTPUTS", self.outputs().map(declaration));
        format!(
            "INFO {{\n  TITLE:       \"LTL synthesis problem\"\n  DESCRIPTION: \"{description}\"\n  \
             SEMANTICS:   {kind}{strict}\n  TARGET:      {kind}\n}}\n\nMAIN {{\n{inputs}{outputs}{sections}}}\n"
        )
    }

    /// A comment for a typed variable's lowest bit, on how to read its bits.
    fn legend(&self, signal: Signal) -> Option<String> {
        let variable = self.specification.signals.variable_of(signal).filter(|variable| variable.bits[0] == signal)?;
        let code = match &variable.kind {
            Type::Boolean => return None,
            Type::Enum(_) if variable.kind.patterns().is_some() => return None,
            Type::Enum(names) => format!("its position in {}", names.values.join(", ")),
            Type::Range { low: 0, .. } => "its value".to_owned(),
            Type::Range { low, .. } => format!("its distance from {low}"),
        };
        Some(format!(" // {variable}: {}, as {code}, lowest bit first", variable.kind))
    }

    fn own_sections(&self, specification: &Specification<Boolean>) -> String {
        let section = |section: Section| {
            let mut items = specification.items.iter().filter(|item| item.section == section).peekable();
            items.peek()?;
            Some(block(section.word(), items.map(|item| self.statement(&specification.path_part(item)))))
        };
        SECTIONS.into_iter().filter_map(section).collect()
    }

    fn top_and_rules(&self) -> String {
        let mut lines: Vec<_> = self.encoding.top.conjuncts().iter().map(|part| self.statement(part)).collect();
        let names = &self.reduction.names;
        for (subformula, rules) in self.reduction.atomised.subformulas.iter().zip(&self.encoding.rules) {
            let text = subformula.formula.print(names, Dialect::Ctls).abbreviated(COMMENT);
            let claims = if subformula.quantifier.has_witness() { "picks a witness for" } else { "claims" };
            lines.push(format!("// {} {claims} {text}", names.name(subformula.proposition)));
            lines.extend(rules.iter().map(|rule| self.statement(rule)));
        }
        block("GUARANTEE", lines)
    }

    /// An item with its `;`. Basic TLSF has brackets around every operation, the outermost too.
    fn statement(&self, formula: &Formula) -> String {
        let text = formula.print(&self.encoding.problem.signals, Dialect::Tlsf);
        if formula.children().is_empty() { format!("{text};") } else { format!("({text});") }
    }
}

fn block(word: &str, lines: impl IntoIterator<Item = String>) -> String {
    let lines: String = lines.into_iter().map(|line| format!("    {line}\n")).collect();
    format!("  {word} {{\n{lines}  }}\n")
}
