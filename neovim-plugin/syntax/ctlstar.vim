" Highlighting for what .ctls adds to TLSF.

if exists('b:current_syntax')
  finish
endif

runtime! syntax/tlsf.vim

syntax keyword tlsfBoolean TRUE True FALSE False
syntax match tlsfOperator '[¬∧∨→↔]'
syntax match tlsfTemporal '\<[AEXFG]\+\>'
syntax match tlsfTemporal '<<\|>>'
syntax match tlsfSection '\c\<\%(info\|global\|parameters\|definitions\|main\|inputs\|outputs\|initially\|require\%(ments\)\=\|assume\|assumptions\|preset\|assert\|invariants\|guarantees\=\|registers\|prefer\|instances\)\ze\s*\%({\|$\)'
syntax match tlsfSection '\c\<\%(module\|scenario\)\ze\s\+\k\+\s*\%([({]\|$\)'
syntax match tlsfNumber '\<\d\+\%(\.\d\+\)\=\%(h\|min\|s\|ms\|us\|ns\)\>'
" The words of a scenario's statements stand before an operand, and are names anywhere else.
syntax match tlsfKeyword '\%(\%(^\|[{;]\)\s*\)\@40<=\<\%(set\|for\|within\|expect\)\ze\s\+\%(\k\|[(¬]\|!=\@!\|[&|]\+\[\)'
syntax match tlsfKeyword '\%(\<\%(for\|within\)\s[^;]*\%(\k\|[])]\)\s\+\)\@80<=\<expect\>'
syntax match ctlstarItemName '\%(\%(^\|[{;]\)\s*\)\@40<=\<\K\k*\ze\s*:\%(\s*{\|[^;:{]*\.\.\)\@!'
syntax match tlsfField '\c\<paths\ze\s*:\s*\%(all\|assumed\)\>' nextgroup=ctlstarPaths skipwhite
syntax match ctlstarPaths ':\s*\k\+'hs=s+1 contained
syntax match ctlstarImport '\c\%(\%(^\|[;}]\)\s*\)\@40<=\<import\ze\%(\s*"\|\s\+\k\+\s*;\)'
syntax match tlsfKeyword '\%(\%(\k\|[])]\)\s\+\)\@40<=\<then\>\ze\s*\%(\k\|[(!¬]\|->\@!\|$\)'
syntax match ctlstarBuiltIn '\<\%(next\|ite\|count\|min\|max\|abs\)\ze\s*('

highlight default link ctlstarItemName Label
highlight default link ctlstarPaths Constant
highlight default link ctlstarImport Include
highlight default link ctlstarBuiltIn Special

let b:current_syntax = 'ctlstar'
