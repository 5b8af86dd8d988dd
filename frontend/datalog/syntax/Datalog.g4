// Soufflé's dialect of Datalog, after preprocessing, which also drops the comments.
grammar Datalog;

// words.cpp makes these of a dot and a word, as only the space after them tells `.type` from the
// end of `graph.type`.
tokens {
  Comp, Decl, Functor, Init, Input, LimitSize, NumberType, Output, Override, Plan, Pragma,
  PrintSize, SymbolType, Type
}

program     : (statements+=statement | pragmas+=pragma | functor)* EOF ;
statement   : clause | relation | type | directive | component | instance ;

pragma      : Pragma setting=String value=String? ;
functor     : Functor Name '(' (parameter (',' parameter)*)? ')' ':' name 'stateful'? ;
parameter   : (Name ':')? name ;

component   : Comp own=signature ((':' | ',') bases+=signature)*
              '{' (statements+=statement | Override overridden+=Name)* '}' ;
instance    : Init Name '=' signature ;
signature   : own=Name ('<' parameters+=Name (',' parameters+=Name)* '>')? ;

type        : Type Name ('<:' base=name | '=' definition)? | (NumberType | SymbolType) Name ;
definition  : '[' fields ']' | branch ('|' branch)* | name ('|' name)* ;
branch      : Name '{' fields '}' ;
fields      : (field (',' field)*)? ;
field       : Name ':' name ;

relation    : Decl Name (',' Name)* '(' fields ')' qualifier* ('choice-domain' key (',' key)*)? ;
qualifier   : 'brie' | 'btree' | 'btree_delete' | 'eqrel' | 'inline' | 'no_inline' | 'magic'
            | 'no_magic' | 'overridable' | 'input' | 'output' | 'printsize' ;
key         : Name | '(' Name (',' Name)* ')' ;

directive   : (Input | Output | PrintSize | LimitSize) name (',' name)*
              ('(' (option (',' option)*)? ')')? ;
option      : Name '=' (String | Name | Integer | 'true' | 'false') ;

clause      : heads+=atom
              ('.' | ((',' heads+=atom)* | '<=' dominator=atom) ':-' content=body '.' plan?) ;
plan        : Plan order (',' order)* ;
order       : Integer ':' '(' (Integer (',' Integer)*)? ')' ;

body        : alternatives+=conjunction (';' alternatives+=conjunction)* ;
conjunction : parts+=literal (',' parts+=literal)* ;
literal     : negations+='!'*
              ( predicate=atom
              | left=term sign=comparator right=term
              | test=('match' | 'contains') '(' left=term ',' right=term ')'
              | '(' group=body ')'
              | truth=('true' | 'false')
              ) ;
comparator  : '=' | '!=' | '<' | '<=' | '>' | '>=' ;
atom        : callee=name '(' arguments=terms ')' ;

// Flat, as a left-recursive rule parses far more slowly. The builder applies the precedence.
terms       : (items+=term (',' items+=term)*)? ;
term        : operands+=operand (infixes+=infix operands+=operand)* ;
infix       : '+' | '-' | '*' | '/' | '%' | '^' | 'band' | 'bor' | 'bxor' | 'bshl' | 'bshr'
            | 'bshru' | 'land' | 'lor' | 'lxor' ;
operand     : prefixes+=prefix*
              ( simple=(Name | '_' | Integer | Unsigned | Float | String | 'nil')
              | record='[' arguments=terms ']'
              | dollar='$' (callee=name '(' arguments=terms ')')?
              | '(' inner=term ')'
              | cast='as' '(' inner=term ',' callee=name ')'
              | function=builtIn '(' arguments=terms ')'
              | extreme=('min' | 'max') '(' inner=term ',' arguments=terms ')'
              | aggregation=aggregate
              ) ;
prefix      : '-' | 'bnot' | 'lnot' ;
builtIn     : 'autoinc' | 'cat' | 'ord' | 'range' | 'strlen' | 'substr' | 'to_float' | 'to_number'
            | 'to_string' | 'to_unsigned' ;
aggregate   : ('count' | ('sum' | 'mean' | 'min' | 'max') term) ':' ('{' body '}' | atom) ;

name        : parts+=Name ('.' parts+=Name)* ;

Name        : [A-Za-z_?] [A-Za-z0-9_?]* ;
Integer     : Natural | Digits '.' Digits '.' Digits '.' Digits ;
Unsigned    : Natural 'u' ;
Float       : Digits '.' Digits ;
String      : '"' (~["\\] | '\\' .)* '"' ;
Space       : [ \n]+ -> skip ;
At          : '@' ;  // Starts what words.cpp drops or refuses.
Stray       : [\u00C0-\u00FF] [\u0080-\u00BF]* | . ;

fragment Digits  : [0-9]+ ;
fragment Natural : Digits | '0x' [0-9A-Fa-f]+ | '0b' [01]+ ;
