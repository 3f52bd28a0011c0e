//! Word automata for LTL, and the tree automaton for CTL*.
