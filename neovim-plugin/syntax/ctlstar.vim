" Highlighting for what .ctls adds to TLSF.

if exists('b:current_syntax')
  finish
endif

runtime! syntax/tlsf.vim

syntax keyword tlsfBoolean TRUE True FALSE False
syntax match tlsfOperator '[¬∧∨→↔]'
syntax match tlsfTemporal '\<[AEXFG]\+\>'
syntax match tlsfSection '\c\<\%(info\|global\|parameters\|definitions\|main\|inputs\|outputs\|initially\|require\%(ments\)\=\|assume\|assumptions\|preset\|assert\|invariants\|guarantees\=\)\ze\s*\%({\|$\)'
syntax match ctlstarItemName '\%(\%(^\|[{;]\)\s*\)\@40<=\<\K\k*\ze\s*:'

highlight default link ctlstarItemName Label

let b:current_syntax = 'ctlstar'
