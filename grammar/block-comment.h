// The external scanner of both grammars: block comments nest, which no regular expression can match.

#include "tree_sitter/parser.h"

static bool eat(TSLexer *lexer, int32_t character) {
  if (lexer->lookahead != character) return false;
  lexer->advance(lexer, false);
  return true;
}

static bool is_space(int32_t character) {
  return character == ' ' || (character >= '\t' && character <= '\r') || character == 0xa0;
}

// A comment that is never closed runs to the end of the file.
static bool scan_block_comment(TSLexer *lexer) {
  while (is_space(lexer->lookahead)) lexer->advance(lexer, true);
  if (!eat(lexer, '/') || !eat(lexer, '*')) return false;
  for (unsigned depth = 1; depth > 0 && !lexer->eof(lexer);) {
    if (eat(lexer, '/')) {
      depth += eat(lexer, '*');
    } else if (eat(lexer, '*')) {
      depth -= eat(lexer, '/');
    } else {
      lexer->advance(lexer, false);
    }
  }
  lexer->result_symbol = 0;
  return true;
}

// The scanner keeps no state, so four of its five entry points do nothing.
#define DEFINE_SCANNER(name)                                                                         \
  void *tree_sitter_##name##_external_scanner_create(void) { return NULL; }                          \
  void tree_sitter_##name##_external_scanner_destroy(void *state) {}                                 \
  unsigned tree_sitter_##name##_external_scanner_serialize(void *state, char *buffer) { return 0; }  \
  void tree_sitter_##name##_external_scanner_deserialize(void *state, const char *buffer,            \
                                                         unsigned length) {}                         \
  bool tree_sitter_##name##_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid) {  \
    return scan_block_comment(lexer);                                                                \
  }
