" Highlighting for TLSF. syntax/ctlstar.vim builds on it.

if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,192-255,_,',@-@
" Comments nest, so no line can be understood without those above it.
syntax sync fromstart

syntax keyword tlsfSection INFO GLOBAL PARAMETERS DEFINITIONS MAIN INPUTS OUTPUTS
syntax keyword tlsfSection INITIALLY REQUIRE REQUIREMENTS ASSUME ASSUMPTIONS
syntax keyword tlsfSection PRESET ASSERT INVARIANTS GUARANTEE GUARANTEES
syntax keyword tlsfField TITLE DESCRIPTION SEMANTICS TARGET TAGS
syntax keyword tlsfConstant Mealy Moore Strict Finite _
syntax keyword tlsfBoolean true false
syntax keyword tlsfKeyword enum otherwise
syntax keyword tlsfTemporal X F G U W R
syntax keyword tlsfOperator NOT AND OR IMPLIES EQUIV FORALL EXISTS EQ NEQ LE LEQ GE GEQ IN ELEM
syntax keyword tlsfOperator PLUS MINUS MUL DIV MOD SUM PROD CUP CAP SETMINUS SIZEOF SIZE MIN MAX

syntax match tlsfOperator '[-+*/%!&|<>=~]\|([-+*\\])\|\.\.'
syntax match tlsfNumber '\<\d\+\>'
syntax match tlsfFunction '\<\K\k*\ze(\%([-+*\\])\)\@!'
" A past operator stands before an operand. Anywhere else its letter is a name.
let s:infix = '\%([UWRST]\|AND\|OR\|IMPLIES\|EQUIV\|IN\|ELEM\|N\=EQ\|[LG]EQ\=\|CUP\|CAP\|SETMINUS\|PLUS\|MINUS\|MUL\|DIV\|MOD\|otherwise\|then\)\>'
let s:operand = '\s*\%(\%(' . s:infix . '\)\@!\k\|¬\|!=\@!\|(\%([-+*\\])\)\@!\|[&|+]\+\[\)'
execute 'syntax match tlsfTemporal #\<[YOH]\>\ze\%(\s*\[[^]]*\]\)\=' . s:operand . '#'
execute 'syntax match tlsfTemporal #\<[ST]\>\ze' . s:operand . '#'
syntax region tlsfString start='"' skip='\\.' end='"'

syntax keyword tlsfTodo TODO FIXME contained
syntax match tlsfComment '//.*' contains=tlsfTodo,@Spell
syntax region tlsfBlockComment start='/\*' end='\*/' contains=tlsfBlockComment,tlsfTodo,@Spell

highlight default link tlsfSection Structure
highlight default link tlsfField Identifier
highlight default link tlsfConstant Constant
highlight default link tlsfBoolean Boolean
highlight default link tlsfKeyword Keyword
highlight default link tlsfTemporal Keyword
highlight default link tlsfOperator Operator
highlight default link tlsfNumber Number
highlight default link tlsfFunction Function
highlight default link tlsfString String
highlight default link tlsfTodo Todo
highlight default link tlsfComment Comment
highlight default link tlsfBlockComment Comment

let b:current_syntax = 'tlsf'
