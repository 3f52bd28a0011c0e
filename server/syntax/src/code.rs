//! The stable codes of diagnostics. `docs/lints.md` has a section for each.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// What users see, and write in an `allow` comment.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $(Code::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    MissingSemicolon "missing-semicolon" Error,
    UnbalancedBracket "unbalanced-bracket" Error,
    ForeignSpelling "foreign-spelling" Error,
    QuantifierInTlsf "quantifier-in-tlsf" Error,
    FiniteSemantics "finite-semantics" Error,
    InvalidInfo "invalid-info" Error,
    InvalidImport "invalid-import" Error,
    InvalidDuration "invalid-duration" Error,
    InvalidScenario "invalid-scenario" Error,
    AmbiguousType "ambiguous-type" Error,
    UnknownName "unknown-name" Error,
    DuplicateName "duplicate-name" Error,
    UnknownParameter "unknown-parameter" Error,
    TypeMismatch "type-mismatch" Error,
    InvalidEnum "invalid-enum" Error,
    OutOfRange "out-of-range" Error,
    DivisionByZero "division-by-zero" Error,
    NoMatchingCase "no-matching-case" Error,
    EndlessRecursion "endless-recursion" Error,
    MisplacedQuantifier "misplaced-quantifier" Error,
    MisplacedFuture "misplaced-future" Error,
    OneStepPattern "one-step-pattern" Error,
    Limit "limit" Error,
    UnusedSignal "unused-signal" Warning,
    UnusedParameter "unused-parameter" Warning,
    UnusedDefinition "unused-definition" Warning,
    SurprisingPrecedence "surprising-precedence" Warning,
    AlwaysTrue "always-true" Warning,
    NeverTrue "never-true" Warning,
    ConstantComparison "constant-comparison" Warning,
    FirstStepOnly "first-step-only" Warning,
    EmptyWindow "empty-window" Warning,
    GuaranteeOnInputs "guarantee-on-inputs" Warning,
    AssumptionOnOutputs "assumption-on-outputs" Warning,
    IncompleteTlsf "incomplete-tlsf" Warning,
    UnknownLint "unknown-lint" Warning,
    ContradictoryAssumptions "contradictory-assumptions" Warning,
    BrokenAssumptions "broken-assumptions" Warning,
    BreakableRequire "breakable-require" Warning,
    Vacuous "vacuous" Warning,
    Redundant "redundant" Warning,
}

impl Code {
    /// Whether the diagnostic marks text that could go, which editors fade out.
    pub fn marks_unused(self) -> bool {
        matches!(self, Code::UnusedSignal | Code::UnusedParameter | Code::UnusedDefinition)
    }

    /// Whether the warning says that a formula may not mean what it seems to. Every solving command shows these.
    pub fn bears_on_meaning(self) -> bool {
        matches!(
            self,
            Code::SurprisingPrecedence
                | Code::ConstantComparison
                | Code::FirstStepOnly
                | Code::EmptyWindow
                | Code::AssumptionOnOutputs
        )
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
