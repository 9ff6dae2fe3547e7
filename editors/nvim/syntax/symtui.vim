if exists('b:current_syntax')
  finish
endif

syntax keyword symtuiStatement constraint include let maximize minimize output satisfy solve where
syntax keyword symtuiConditional if then elseif else endif
syntax keyword symtuiType ann annotation array bool enum float function int list of predicate record set string test tuple type
syntax keyword symtuiModifier any opt par var
syntax keyword symtuiOperator default diff div in intersect mod not subset superset symdiff union xor
syntax keyword symtuiConstant true false infinity

syntax match symtuiOperator '/\\\|\\/\|\.\.\|::\|[-+*/^<>=!~]'
syntax match symtuiConstant '<>'
syntax match symtuiNumber '\<\(0[xX]\x\+\|0o\o\+\|0b[01]\+\|\d\+\(\.\d\+\)\=\([eE][-+]\=\d\+\)\=\)\>'
syntax match symtuiFunction '\<\h\w*\ze\s*('
syntax match symtuiQuotedName "'[^']\+'"

syntax region symtuiString start='"' end='"' end='$' contains=symtuiEscape,symtuiInterpolation
syntax match symtuiEscape '\\[^(]' contained
syntax region symtuiInterpolation matchgroup=symtuiEscape start='\\(' end=')' end='$' contained contains=@symtuiInner
syntax region symtuiBrackets start='(' end=')' end='$' contained transparent contains=@symtuiInner
syntax cluster symtuiInner contains=symtuiBrackets,symtuiConditional,symtuiConstant,symtuiFunction,symtuiNumber,symtuiOperator,symtuiString

syntax match symtuiComment '%.*' contains=@Spell
syntax region symtuiComment start='/\*' end='\*/' contains=@Spell
syntax sync minlines=200

highlight default link symtuiStatement Statement
highlight default link symtuiConditional Conditional
highlight default link symtuiType Type
highlight default link symtuiModifier StorageClass
highlight default link symtuiOperator Operator
highlight default link symtuiConstant Constant
highlight default link symtuiNumber Number
highlight default link symtuiFunction Function
highlight default link symtuiString String
highlight default link symtuiEscape SpecialChar
highlight default link symtuiComment Comment

let b:current_syntax = 'symtui'
