// The tokens, declarations and constants that RDFPath and TriAL-QL have in common.
grammar Terms;

tokens { PREFIX }

declaration : PREFIX Name? ':' Iri (';' | '.')? ;

name       : Iri | PrefixedName | Name ;
constant   : Integer | Number | String (LanguageTag | '^^' datatype=name)? | name | Parameter ;
comparator : '=' | '!=' | '<' | '<=' | '>' | '>=' ;
bounds     : least=(Integer | '*' | '+') (',' most=(Integer | '*' | '+'))? ;

// The lexer reads bytes, and takes all those beyond ASCII for letters.

Iri          : '<' [A-Za-z] [A-Za-z0-9+.-]* ':' ~[<>"{}|^`\\\u0000-\u0020]* '>' ;
Name         : Letter ('.'? NamePart)* ;
PrefixedName : Name? ':' (Letter | [0-9] | Percent) ('.'? (NamePart | Percent))* ;
Parameter    : '$' (Letter | [0-9])+ ;
LanguageTag  : '@' [A-Za-z]+ ('-' [A-Za-z0-9]+)* ('--ltr' | '--rtl')? ;
Integer      : [0-9]+ ;
Number       : [+-]? [0-9]+ ('.' [0-9]+)? ([eE] [+-]? [0-9]+)? ;
String       : '"' (~["\\\r\n] | '\\' ~[\r\n])* '"' | '\'' (~['\\\r\n] | '\\' ~[\r\n])* '\'' ;
Space        : ([ \t\r\n]+ | '#' ~[\r\n]*) -> skip ;
Stray        : . ;

fragment Letter   : [A-Za-z_\u0080-\u00FF] ;
fragment NamePart : Letter | [0-9-] ;
fragment Percent  : '%' [0-9A-Fa-f] [0-9A-Fa-f] ;
