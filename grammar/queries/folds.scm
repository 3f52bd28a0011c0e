[
  (info_section)
  (wrapper_section)
  (parameter_section)
  (definition_section)
  (signal_section)
  (register_section)
  (property_section)
  (definition)
  (enum_definition)
  (register)
  (item)
  (block_comment)
] @fold
