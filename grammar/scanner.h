// The external scanner of both grammars, for what no regular expression can match: block comments, which nest, and
// `S` and `T`, which are operators only before an operand.

#include <string.h>

#include "tree_sitter/parser.h"

// In the order of the grammar's `externals`.
enum { BLOCK_COMMENT, SINCE, TRIGGER };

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
  lexer->result_symbol = BLOCK_COMMENT;
  return true;
}

static bool is_one_of(int32_t character, const char *characters) {
  return character > 0 && character < 0x80 && strchr(characters, character);
}

static bool is_word_part(int32_t character) {
  bool is_arrow_or_logic = character == 0xac || (character >= 0x2190 && character <= 0x22ff);
  int32_t lower = character | 0x20;
  return (lower >= 'a' && lower <= 'z') || is_one_of(character, "0123456789_@'") ||
         (character > 0xa0 && !is_arrow_or_logic);
}

static bool word_starts_operand(TSLexer *lexer) {
  char word[12] = " ";
  unsigned length = 1;
  for (; is_word_part(lexer->lookahead); lexer->advance(lexer, false)) {
    if (length == sizeof word - 2 || lexer->lookahead >= 0x80) return true;
    word[length++] = (char)lexer->lookahead;
  }
  word[length] = ' ';
  const char *infixes = " U W R AND OR IMPLIES EQUIV IN ELEM EQ NEQ LE LEQ GE GEQ CUP CAP SETMINUS PLUS MINUS MUL DIV MOD ";
  return lexer->lookahead == '[' || !strstr(infixes, word);
}

static bool starts_operand(TSLexer *lexer) {
  while (is_space(lexer->lookahead)) lexer->advance(lexer, false);
  if (is_word_part(lexer->lookahead)) return word_starts_operand(lexer);
  if (eat(lexer, '!')) return lexer->lookahead != '=';
  if (eat(lexer, '-')) return lexer->lookahead != '>' && !is_space(lexer->lookahead);
  if (eat(lexer, '/')) return is_one_of(lexer->lookahead, "/*");
  if (eat(lexer, '(')) return !is_one_of(lexer->lookahead, "+-*\\") || (lexer->advance(lexer, false), !eat(lexer, ')'));
  if (eat(lexer, 0xac)) return true;
  // The steps of `S[1:3]`. An index of a bus has no `:`.
  if (eat(lexer, '[')) {
    while (!lexer->eof(lexer) && !is_one_of(lexer->lookahead, ":];")) lexer->advance(lexer, false);
    return lexer->lookahead == ':';
  }
  if (eat(lexer, '<')) return lexer->lookahead == '<';
  // A big operator.
  bool has_symbol = false;
  while (is_one_of(lexer->lookahead, "&|+*") || lexer->lookahead == 0x2227 || lexer->lookahead == 0x2228) {
    lexer->advance(lexer, false);
    has_symbol = true;
  }
  while (is_space(lexer->lookahead)) lexer->advance(lexer, false);
  return has_symbol && lexer->lookahead == '[';
}

// Cases have no separator, so a name may stand where an operator can: `n == 0 : a  S == {} : b`.
static bool scan_past_infix(TSLexer *lexer) {
  lexer->result_symbol = lexer->lookahead == 'S' ? SINCE : TRIGGER;
  lexer->advance(lexer, false);
  lexer->mark_end(lexer);
  return !is_word_part(lexer->lookahead) && starts_operand(lexer);
}

static bool scan(TSLexer *lexer, const bool *valid) {
  while (is_space(lexer->lookahead)) lexer->advance(lexer, true);
  return valid[SINCE] && is_one_of(lexer->lookahead, "ST") ? scan_past_infix(lexer) : scan_block_comment(lexer);
}

// The scanner keeps no state, so four of its five entry points do nothing.
#define DEFINE_SCANNER(name)                                                                         \
  void *tree_sitter_##name##_external_scanner_create(void) { return NULL; }                          \
  void tree_sitter_##name##_external_scanner_destroy(void *state) {}                                 \
  unsigned tree_sitter_##name##_external_scanner_serialize(void *state, char *buffer) { return 0; }  \
  void tree_sitter_##name##_external_scanner_deserialize(void *state, const char *buffer,            \
                                                         unsigned length) {}                         \
  bool tree_sitter_##name##_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid) {  \
    return scan(lexer, valid);                                                                       \
  }
