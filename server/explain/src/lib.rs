//! Why a specification is realisable, or why not.
