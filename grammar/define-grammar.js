// The tree-sitter grammar of both languages. They need two parsers, because `A`, `E` and `GF` are
// operators in `.ctls` and names in `.tlsf`. The node names are the same, so they share the queries.
// For that, the TLSF parser also takes the declarations and coalitions that only `.ctls` has; the server refuses them.

/** Binding strength, loosest first. */
const LEVEL = Object.fromEntries(
  [
    "pattern",
    "trigger",
    "since",
    "release",
    "until",
    "weakUntil",
    "implication",
    "or",
    "and",
    "logicalPrefix",
    "membership",
    "comparison",
    "union",
    "intersection",
    "difference",
    "setPrefix",
    "sum",
    "quotient",
    "product",
    "numericPrefix",
    "negation",
    "primary",
  ].map((name, index) => [name, index + 1]),
);

/** @type {(rules: RuleOrLiteral[]) => RuleOrLiteral} */
const oneOf = (rules) => (rules.length === 1 ? rules[0] : choice(...rules));

/** @type {(rule: RuleOrLiteral, separator: RuleOrLiteral) => Rule} */
const separated = (rule, separator) => seq(rule, repeat(seq(separator, rule)));

/**
 * The braces of a section. The last separator is optional.
 * @type {(entry: Rule, separator?: RuleOrLiteral) => Rule}
 */
const entries = (entry, separator = ";") => seq("{", repeat(seq(optional(entry), separator)), optional(entry), "}");

/** Each is an operator before an operand, and a name anywhere else. */
const PAST_PREFIXES = ["Y", "O", "H"];

/** The fields of `INFO` whose words can be values too. */
const ALSO_TAGS = ["PATHS", "TICK"];

/** @param {"ctlstar" | "tlsf"} name */
module.exports = function defineGrammar(name) {
  const ctls = name === "ctlstar";

  /** @type {<T>(...extras: T[]) => T[]} */
  const inCtls = (...extras) => (ctls ? extras : []);

  /** @type {(word: string) => RuleOrLiteral} */
  const keyword = (word) => (ctls ? new RegExp(word, "i") : word);

  /** @type {($: GrammarSymbols<string>, ...words: string[]) => Rule} */
  const heading = ($, ...words) => field("kind", alias(oneOf(words.map(keyword)), $.section_keyword));

  /** @type {(entry: Rule) => Rule} */
  const declarations = (entry) => entries(entry, oneOf([";", ...inCtls(",")]));

  /** @type {($: GrammarSymbols<string>) => [typeof prec.left, number, RuleOrLiteral[]][]} */
  const binaryOperators = ($) => [
    [prec.left, LEVEL.pattern, ["~"]],
    [prec.left, LEVEL.trigger, [alias($._trigger, "T")]],
    [prec.right, LEVEL.since, [alias($._since, "S")]],
    [prec.left, LEVEL.release, ["R"]],
    [prec.right, LEVEL.until, ["U"]],
    [prec.right, LEVEL.weakUntil, ["W"]],
    [prec.right, LEVEL.implication, ["->", "<->", "IMPLIES", "EQUIV", ...inCtls("=>", "<=>", "→", "↔")]],
    [prec.left, LEVEL.or, ["||", "OR", ...inCtls("|", "∨")]],
    [prec.left, LEVEL.and, ["&&", "AND", ...inCtls("&", "∧")]],
    [prec.left, LEVEL.membership, ["<-", "IN", "ELEM"]],
    [prec.left, LEVEL.comparison, ["==", "!=", "/=", "<", "<=", ">", ">=", "EQ", "NEQ", "LE", "LEQ", "GE", "GEQ"]],
    [prec.left, LEVEL.union, ["(+)", "CUP"]],
    [prec.left, LEVEL.intersection, ["(*)", "CAP"]],
    [prec.right, LEVEL.difference, ["(-)", "(\\)", "SETMINUS"]],
    [prec.left, LEVEL.sum, ["+", "-", "PLUS", "MINUS"]],
    [prec.right, LEVEL.quotient, ["/", "%", "DIV", "MOD"]],
    [prec.left, LEVEL.product, ["*", "MUL"]],
  ];

  /** @type {[number, string[]][]} */
  const prefixOperators = [
    [LEVEL.logicalPrefix, ["!", "NOT", ...inCtls("¬")]],
    [LEVEL.numericPrefix, ["SIZEOF", "SIZE", "MIN", "MAX"]],
    [LEVEL.negation, ["-"]],
  ];

  /** @type {[number, string[]][]} */
  const bigOperators = [
    [LEVEL.logicalPrefix, ["&&", "||", "AND", "OR", "FORALL", "EXISTS", ...inCtls("&", "|", "∧", "∨")]],
    [LEVEL.setPrefix, ["(+)", "(*)", "CUP", "CAP"]],
    [LEVEL.numericPrefix, ["+", "*", "SUM", "PROD"]],
  ];

  return grammar({
    name,
    word: ($) => $.identifier,
    inline: ($) => [$._whole, $._value],
    extras: ($) => [/[\s\p{Zs}\u200b\u2060\ufeff]/u, $.line_comment, $.block_comment],
    externals: ($) => [$.block_comment, $._since, $._trigger],
    conflicts: ($) => [
      [$._name, $._past_prefix],
      [$.enum_type, $._expression],
      [$.info_field],
      [$.list, $.binders],
      // A comma may bring another pattern or value, or the next declaration.
      ...inCtls([$.enum_value], [$.enum_definition]),
    ],

    rules: {
      source_file: ($) => repeat(choice($.import, $.info_section, $.wrapper_section, $.module, $.scenario, $._section)),

      _section: ($) =>
        choice(
          $.parameter_section,
          $.definition_section,
          $.signal_section,
          $.register_section,
          $.instance_section,
          $.property_section,
        ),

      import: ($) =>
        seq(
          alias(keyword("IMPORT"), "IMPORT"),
          choice(field("path", $.string), field("library", $.identifier)),
          optional(";"),
        ),

      info_section: ($) => seq(heading($, "INFO"), "{", repeat(choice($.info_field, ";")), "}"),
      wrapper_section: ($) => seq(heading($, "GLOBAL", "MAIN"), "{", repeat(choice($._section, $.scenario)), "}"),
      module: ($) =>
        seq(
          heading($, "MODULE"),
          field("name", $.identifier),
          optional(field("arguments", $.argument_names)),
          "{",
          repeat($._section),
          "}",
        ),
      scenario: ($) => seq(heading($, "SCENARIO"), field("name", $.identifier), entries($.statement)),
      instance_section: ($) => seq(heading($, "INSTANCES"), entries($.instance)),
      parameter_section: ($) => seq(heading($, "PARAMETERS"), declarations($.parameter)),
      definition_section: ($) => seq(heading($, "DEFINITIONS"), declarations(choice($.definition, $.enum_definition))),
      signal_section: ($) => seq(heading($, "INPUTS", "OUTPUTS"), declarations($.signal)),
      register_section: ($) => seq(heading($, "REGISTERS"), declarations($.register)),
      property_section: ($) =>
        seq(
          heading(
            $,
            ...["INITIALLY", "REQUIRE", "REQUIREMENTS", "ASSUME", "ASSUMPTIONS"],
            ...["PRESET", "ASSERT", "INVARIANTS", "GUARANTEE", "GUARANTEES", "PREFER"],
          ),
          entries($.item),
        ),

      info_field: ($) =>
        seq(
          field(
            "key",
            alias(
              choice(...["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS", ...ALSO_TAGS].map(keyword)),
              $.info_key,
            ),
          ),
          ":",
          optional(separated(field("value", $._info_value), ",")),
        ),
      _info_value: ($) =>
        choice($.string, $.number, $.identifier, alias(choice(...ALSO_TAGS.map(keyword)), $.identifier)),

      parameter: ($) => seq(field("name", $.identifier), "=", field("value", $._expression)),

      definition: ($) =>
        seq(
          field("name", $.identifier),
          optional(field("arguments", $.argument_names)),
          "=",
          choice(field("body", $._value), repeat1($.guarded_case)),
        ),
      argument_names: ($) => seq("(", optional(separated($.identifier, ",")), ")"),
      // Cases have no separator: a value goes on for as long as it can.
      guarded_case: ($) => seq(field("guard", $._expression), ":", field("value", $._value)),

      enum_definition: ($) =>
        seq(
          "enum",
          field("name", $.identifier),
          "=",
          choice(repeat1($.enum_value), separated(alias($._bare_value, $.enum_value), ",")),
        ),
      _bare_value: ($) => field("name", $.identifier),
      enum_value: ($) => seq(field("name", $.identifier), ":", separated($.bit_pattern, ",")),
      bit_pattern: () => /[01*]+/,

      signal: ($) =>
        choice(
          seq(field("name", $.identifier), repeat($._width), optional($._typed)),
          seq(field("type", $.identifier), field("name", $.identifier), repeat($._width)),
        ),
      _width: ($) => seq("[", field("width", $._expression), "]"),

      register: ($) =>
        seq(
          field("name", $.identifier),
          repeat($.binders),
          optional($._typed),
          "=",
          field("first", $._expression),
          "then",
          field("later", $._expression),
        ),

      instance: ($) =>
        seq(field("name", $.identifier), repeat($.binders), "=", field("module", $.identifier), optional($._arguments)),

      statement: ($) => {
        const steps = field("steps", $._expression);
        const expectation = seq("expect", field("expectation", $._expression));
        return choice(
          seq("set", separated($.assignment, ",")),
          seq("for", steps, optional(expectation)),
          seq("within", steps, expectation),
          expectation,
        );
      },
      assignment: ($) => seq(field("target", $._expression), optional(seq("=", field("value", $._value)))),

      _typed: ($) => seq(":", field("type", choice($.range_type, $.enum_type, $.set, $._name))),
      range_type: ($) => seq(field("low", $._expression), "..", field("high", $._expression)),
      enum_type: ($) => prec.dynamic(1, seq("{", separated(field("value", $._name), ","), "}")),

      item: ($) =>
        seq(
          optional(seq(field("name", alias(choice($.identifier, ...PAST_PREFIXES), $.item_name)), ":")),
          $._expression,
        ),

      _name: ($) => choice($.identifier, alias(choice(...PAST_PREFIXES), $.identifier)),

      _expression: ($) =>
        choice(
          $._name,
          $.number,
          $.boolean,
          $.otherwise,
          $.wildcard,
          $.call,
          $.index,
          $.member,
          $.list,
          $.set,
          $.set_size,
          $.parenthesized_expression,
          $.unary_expression,
          $.temporal_expression,
          $.coalition_expression,
          $.past_expression,
          $.big_expression,
          $.binary_expression,
        ),

      call: ($) => prec(LEVEL.primary, seq(field("name", choice($._name, $.member)), $._arguments)),
      _arguments: ($) => seq("(", optional(separated($._value, ",")), ")"),
      index: ($) => prec(LEVEL.primary, seq(field("bus", $._whole), "[", $._expression, "]")),
      member: ($) => prec(LEVEL.primary, seq(field("instance", $._whole), ".", field("name", $.identifier))),
      _whole: ($) => choice($._name, $.index, $.member, $.call, $.list),
      // A list of one looks like the steps of `X[2]` and the brackets of `A[p U q]`, so it stands only as a whole value.
      list: ($) => seq("[", $._value, repeat1(seq(",", $._value)), "]"),
      _value: ($) => choice($._expression, alias($._list_of_one, $.list)),
      _list_of_one: ($) => seq("[", $._value, "]"),
      set: ($) => seq("{", optional(seq(separated($._expression, ","), optional(seq("..", $._expression)))), "}"),
      set_size: ($) => prec(LEVEL.primary, seq("|", $._expression, "|")),
      parenthesized_expression: ($) => seq("(", $._expression, ")"),

      unary_expression: ($) =>
        choice(
          ...prefixOperators.map(([level, spellings]) =>
            prec.dynamic(
              level === LEVEL.negation ? -2 : 0,
              prec(level, seq(field("operator", oneOf(spellings)), field("operand", $._expression))),
            ),
          ),
        ),

      temporal_expression: ($) => {
        const quantifier = field("operator", alias(/[AEXFG]*[AE]/, $.temporal_operator));
        const operand = field("operand", $._expression);
        return choice(
          prec(LEVEL.logicalPrefix, seq(field("operator", $.temporal_operator), optional($.bounds), operand)),
          ...inCtls(prec(LEVEL.logicalPrefix, seq(quantifier, operand)), seq(quantifier, "[", operand, "]")),
        );
      },
      temporal_operator: () => (ctls ? /[AEXFG]*[XFG]/ : /[XFG]/),

      coalition_expression: ($) => {
        const operand = field("operand", $._expression);
        return choice(prec(LEVEL.logicalPrefix, seq($.coalition, operand)), seq($.coalition, "[", operand, "]"));
      },
      coalition: ($) => seq("<<", optional(separated(field("member", $._expression), ",")), ">>"),

      // Where both readings fit, `Y (p)` is the operator and `Y - 1` the name. Only the server knows what is declared.
      past_expression: ($) => {
        const operator = field("operator", alias($._past_prefix, $.temporal_operator));
        return prec.dynamic(
          1,
          prec(LEVEL.logicalPrefix, seq(operator, optional($.bounds), field("operand", $._expression))),
        );
      },
      _past_prefix: () => choice(...PAST_PREFIXES),
      // The `!` of `X[!2]` reads as a negation, which needs no rule of its own. Those of `X[!]` and `X[2!]` do.
      bounds: ($) => seq("[", choice("!", seq($._expression, optional(seq(":", $._expression)), optional("!"))), "]"),

      big_expression: ($) =>
        choice(
          ...bigOperators.map(([level, spellings]) =>
            prec(level, seq(field("operator", oneOf(spellings)), $.binders, field("operand", $._expression))),
          ),
        ),
      binders: ($) => seq("[", separated($._expression, ","), "]"),

      binary_expression: ($) =>
        choice(
          ...binaryOperators($).map(([associate, level, spellings]) =>
            associate(
              level,
              seq(
                field("left", $._expression),
                field("operator", oneOf(spellings)),
                ...(level === LEVEL.until || level === LEVEL.since ? [optional($.bounds)] : []),
                field("right", $._expression),
              ),
            ),
          ),
        ),

      boolean: () => choice("true", "false", ...inCtls("TRUE", "True", "FALSE", "False")),
      otherwise: () => "otherwise",
      wildcard: () => "_",
      number: () => (ctls ? /[0-9]+((\.[0-9]+)?(h|min|s|ms|us|ns))?/ : /[0-9]+/),
      string: () => token(choice(/"([^"\\]|\\[\s\S])*"/, /[“”„]([^"“”„\\]|\\[\s\S])*["“”„]/)),
      line_comment: () => /\/\/[^\r\n]*/,
      // Last, so that a word which is also an operator is the operator.
      identifier: () => /[\p{L}_@][\p{L}0-9_@'’]*/u,
    },
  });
};
