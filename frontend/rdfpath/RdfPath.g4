// RDFPath. The names of functions are ordinary names here, and the builder checks them.
grammar RdfPath;

import Terms;

query     : declaration* origin (':' | '.') path result* '.'? EOF ;
origin    : selector ;
selector  : any='*' | item | '{' item (',' item)* '}' ;
item      : name | Parameter ;
result    : '.'? Name '(' (Integer (',' Integer)* | Name | path | annotation='{|' path '|}')? ')' ;

path      : step+ ;
step      : (slash=('/' | '\\') atom | '?' group) suffix* ;
// Without `^`, the wildcard `(*)` is just a group around `*`.
atom      : selector | group | inverse='^' (selector | '(' '*' ')') ;
group     : '(' branch (('||' | '|') branch)* ')' ;
branch    : path | atom suffix* path? ;
suffix    : '[' condition ']' | '(' bounds ')' | '*' | '+' ;

// Flat, because whether a test belongs to the path before it is not a matter of precedence.
condition : primary (connectives+=('&&' | '||') primary)* ;
primary   : '(' condition ')' | '[' condition ']' | test | path (test | comparator path)? ;
test      : call | comparator (call | constant) ;
call      : Name '(' (constant (',' constant)*)? ')' ;
