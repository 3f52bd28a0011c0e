[
  (info_section)
  (wrapper_section)
  (parameter_section)
  (definition_section)
  (signal_section)
  (property_section)
  (definition)
  (enum_definition)
  (item)
  (parenthesized_expression)
  (call)
  (set)
] @indent.begin

["}" ")"] @indent.branch @indent.end

[(block_comment) (string)] @indent.auto
