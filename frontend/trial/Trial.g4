// TriAL-QL.
grammar Trial;

import Terms;

// parse.cpp gives these types to lexemes.
tokens {
  AND, AS, CACHE, DROP, FALSE, FILTER, FROM, INTERSECT, JOIN, LEFT, LOAD, MERGE, MINUS, ON, OR,
  PROVENANCE, RDFS, RIGHT, SELECT, STORE, TRUE, UNION, USING, WITH,
  Position  // s, p, o or r, with or without the digit 1 or 2.
}

program      : (declaration | statement ';'?)* EOF ;
statement    : (target=relation '=')? (select | setOperation) | merge | store | drop | load ;

setOperation : relation (UNION | MINUS | INTERSECT) relation (WITH (PROVENANCE | word))? ;
merge        : relation (MERGE relation)+ ;
store        : STORE (PROVENANCE | RDFS | '(' (PROVENANCE | RDFS) ')')? relation AS relation ;
drop         : DROP (PROVENANCE | '(' PROVENANCE ')')? relation ;
load         : LOAD CACHE? relation ;

select       : SELECT term ',' term ',' term (WITH word)? FROM relation
               ( JOIN relation on? filter?
               | on filter? USING (LEFT | RIGHT) levels?
               | filter?
               ) ;
levels       : '(' bounds ')' | '[' bounds ']' ;

on           : ON comparison ((',' | AND) comparison)* ;
filter       : FILTER condition ;
condition    : disjunction (',' disjunction)* ;
disjunction  : conjunction (OR conjunction)* ;
conjunction  : primary (AND primary)* ;
primary      : comparison | '(' condition ')' ;
comparison   : term comparator term ;

term         : Position | TRUE | FALSE | constant ;
word         : Position (','? Position)* ;
relation     : Name | Position ;

Comment      : '--' ~[\r\n]* -> skip ;
