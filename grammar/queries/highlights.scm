; Where two patterns match a node, the later one wins.

(identifier) @variable

(section_keyword) @keyword
(info_key) @property
(info_field value: (identifier) @constant.builtin)
"enum" @keyword.type
["then" "set" "for" "within" "expect"] @keyword
"IMPORT" @keyword.import
(import library: (identifier) @module)
(otherwise) @keyword.conditional

(parameter name: (identifier) @constant)
(definition name: (identifier) @function)
(argument_names (identifier) @variable.parameter)
(call name: (identifier) @function.call)
((call name: (identifier) @function.builtin)
  (#any-of? @function.builtin "next" "prev" "ite" "count" "min" "max" "abs"))
(enum_definition name: (identifier) @type)
(enum_value name: (identifier) @constant)
(signal type: (identifier) @type)
(register type: (identifier) @type)
(enum_type value: (identifier) @constant)
(item_name) @label
(scenario name: (identifier) @label)
(module name: (identifier) @type)
(instance module: (identifier) @type)
(member name: (identifier) @variable.member)

(unary_expression operator: _ @operator)
(big_expression operator: _ @operator)
(binary_expression operator: _ @operator)
(bounds "!" @operator)
(set_size "|" @operator)
["=" ".."] @operator

(temporal_operator) @keyword.operator
["<<" ">>"] @keyword.operator
[
  "U" "W" "R" "S" "T"
  "NOT" "AND" "OR" "IMPLIES" "EQUIV" "FORALL" "EXISTS"
  "EQ" "NEQ" "LE" "LEQ" "GE" "GEQ" "IN" "ELEM"
  "PLUS" "MINUS" "MUL" "DIV" "MOD" "SUM" "PROD"
  "CUP" "CAP" "SETMINUS" "SIZEOF" "SIZE" "MIN" "MAX"
] @keyword.operator

(boolean) @boolean
(wildcard) @variable.builtin
[(number) (bit_pattern)] @number
(string) @string
[(line_comment) (block_comment)] @comment

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
[";" "," ":" "."] @punctuation.delimiter
