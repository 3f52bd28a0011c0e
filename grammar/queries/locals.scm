[(source_file) (module) (definition) (register) (instance) (big_expression)] @local.scope

(parameter name: (identifier) @local.definition.constant)
(signal name: (identifier) @local.definition.var)
(enum_definition name: (identifier) @local.definition.type)
(enum_value name: (identifier) @local.definition.constant)
(enum_type value: (identifier) @local.definition.constant)
(argument_names (identifier) @local.definition.parameter)

((definition name: (identifier) @local.definition.function)
  (#set! definition.function.scope "parent"))

((register name: (identifier) @local.definition.var)
  (#set! definition.var.scope "parent"))

((instance name: (identifier) @local.definition.var)
  (#set! definition.var.scope "parent"))

; The index of a big operator, a register or an instance: `i IN set`, or `low <= i < high`.
(binders
  (binary_expression left: (identifier) @local.definition.var operator: ["IN" "ELEM" "<-"]))
(binders
  (binary_expression left: (binary_expression right: (identifier) @local.definition.var)))

(identifier) @local.reference
