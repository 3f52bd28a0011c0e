[
  (info_section)
  (wrapper_section)
  (parameter_section)
  (definition_section)
  (signal_section)
  (register_section)
  (module)
  (instance_section)
  (property_section)
  (scenario)
  (definition)
  (enum_definition)
  (register)
  (item)
  (statement)
  (parenthesized_expression)
  (call)
  (set)
  (enum_type)
] @indent.begin

["}" ")"] @indent.branch @indent.end

[(block_comment) (string)] @indent.auto
